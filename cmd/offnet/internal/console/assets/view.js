// What the parts of the page share. Text reaches the page as text nodes alone.
import { state } from "./link.js";

export const $ = id => document.getElementById(id);

// Makes invisible characters visible, so that no peer can pass for another.
export const visible = text => text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, c => `\\u{${c.codePointAt(0).toString(16)}}`);

export const el = (tag, className, ...children) => liveLadder.el(tag, className, ...children.map(c => (typeof c === "string" ? visible(c) : c)));

export function button(label, onclick, className) {
  return Object.assign(el("button", className, label), { type: "button", onclick });
}

export function setText(e, text) {
  if (e.textContent !== visible(text)) e.textContent = visible(text);
}

const drawnFrom = new WeakMap();

// Fills an element anew only if its data have changed, so that focus and clicks are not lost. It reports whether it did.
export function render(e, data, build) {
  const key = JSON.stringify(data);
  if (drawnFrom.get(e) === key) return false;
  drawnFrom.set(e, key);
  e.replaceChildren(...build().filter(Boolean));
  return true;
}

export function duration(seconds) {
  const s = Math.max(0, Math.floor(seconds)), two = n => String(n).padStart(2, "0");
  return (s < 3600 ? Math.floor(s / 60) : Math.floor(s / 3600) + ":" + two(Math.floor(s / 60) % 60)) + ":" + two(s % 60);
}

// An element that counts from a time of the trace.
export function stopwatch(since) {
  const e = el("span", "stopwatch", duration(state.clock.at - since));
  e.dataset.since = since;
  return e;
}

// The console's own UEs go by their names, and others by the user part of their IDs.
export function nameOf(user, handsets = state.handsets) {
  return handsets.find(h => h.user === user)?.name ?? /^sips?:([^@]{1,40})@/.exec(user)?.[1] ?? user.slice(0, 40);
}
