// The group at a glance, and the facts at the top.
import { state } from "./link.js";
import { $, el, button, render, setText, duration, stopwatch, nameOf, visible } from "./view.js";
import { command } from "./handsets.js";

const TYPES = {
  basic: "Group call", emergency: "Emergency call", "imminent-peril": "Imminent peril call", broadcast: "Broadcast",
  private: "Private call", "emergency-private": "Emergency private call",
};
const PROTECTION = { protected: ["verdict plain", " SRTP"], unreadable: ["seen", " no key"] };
const toneOf = type => (type.startsWith("emergency") ? "fail" : type === "imminent-peril" ? "inconclusive" : "normal");

function floorOf(call) {
  if (call.unanswered) return `${nameOf(call.originator)} is calling ${nameOf(call.callee)}`;
  if (call.talker) return nameOf(call.talker.user) + (call.talker.silent ? " is granted the floor" : " is talking");
  return "The floor is idle";
}

function drawCall(call) {
  const { talker, queue = [] } = call;
  const about = [`started by ${nameOf(call.originator)}`, call.callee && `to ${nameOf(call.callee)}`, call.group && call.group !== state.about.group && `in ${call.group}`];
  return el("div", "call " + toneOf(call.type),
    el("p", "kind", el("b", "", TYPES[call.type] ?? "Call of type " + call.type), ` ${about.filter(Boolean).join(" ")} · `, stopwatch(call.since), el("span", "wide", ` · call ${call.id}`)),
    el("p", talker ? "talker" : "talker quiet", el("i", talker && !talker.silent ? "lamp on" : "lamp"), el("span", "", floorOf(call)), talker && stopwatch(talker.since)),
    !call.unanswered && el("p", "queue", el("span", "quiet", queue.length ? "Queue" : "Nobody is queued"),
      ...queue.map((w, i) => el("span", "chip", el("b", "", String(i + 1)), nameOf(w.user))),
      call.rival && el("span", "chip preempted", `${nameOf(call.rival.user)} is talking too`),
      talker?.preempted && el("span", "chip preempted", `${nameOf(talker.preempted)} was pre-empted`)));
}

function drawCalls() {
  const { calls, alerts } = state.group;
  const hint = state.about.alone
    ? "Hold the space bar to talk. Meanwhile hold 1, and UE1 queues; hold 2, and UE2 pre-empts you. With a mouse, use Lock."
    : "Hold the space bar to start one, or start one on the handset.";
  const changed = render($("calls"), [calls, alerts, calls.map(floorOf)], () => [
    ...alerts.map(a => el("p", "alarm", el("b", "", "Emergency alert"), ` of ${nameOf(a.user)} · `, stopwatch(a.since))),
    ...calls.map(drawCall),
    calls.length === 0 && el("div", "call", el("p", "talker quiet", el("i", "lamp"), "No call"), el("p", "quiet", hint)),
  ]);
  if (changed) setText($("spoken"), [...alerts.map(a => "Emergency alert of " + nameOf(a.user)), ...calls.map(floorOf)].join(". "));
}

function drawMembers() {
  const { members, calls } = state.group;
  const unheard = state.handsets.filter(h => !members.some(m => m.parties.includes(h.name))).map(h => ({ user: h.user, parties: [h.name] }));
  const all = [...members, ...unheard].map(m => {
    const own = state.handsets.findIndex(h => m.parties.includes(h.name));
    return { ...m, own, user: state.handsets[own]?.user ?? m.user };
  });
  all.sort((a, b) => (a.own < 0) - (b.own < 0) || a.own - b.own);
  const talks = m => calls.some(c => c.talker?.user === (m.user ?? m.parties[0]));
  render($("members"), all.map(m => [m.user, m.address, m.protection, m.own, talks(m)]), () => [
    el("h2", "", "Members"),
    el("ul", "", ...all.map(m => el("li", "", el("i", talks(m) ? "lamp on" : "lamp"),
      Object.assign(el("div", "who", el("b", "", m.user ? nameOf(m.user) : "Not yet named"), el("small", "", m.user)), { title: visible(m.user ?? "") }),
      el("div", "where", m.address, PROTECTION[m.protection] && el("b", ...PROTECTION[m.protection]), el("small", "heard")),
      el("div", "", m.user && m.own !== 0 && state.handsets.length > 0 && privateCall(m))))),
  ]);
  $("members").querySelectorAll(".heard").forEach((e, i) => {
    const ago = state.clock.at - all[i].heard;
    setText(e, all[i].heard === undefined ? "not yet heard" : ago < 1.5 ? "heard now" : `heard ${duration(ago)} ago`);
  });
}

function privateCall(m) {
  const e = button("Call", () => command(0, { do: "start-private-call", to: m.user }));
  e.ariaLabel = e.title = visible("Private call to " + nameOf(m.user));
  return e;
}

export function drawGroup() {
  const { about, clock: { gnss, time } } = state;
  setText($("channel"), about.channel + (about.recorded ? ", recorded" : ""));
  setText($("group"), about.group);
  setText($("protection"), ["none", `SRTP, ${about.protects[0]} only`, "SRTP"][about.protects.length]);
  setText($("gnss"), `${time.slice(11, 19)} UTC` + (gnss ? ` · ${gnss.fix ? "fix" : "no fix"}${gnss.in_area ? "" : " · outside the area"}` : ""));
  $("gnss").title = gnss ? `${time.slice(0, 10)}, ${gnss.source}; at ${gnss.latitude.toFixed(5)}, ${gnss.longitude.toFixed(5)}` : "";
  $("gnss").classList.toggle("seen", Boolean(gnss) && !(gnss.fix && gnss.in_area));
  drawCalls();
  drawMembers();
  document.querySelectorAll("[data-since]").forEach(e => setText(e, duration(state.clock.at - e.dataset.since)));
}
