// The live ladder, joined from offnet's sections, and the findings beside it.
import { state, on } from "./link.js";
import { $, el, button, render, setText, nameOf, visible } from "./view.js";

const MAX_LANES = 12;
const sections = new Map(); // by number
let paused = false, stale = false, drawnNames = "";

on("open", () => sections.clear());
let inCampaign = false;
on("campaign", ({ running }) => {
  if (running && !inCampaign) pause(false);
  inCampaign = running;
});
on("section", section => {
  sections.set(section.number, section);
  for (const number of sections.keys()) if (number < section.oldest) sections.delete(number);
  stale = true;
});

// The trace names a peer by address and port, and a receiver by its address. This gives all of a member's one lane.
function knownLanes() {
  const lanes = new Map(), { members } = state.group;
  for (const m of members) {
    const party = m.parties.find(name => !name.includes(":")), sockets = m.parties.filter(name => name.includes(":"));
    if (!party && !m.user) continue;
    const lane = party ? { name: party, address: m.address } : { name: visible(nameOf(m.user, [])), address: m.address, id: m.user };
    if (members.every(other => other === m || other.address !== m.address)) lanes.set(m.address, lane);
    // A device that has the user ID of one of ours keeps its own lane.
    if (!party) sockets.forEach(name => lanes.set(name, lane));
  }
  return lanes;
}

function joined(known) {
  const all = { lanes: state.handsets.map(h => ({ name: h.name })), rows: [], bars: [], bodies: [], checks: [] };
  function laneOf(lane) {
    let wanted = known.get(lane.name) ?? lane;
    const find = () => all.lanes.findIndex(l => (l.id ?? l.name) === (wanted.id ?? wanted.name));
    if (find() < 0 && all.lanes.length >= MAX_LANES - 1) wanted = { name: "all others" };
    if (find() < 0) all.lanes.push({ ...wanted });
    all.lanes[find()].address ??= wanted.address;
    return find();
  }
  for (const s of [...sections.values()].sort((a, b) => a.number - b.number)) {
    const lanes = (s.lanes ?? []).map(laneOf), lane = n => lanes[n] ?? n, rows = s.rows ?? [];
    const [row, body, check] = [all.rows.length, all.bodies.length, all.checks.length];
    all.rows.push(...rows.map((r, i) => ({
      ...r, key: `${s.number} ${i}`, lane: lane(r.lane), to: lane(r.to), body: r.body && r.body + body, checks: r.checks?.map(n => n + check),
    })));
    // A bar that goes on in another section ends between two rows.
    all.bars.push(...(s.bars ?? []).map(b => ({ ...b, lane: lane(b.lane), from: row + Math.max(b.from, -0.5), to: row + Math.min(b.to, rows.length - 0.5) })));
    all.bodies.push(...(s.bodies ?? []));
    all.checks.push(...(s.checks ?? []).map(c => ({ ...c, row: c.row < 0 ? -1 : c.row + row })));
  }
  return all;
}

function pause(wanted) {
  paused = wanted;
  pauseButton.setAttribute("aria-pressed", paused);
  setText(pauseButton, paused ? "Paused: go live" : "Pause");
  stale = true;
}

const pauseButton = Object.assign(button("", () => pause(!paused)), { id: "pause" });
$("tools").prepend(pauseButton);
pause(false);
// Whoever looks into the ladder does not want it to move.
$("ladder").addEventListener("pointerdown", event => event.pointerType === "mouse" && pause(true));
$("ladder").addEventListener("click", () => pause(true));
$("ladder").addEventListener("wheel", event => event.deltaY < 0 && pause(true), { passive: true });
$("ladder").addEventListener("keydown", event => /^(Arrow|Page|Home)/.test(event.key) && pause(true));
new ResizeObserver(() => (stale = true)).observe($("ladder"));
$("next").addEventListener("click", () => pause(true));
// At first the ladder shows the wire and the users' actions alone.
Object.assign(document.querySelector("#tools [value=state]"), { value: "state notice", checked: false });
document.querySelector("#tools [value^=user]").value = "user";
document.querySelector("#tools [value=timer]").checked = false;

function drawFinding(f) {
  const tone = f.severity === "violation" ? "fail" : "plain";
  const frame = button("Frame " + f.frame, () => liveLadder.select(r => r.frame && r.frame <= f.frame) && pause(true), "link");
  return el("li", tone, el("span", "verdict " + tone, f.severity), " ", frame, el("span", "quiet", ` ${f.rule}${f.held ? " · provisional" : ""}`),
    el("p", "", f.reason + " ", f.clause && el("span", "quiet", `(${f.clause})`)));
}

export function drawTraffic() {
  const known = knownLanes(), names = JSON.stringify([[...known], state.handsets.length]);
  if (!paused && !document.hidden && (stale || names !== drawnNames)) {
    [stale, drawnNames] = [false, names];
    liveLadder.show(joined(known));
  }
  const { findings } = state;
  render($("findings"), findings, () => [
    el("h2", "", "Findings"),
    findings.length === 0 && el("p", "quiet", "None. Every packet is judged by the rules of offnet check."),
    el("ul", "", ...findings.toReversed().map(drawFinding)),
  ]);
}
