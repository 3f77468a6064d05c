// The console's page. It draws ten times a second, when offnet's clock comes.
import { state, on, connect } from "./link.js";
import { $, setText } from "./view.js";
import { drawGroup } from "./group.js";
import { drawHandsets } from "./handsets.js";
import { drawSound } from "./sound.js";
import { drawTraffic } from "./traffic.js";
import { drawCases } from "./cases.js";
import "./send.js";

function trouble(text) {
  $("trouble").hidden = !text;
  setText($("trouble"), text);
}

on("close", reason => {
  document.body.classList.add("lost");
  trouble(`${reason || "offnet cannot be reached"}. Nothing here is live, and PTT is released. The page keeps trying; a console that was started anew has a new link.`);
});
on("clock", ({ lost }) => {
  document.body.classList.remove("lost");
  trouble(lost ? `The host could not keep up: ${lost} events are missing here, so findings may be wrong. The protocol was not delayed.` : "");
  if (state.prompt) [drawHandsets, drawGroup, drawSound, drawCases, drawTraffic].forEach(draw => draw());
});
connect();
