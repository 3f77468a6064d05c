// The console's UEs: their PTT buttons, and what else their users can do.
import { state, on, ask } from "./link.js";
import { $, button, render, setText, nameOf } from "./view.js";
import { speak } from "./sound.js";

const FLOOR = {
  "O: has permission": ["Talking", "talking"],
  "O: pending request": ["Asking for the floor…", "waiting"],
  "O: queued": ["Queued", "waiting"],
};

const TOLD = {
  "floor-denied": n => "The floor is denied" + (n.detail ? `: ${n.detail}.` : "."),
  "floor-revoked": n => (n.user ? `Pre-empted by ${nameOf(n.user)}.` : "The talk time is over."),
  "floor-offered": () => "Your turn: press to talk.",
  "talk-time-warning": () => "The talk time is nearly over.",
  "call-rejected": n => `${nameOf(n.user)} has rejected the call: ${n.detail}.`,
};
const SHOWN_FOR = 6; // seconds

// For each handset, what holds its button down: "pointer", "latch" or a key.
const holds = [new Set(), new Set(), new Set()];
const refusals = [];
const cards = () => [...$("handsets").children];

async function request(n, what) {
  const { error } = await ask({ handset: n, ...what });
  if (error) refusals[n] = { text: error[0].toUpperCase() + error.slice(1) + ".", at: state.clock.at };
}

export const command = (n, c) => request(n, { command: c });

function hold(n, by, down) {
  const was = holds[n].size > 0;
  holds[n][down ? "add" : "delete"](by);
  cards()[n]?.querySelector(".latch").setAttribute("aria-pressed", holds[n].has("latch"));
  if (was === holds[n].size > 0) return;
  request(n, { ptt: { down: !was, microphone: n === 0 && speak(!was) } });
}

const releaseAll = () => holds.forEach((set, n) => [...set].forEach(by => hold(n, by, false)));
addEventListener("blur", releaseAll);
addEventListener("pagehide", releaseAll);
document.addEventListener("visibilitychange", releaseAll);
on("close", releaseAll);

// Returns the handset whose button a key is, or -1.
function handsetOf({ key, target }) {
  const focused = cards().findIndex(card => card.querySelector(".ptt") === target);
  if (focused >= 0 && (key === " " || key === "Enter")) return focused;
  if (document.body.dataset.mode !== "talk" || target.matches("textarea, select, input:not([type=checkbox])")) return -1;
  return key === " " ? (target.matches("input") ? -1 : 0) : [" ", "1", "2"].indexOf(key);
}

addEventListener("keydown", event => {
  const n = handsetOf(event);
  if (!cards()[n] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!event.repeat) hold(n, event.code, true);
});
addEventListener("keyup", event => holds.forEach((set, n) => {
  if (!set.has(event.code)) return;
  event.preventDefault(); // or the space bar would also click what has the focus
  hold(n, event.code, false);
}));

const isInCall = s => s.call === "S3" || s.broadcast === "B2" || ["P2", "P4"].includes(s.private_call);
const isRung = s => ["S4", "S5"].includes(s.call) || s.broadcast === "B3" || s.private_call === "P5";
const isRaised = s => /emergency|peril/.test(s.call_type ?? "");
const toType = (s, type) => (isInCall(s) ? s.call_type !== type && { do: "upgrade-call", type } : { do: "start-call", type });

// Each gives a label and a command for a status. The UE refuses what is not possible.
const ACTIONS = [
  s => (isInCall(s) ? ["Leave the call", { do: "release-call" }]
    : [state.group.calls.some(c => c.kind === "group") ? "Join the call" : "Start a call", { do: "start-call", type: "basic" }]),
  s => ["Broadcast", s.broadcast !== "B2" && { do: "start-call", type: "broadcast" }],
  s => ["Emergency call", toType(s, "emergency")],
  s => ["Imminent peril", toType(s, "imminent-peril")],
  s => ["Back to normal", isInCall(s) && isRaised(s) && { do: "downgrade-call" }],
  s => (s.alert === "E2" ? ["Cancel the alert", { do: "cancel-alert" }] : ["Raise an alert", { do: "raise-alert" }]),
];

function urgentActions(s) {
  return [
    ...(isRung(s) ? [["Accept", "accept-call", "primary"], ["Reject", "reject-call"]] : []),
    ...(s.floor === "O: queued" ? [["Leave the queue", "withdraw-request"]] : []),
  ];
}

function newCard(h, n) {
  const card = $("handset").content.firstElementChild.cloneNode(true), ptt = card.querySelector(".ptt");
  card.ariaLabel = h.name;
  card.classList.toggle("own", n === 0);
  card.querySelector("details").open = n === 0;
  setText(card.querySelector(".name"), n === 0 ? h.name + " (you)" : h.name);
  setText(card.querySelector(".who"), "priority " + h.priority);
  card.querySelector(".latch").onclick = () => hold(n, "latch", !holds[n].has("latch"));
  ptt.onpointerdown = event => {
    if (event.button !== 0) return;
    ptt.setPointerCapture(event.pointerId);
    hold(n, "pointer", true);
  };
  ptt.onpointerup = ptt.onpointercancel = ptt.onlostpointercapture = () => hold(n, "pointer", false);
  ptt.oncontextmenu = event => event.preventDefault(); // a long touch would open it
  card.querySelector(".actions").append(...ACTIONS.map(action => button("", () => command(n, action(state.handsets[n].status)[1]))));
  return card;
}

function drawCard(card, n) {
  const { status, told, held, user } = state.handsets[n], ptt = card.querySelector(".ptt");
  const place = (status.queue ?? "").split(" ").indexOf(user) + 1;
  const [label, look] = FLOOR[status.floor] ?? (held ? (status.call === "S2" ? ["Starting a call…", "waiting"] : ["No permission", "refused"]) : ["Push to talk", ""]);
  ptt.className = "ptt " + look;
  setText(ptt.firstChild, label === "Queued" && place ? "Queued, position " + place : label);
  setText(ptt.lastChild, `${n === 0 ? "space bar" : "key " + n} · ${[status.call, status.floor].filter(Boolean).join(" · ") || "switched off"}`);
  // What was said of the floor is over once the user talks, and an offer once it has left the queue.
  const over = told?.event.startsWith("floor-") && (look === "talking" || (told.event === "floor-offered" && label !== "Queued"));
  const notice = told && !over && { at: told.at, lasts: told.event === "warning", text: TOLD[told.event]?.(told) ?? [told.user, told.detail].filter(Boolean).join(" ") };
  const shown = [refusals[n], notice].filter(x => x && x.at <= state.clock.at + 1 && (x.lasts || state.clock.at - x.at < SHOWN_FOR)).sort((a, b) => b.at - a.at)[0];
  setText(card.querySelector(".told"), shown?.text ?? "");
  const urgent = urgentActions(status);
  render(card.querySelector(".urgent"), urgent, () => urgent.map(([text, verb, look]) => button(text, () => command(n, { do: verb }), look)));
  card.querySelectorAll(".actions button").forEach((e, i) => {
    const [text, c] = ACTIONS[i](status);
    setText(e, text);
    e.disabled = !c;
  });
}

export function drawHandsets() {
  const { handsets } = state;
  if (render($("handsets"), handsets.map(h => h.name), () => handsets.map(newCard))) {
    releaseAll();
    refusals.length = 0;
  }
  $("off-air").hidden = handsets.length > 0;
  $("send").hidden = handsets.length === 0;
  cards().forEach(drawCard);
}
