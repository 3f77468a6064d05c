// Draws the ladder from the data in the page. Only the rows in view exist, so
// its length does not matter. Text reaches the page as text nodes alone.
// A page without data, the console, gives it some through what this returns.
"use strict";
const liveLadder = (() => {
  const $ = id => document.getElementById(id);
  const live = !$("data");
  let lanes, rows, bars, bodies, checks, problems;
  const ROW = 24, HEAD = 38, GUTTER = 166, SLOT = 7, EVERYONE = -1, MAX_PRINTED = 3000, PAPER = 700;
  const ladder = $("ladder"), sheet = $("rows"), detail = $("detail");
  const stepRows = [...document.querySelectorAll("#checks tbody tr")];
  const kinds = [...document.querySelectorAll("#tools [type=checkbox]")];

  let shown = []; // the numbers of the rows that the filters leave
  let selected = -1;
  let xs = [], width = 0; // of the lifelines, and of the whole
  let printing = false;
  let described = null; // the key of the row that a live ladder has put into the detail

  function el(tag, className, ...children) {
    const e = document.createElement(tag);
    if (className) e.className = className;
    e.append(...children.filter(Boolean));
    return e;
  }

  function place(e, left, size) {
    e.style.left = left + "px";
    if (size !== undefined) e.style.width = size + "px";
    return e;
  }

  const isProblem = c => c.tone === "fail" || c.tone === "inconclusive";
  const checksOf = r => (r.checks ?? []).map(n => checks[n]);
  const isMalformed = r => r.body && bodies[r.body - 1].messages?.some(m => m.error);
  const fieldsOf = r => (bodies[r.body - 1]?.messages ?? []).flatMap(m => m.fields ?? []);
  const colour = slot => (slot < 0 ? "" : "c" + (slot % 6));

  // The ladder.

  function layOut(room) {
    const slots = bars.reduce((most, b) => (b.lane === 0 ? Math.max(most, b.slot + 1) : most), 0);
    // A phone has room for two lanes and a message's name, and for little beside them.
    const narrow = room < 560;
    const first = narrow ? Math.max(live ? 70 : 0, 48 + slots * SLOT) : GUTTER + Math.max(slots * SLOT + 14, Math.min(110, (lanes[0]?.name.length ?? 0) * 4));
    const last = lanes.length - 1;
    // A live ladder shares the window with more, and its lanes must not move with each row.
    const margin = live ? (narrow ? 84 : 230) : narrow ? 34 : rows.some(r => r.lane === last && !r.body && r.kind !== "check" && r.kind !== "gap") ? 330 : 140;
    const fitting = (room - first - margin) / Math.max(1, last);
    const gap = live ? Math.max(narrow ? 96 : 220, Math.min(560, fitting))
      : narrow ? Math.max(220, room - first - margin) : Math.max(lanes.length > 4 ? 250 : 320, Math.min(560, fitting));
    xs = lanes.map((_, i) => Math.round(first + i * gap));
    width = Math.max(room, (xs[last] ?? 0) + margin);
    sheet.style.width = $("lanes").style.width = width + "px";
    $("lanes").replaceChildren(
      el("span", "time", narrow ? "s" : "Time, s"),
      el("span", "tag quiet", rows.some(r => r.frame) ? "Frame" : checks.length > 0 && "Step"),
      ...lanes.map((lane, i) => {
        const e = place(el("span", "lane", lane.name, !narrow && el("small", "", lane.address)), xs[i]);
        e.style.maxWidth = Math.min(gap - 10, 280) + "px";
        e.title = lane.name;
        return e;
      }));
  }

  function drawArrow(r, label) {
    const from = xs[r.lane];
    const targets = (r.to === EVERYONE ? xs : [xs[r.to]]).filter(x => x !== from);
    const left = Math.min(from, ...targets), right = Math.max(from, ...targets);
    // The name stands next to the sender, where the eye looks for it.
    const next = right > from ? xs[r.lane + 1] : left < from ? xs[r.lane - 1] : from + (live ? 220 : 140);
    const [start, size] = Math.abs(next - from) < 140 ? [left - 8, right - left + 16] : [Math.min(from, next) + 10, Math.abs(next - from) - 20];
    return [
      place(el("i", "arrow"), left, right - left),
      place(el("i", "origin"), from),
      ...targets.map(x => place(el("i", x > from ? "head right" : "head left"), x)),
      place(label, start, size),
    ];
  }

  function drawBar(b, n) {
    const x = xs[b.lane] - (b.slot + 1) * SLOT - 3, c = colour(b.slot);
    const first = n === b.from, last = n === b.to && b.end;
    const bar = place(el("i", `bar ${c}${first ? " first" : ""}${last ? " last" : ""}`), x);
    bar.title = b.name;
    return [bar, (first || last) && place(el("i", "tick " + c), x, xs[b.lane] - x + 6), last === "expired" && place(el("i", "expiry " + c), x)];
  }

  function drawRow(n, running) {
    const r = rows[n], all = checksOf(r), check = all.find(isProblem) ?? all[0];
    const e = el("div", `row ${r.kind} ${check?.tone ?? ""}${isMalformed(r) ? " malformed" : ""}`,
      el("span", "time", r.at.toFixed(3)),
      el("span", check ? "tag verdict " + check.tone : "tag quiet", check?.label ?? String(r.frame ?? "")),
      ...xs.map(x => place(el("i", "life"), x)),
      ...running.filter(b => b.from <= n && n <= b.to).flatMap(b => drawBar(b, n)));
    const label = el("span", "label");
    if (r.marks) label.append(...r.marks.map(m => el("span", "mark " + colour(m.slot), m.text)));
    else if (r.kind === "state" || r.kind === "user") label.append(el("b", "", r.text));
    else label.append(r.kind === "notice" ? "tells its user: " + r.text : r.text);
    if (r.note) label.append(el("small", "", r.note));
    if (r.body) e.append(...drawArrow(r, label));
    else {
      const left = (xs[r.lane] ?? xs[0] ?? GUTTER) + 10;
      e.append(place(label, left, width - left - 8));
    }
    e.id = "row-" + n;
    e.dataset.row = n;
    e.setAttribute("role", "option");
    e.setAttribute("aria-selected", n === selected);
    return e;
  }

  function drawRows(from, to) {
    const part = shown.slice(from, to);
    const running = kinds.find(k => k.value === "timer").checked ? bars.filter(b => b.to >= part[0] && b.from <= part.at(-1)) : [];
    return part.map(n => drawRow(n, running));
  }

  let drawn = "";
  function draw(force = true) {
    if (printing) return;
    // In steps of some rows, so that a small scroll does not take a row from under the pointer.
    const from = Math.max(0, Math.floor(ladder.scrollTop / ROW / 8) * 8 - 8), to = from + Math.ceil(ladder.clientHeight / ROW) + 24;
    if (!force && drawn === `${from} ${to}`) return;
    drawn = `${from} ${to}`;
    const elements = drawRows(from, to);
    elements.forEach((e, i) => (e.style.top = (from + i) * ROW + "px"));
    sheet.replaceChildren(...elements);
    if ($("row-" + selected)) ladder.setAttribute("aria-activedescendant", "row-" + selected);
    else ladder.removeAttribute("aria-activedescendant");
  }

  function wordsOf(r) {
    return (r.words ??= [r.text, r.note, r.frame, lanes[r.lane]?.name, ...[...(r.facts ?? []), ...fieldsOf(r)].map(f => f.name + " " + f.value)].join(" ").toLowerCase());
  }

  function filter() {
    const hidden = kinds.filter(k => !k.checked).flatMap(k => k.value.split(" "));
    const words = $("search").value.toLowerCase().split(/\s+/).filter(Boolean);
    shown = [...rows.keys()].filter(n => !hidden.includes(rows[n].kind) && words.every(w => wordsOf(rows[n]).includes(w)));
    sheet.style.height = shown.length * ROW + "px";
    $("count").value = (shown.length === rows.length ? "" : shown.length + " of ") + rows.length + (rows.length === 1 ? " row" : " rows");
    if (shown.includes(selected)) scrollTo(selected, true);
    draw();
  }

  function scrollTo(n, centre) {
    const top = shown.indexOf(n) * ROW, room = ladder.clientHeight - HEAD;
    if (centre) ladder.scrollTop = Math.round((top - room * 0.6) / ROW) * ROW;
    else ladder.scrollTop = Math.min(top, Math.max(ladder.scrollTop, top + ROW - room));
    const x = xs[rows[n].lane];
    if (centre && (x < ladder.scrollLeft || x > ladder.scrollLeft + ladder.clientWidth)) ladder.scrollLeft = x - ladder.clientWidth / 2;
  }

  // The detail.

  const factList = facts => facts && el("dl", "", ...facts.flatMap(f => [el("dt", "", f.name), el("dd", "", f.value)]));

  // Mismatches that are marked among a packet's fields are not listed again.
  function describeCheck(c, fields = []) {
    const mismatches = (c.mismatches ?? []).filter(m => !fields.some(f => f.name === m.field));
    const line = (tag, ...cells) => el("tr", "", ...cells.map((text, i) => el(tag, tag === "td" && i === 2 ? "seen" : "", text)));
    return el("div", "check " + c.tone,
      el("h2", "", c.title + " ", el("span", "", c.text), el("span", "verdict " + c.tone, c.verdict)),
      c.reason && el("p", "", c.reason),
      mismatches.length > 0 && el("table", "mismatches", el("thead", "", line("th", "Field", "Wanted", "Seen")),
        el("tbody", "", ...mismatches.map(m => line("td", m.field, m.wanted, m.seen)))),
      factList(c.facts));
  }

  const hex = c => c.charCodeAt(0).toString(16).padStart(2, "0");

  // Returns the hex dump, and for each octet its two elements. SIP reads better as text.
  function dump(octets) {
    const pre = el("pre", "octets"), cells = [];
    if (/^[ -~]*SIP\/2\.0[ -~]*\r\n/.test(octets)) {
      return [el("pre", "octets text", octets.replace(/\r\n|[^ -~]/g, c => (c === "\r\n" ? "\n" : "\\x" + hex(c)))), cells];
    }
    for (let start = 0; start < octets.length; start += 16) {
      const line = [...octets.slice(start, start + 16)].map(c => [
        el("span", "", hex(c) + " "),
        el("span", "", c >= " " && c <= "~" ? c : "·"),
      ]);
      cells.push(...line);
      pre.append(el("span", "quiet", start.toString(16).padStart(4, "0") + "  "),
        ...line.map(pair => pair[0]), "   ".repeat(16 - line.length) + " ", ...line.map(pair => pair[1]), "\n");
    }
    return [pre, cells];
  }

  function describeBody(body, mismatches) {
    const [pre, cells] = dump(atob(body.bytes ?? ""));
    const list = el("div");
    const light = parts => {
      detail.querySelectorAll(".lit").forEach(e => e.classList.remove("lit"));
      parts.forEach(e => e.classList.add("lit"));
    };
    for (const m of body.messages ?? []) {
      if (body.messages.length > 1) list.append(el("h3", "", m.title));
      if (m.error) list.append(el("p", "seen", m.error));
      const table = list.appendChild(el("table", "fields"));
      for (const f of m.fields ?? []) {
        const wrong = mismatches.find(x => x.field === f.name);
        const tr = table.appendChild(el("tr", wrong && "fail", el("th", "", f.name),
          el("td", wrong && "seen", f.value, wrong && el("span", "wanted", "wanted " + wrong.wanted))));
        const own = cells.slice(f.offset ?? 0, (f.offset ?? 0) + (f.size ?? 0)).flat();
        tr.tabIndex = -1;
        tr.onmouseenter = tr.onfocus = () => light([tr, ...own]);
        own.forEach(e => {
          e.onmouseenter = tr.onmouseenter;
          if (wrong) e.classList.add("bad");
        });
      }
    }
    return el("div", "packet", list, pre);
  }

  function describeRow(r) {
    const own = checksOf(r);
    if (r.kind === "check") return own.map(c => describeCheck(c));
    const from = lanes[r.lane]?.name ?? "the bench";
    const parts = [el("h2", "", r.text + " ", el("span", "quiet", r.kind === "gap" ? "" : `${r.body ? "from" : "at"} ${from}, ${r.at.toFixed(6)} s`))];
    if (!r.body) return [...parts, factList(r.facts)];
    const about = [r.frame && "frame " + r.frame, r.kind === "speech" && `${r.note}; this is the first`, ...r.facts.map(f => f.value)];
    return [...parts, el("p", "quiet", about.filter(Boolean).join(" · ")),
      describeBody(bodies[r.body - 1], own.flatMap(c => c.mismatches ?? [])), ...own.map(c => describeCheck(c, fieldsOf(r)))];
  }

  function describeTimers(n) {
    const running = bars.filter(b => b.lane === bars[0].lane && b.from <= n && n < b.to).sort((a, b) => b.slot - a.slot);
    return running.length > 0 && rows[n].kind !== "check" &&
      el("p", "running quiet", `Running at ${lanes[bars[0].lane].name}: `, ...running.map(b => el("span", "mark " + colour(b.slot), b.name)));
  }

  function show(parts, check) {
    detail.replaceChildren(...parts.filter(Boolean));
    detail.scrollTop = 0;
    const wrong = detail.querySelector(".fields .fail");
    if (wrong) detail.scrollTop = wrong.getBoundingClientRect().bottom - detail.getBoundingClientRect().bottom + 8;
    document.querySelector("#checks [aria-current]")?.removeAttribute("aria-current");
    const tr = stepRows[check], pane = $("checks");
    if (!tr) return;
    tr.setAttribute("aria-current", "true");
    pane.querySelector("[tabindex='0']").tabIndex = -1;
    tr.querySelector("button").tabIndex = 0;
    pane.scrollTop = Math.min(tr.offsetTop - 30, Math.max(pane.scrollTop, tr.offsetTop + tr.offsetHeight + 30 - pane.clientHeight));
  }

  // Selecting.

  function select(n, centre, check = rows[n]?.checks?.[0]) {
    if (!rows[n]) return;
    selected = n;
    described = null;
    if (!shown.includes(n)) {
      $("search").value = "";
      kinds.forEach(k => (k.checked ||= k.value.includes(rows[n].kind)));
      filter();
    }
    scrollTo(n, centre);
    draw();
    show([describeTimers(n), ...describeRow(rows[n])], check);
  }

  function selectCheck(n) {
    if (checks[n].row >= 0) return select(checks[n].row, true, n);
    selected = -1;
    draw();
    show([describeCheck(checks[n])], n);
  }

  function take(data) {
    [lanes, rows, bars, bodies, checks] = ["lanes", "rows", "bars", "bodies", "checks"].map(key => data[key] ?? []);
    problems = [...rows.keys()].filter(n => isMalformed(rows[n]) || checksOf(rows[n]).some(c => isProblem(c) && c.row === n));
    $("next").hidden = problems.length === 0;
  }
  take(live ? {} : JSON.parse($("data").textContent));

  const nextProblem = () => select(problems.find(n => n > selected) ?? problems[0], true);
  $("next").onclick = nextProblem;

  // Returns where a key leads from place i of n, or undefined.
  function move(event, i, n, page) {
    const to = { ArrowDown: i + 1, ArrowUp: i - 1, PageDown: i + page, PageUp: i - page, Home: 0, End: n - 1 }[event.key];
    if (to === undefined || n === 0 || event.altKey) return undefined;
    event.preventDefault();
    return Math.max(0, Math.min(n - 1, to));
  }

  ladder.onkeydown = event => {
    const to = move(event, shown.indexOf(selected), shown.length, Math.floor(ladder.clientHeight / ROW) - 2);
    if (to !== undefined) select(shown[to]);
    if (event.key === "Enter") (detail.querySelector(".fields tr") ?? detail).focus();
  };
  detail.onkeydown = event => {
    const fields = [...detail.querySelectorAll(".fields tr")], i = fields.indexOf(event.target);
    if (i >= 0 && event.key.startsWith("Arrow")) fields[move(event, i, fields.length)]?.focus();
  };
  $("checks")?.addEventListener("keydown", event => {
    const to = move(event, stepRows.indexOf(event.target.closest("tr")), stepRows.length, 10);
    if (to === undefined) return;
    selectCheck(to);
    stepRows[to].querySelector("button").focus();
  });
  document.onkeydown = event => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target === $("search") ? event.key === "Enter" : event.key === "Escape") ladder.focus();
    else if (event.target.matches("textarea, select, input:not([type=checkbox])")) return;
    else if (event.key === "/") $("search").focus();
    else if (event.key === "n") nextProblem();
    else return;
    event.preventDefault();
  };
  document.onclick = event => {
    const { check, row } = event.target.closest("[data-check], [data-row]")?.dataset ?? {};
    if (check) selectCheck(Number(check));
    if (row) select(Number(row));
  };
  $("tools").oninput = filter;
  ladder.onscroll = () => draw(false);

  function fit() {
    if (printing) return;
    const bench = document.querySelector(".bench");
    bench?.style.setProperty("--above", bench.offsetTop + 12 + "px");
    layOut(ladder.clientWidth);
    draw();
  }
  window.onresize = fit;

  window.onbeforeprint = () => {
    printing = true;
    layOut(PAPER * 1.25);
    ladder.style.zoom = PAPER / width;
    sheet.style.height = "auto";
    const from = Math.max(0, Math.min(shown.indexOf(selected) - MAX_PRINTED / 2, shown.length - MAX_PRINTED));
    sheet.replaceChildren(...drawRows(from, from + MAX_PRINTED));
    if (shown.length > MAX_PRINTED) $("count").value += `; the ${MAX_PRINTED} around the selected one are printed`;
  };
  window.onafterprint = () => {
    printing = false;
    ladder.style.zoom = "";
    filter();
    fit();
  };

  fit();
  filter();
  fit(); // now with the scroll bar
  const problem = document.querySelector("#problem [data-check]"), message = rows.findIndex(r => r.body);
  if (problem) selectCheck(Number(problem.dataset.check));
  else if (message >= 0) select(message);
  else detail.append(el("p", "quiet", "Select a step or a row of the ladder."));

  return {
    el,
    // Draws other data, scrolled to its end. The detail is that of the last message.
    show(data) {
      take(data);
      selected = -1;
      layOut(ladder.clientWidth);
      filter();
      ladder.scrollTop = ladder.scrollHeight;
      draw();
      const last = rows[shown.findLast(n => rows[n].kind === "message")];
      if (described !== (described = last?.key)) show(last ? describeRow(last) : [el("p", "quiet", "The fields of the last message are shown here.")]);
    },
    // Reports whether some row fits.
    select(fits) {
      const n = rows.findLastIndex(fits);
      select(n, true);
      return n >= 0;
    },
  };
})();
