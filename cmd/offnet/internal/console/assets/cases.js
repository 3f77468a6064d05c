// A campaign: choosing cases, the prompts, and the steps.
import { state, ask } from "./link.js";
import { $, el, button, render, setText } from "./view.js";

// For so many milliseconds a new prompt takes no answer: a double click must not answer two.
const GUARD = 350;

const chosen = new Set(["7.1.8"]);
let wasRunning = false, showSteps = false, refusal = "";

const toneOf = verdict => (["pass", "fail", "inconclusive"].includes(verdict) ? verdict : verdict === "none" ? "pass done" : "idle");
const wordOf = verdict => (verdict === "none" ? "" : toneOf(verdict) === "idle" ? verdict.replace("-", " ") : verdict.toUpperCase());

function link(file, className, ...children) {
  return Object.assign(el("a", className, ...children), { href: "results/" + encodeURIComponent(file), target: "_blank" });
}

function setMode(mode) {
  document.body.dataset.mode = mode;
  for (const each of ["talk", "cases"]) $("to-" + each).setAttribute("aria-pressed", each === mode);
}
$("to-talk").onclick = () => setMode("talk");
$("to-cases").onclick = () => setMode("cases");

$("choice").onclick = ({ target: { dataset: { choose } } }) => {
  if (choose === undefined) return;
  chosen.clear();
  state.campaign.cases.filter(c => (choose === "open" ? c.name.startsWith("7.") && c.verdict !== "pass" : c.name.startsWith(choose))).forEach(c => chosen.add(c.name));
};
$("run").onclick = async () => {
  refusal = (await ask({ run: { cases: state.campaign.cases.map(c => c.name).filter(name => chosen.has(name)) } })).error ?? "";
  showSteps = !refusal;
};
$("stop").onclick = () => ask({ stop: true });
$("back").onclick = () => (showSteps = false);

function drawCase(c) {
  const box = Object.assign(el("input"), { type: "checkbox", value: c.name, onchange: () => chosen[box.checked ? "add" : "delete"](c.name) });
  const verdict = c.verdict && link(c.report, "verdict " + toneOf(c.verdict), wordOf(c.verdict));
  if (verdict) verdict.title = "Open the report. Tested: " + c.subject;
  // The titles are long, and often differ only in their last word.
  const label = el("label", "", box, el("b", "", c.name), / \(C[OT]\)$/.exec(c.title)?.[0], el("small", "", c.title.replace(/^Off-network \/ /, "")));
  return Object.assign(el("li", "", label, verdict), { title: c.title });
}

function drawSteps({ steps, current, place, running }) {
  setText($("current"), current ? `${current} · ${place}` : "Starting…");
  $("stop").hidden = !running;
  $("back").hidden = running;
  const now = running ? (steps ?? []).findIndex(s => !s.verdict) : -1;
  const changed = render($("steps"), [steps, now], () => (steps ?? []).map((s, i) => el("li", s.verdict ? toneOf(s.verdict) : i === now ? "now" : "idle",
    el("b", "", s.step), el("span", "", s.text, s.reason && el("small", "", s.reason)), s.verdict && el("span", "verdict " + toneOf(s.verdict), wordOf(s.verdict)))));
  const shown = changed && $("steps").querySelector(".now, .fail, .inconclusive");
  if (shown) $("steps").scrollTop = shown.offsetTop - $("steps").clientHeight / 2;
}

function drawPrompt(p) {
  const buttons = p.options.map((o, option) => button(o.label, event => {
    if (event.target.ariaDisabled !== "true") ask({ answer: { prompt: p.serial, option } });
  }, o.steers ? "" : option === 0 ? "answer primary" : "answer"));
  buttons.forEach(e => (e.ariaDisabled = "true"));
  setTimeout(() => buttons.forEach(e => (e.ariaDisabled = "false")), GUARD);
  const place = p.place ? `${state.campaign.current} · ${p.place}` : "Between cases";
  return [
    el("p", "kind", place, p.paused && el("b", "", " · Paused: this prompt has no time limit, but the handset's timers run on")),
    el("p", "ask", p.text),
    el("p", "details", p.details.join(" ")),
    p.deadline && el("p", "deadline", el("progress"), el("b")),
    el("div", "buttons", ...buttons),
  ];
}

// A question has no answer that a habit of pressing Enter could give.
$("prompt").onkeydown = event => {
  const label = { y: "Yes", n: "No" }[event.key];
  if (event.repeat) event.preventDefault();
  else if (!event.ctrlKey && !event.metaKey) [...$("prompt").querySelectorAll(".answer")].find(e => e.textContent === label)?.click();
};

function drawOutcome({ outcome, index, set_back: setBack }) {
  const { about } = state;
  const intro = about.alone ? "No device is tested: the cases run against the built-in UE, in virtual time. To test a handset, start the console with --iface or --sdr."
    : !outcome && "SS-UE1 leaves the group while the cases run, and you are told here what to do on the handset.";
  return [
    el("p", "kind", "Results go to the folder ", el("code", "", about.results)),
    outcome ? el("p", "ask " + toneOf(outcome.verdict), el("span", "badge", wordOf(outcome.verdict)), " " + outcome.of) : el("p", "ask", "Choose cases, and run them."),
    outcome?.detail && el("p", "details", outcome.detail),
    intro && el("p", "quiet", intro),
    refusal && el("p", "seen", refusal),
    setBack && el("p", "seen", "The handset may be left changed. Set it back to: " + setBack),
    el("div", "buttons", outcome?.report && link(outcome.report, "answer primary", "Open the report"),
      index && link("index.html", outcome?.report ? "answer" : "answer primary", "All results")),
  ];
}

export function drawCases() {
  const { campaign, prompt: { open, wait } } = state, panel = $("prompt");
  if (campaign.running && !wasRunning) {
    setMode("cases");
    showSteps = true;
  }
  wasRunning = campaign.running;
  $("choice").hidden = showSteps;
  $("progress").hidden = !showSteps;
  render($("case-list"), campaign.cases, () => campaign.cases.map(drawCase));
  $("case-list").querySelectorAll("input").forEach(box => (box.checked = chosen.has(box.value)));
  setText($("run"), `Run ${chosen.size} ${chosen.size === 1 ? "case" : "cases"}`);
  $("run").disabled = chosen.size === 0;
  drawSteps(campaign);
  panel.classList.toggle("asks", Boolean(open));
  if (open) {
    if (render(panel, open.serial, () => drawPrompt(open))) (open.options[0].label === "Yes" ? panel : panel.querySelector(".answer")).focus();
    if (!open.deadline) return;
    const { left, of } = open.deadline;
    panel.querySelector("progress").value = left / of;
    setText(panel.querySelector(".deadline b"), left > 0 ? `${Math.ceil(left)} s left` : "The time is up");
  } else if (campaign.running) {
    render(panel, [wait, campaign.current], () => [
      el("p", "kind", [campaign.current, wait && "Step " + wait.step].filter(Boolean).join(" · ")),
      el("p", "ask quiet", wait ? `Leave the handset alone: ${wait.left} s more.` : "The bench is at work…"),
    ]);
  } else {
    render(panel, [campaign, refusal, state.about], () => drawOutcome(campaign));
  }
}
