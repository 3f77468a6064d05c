// The form for one chosen message. A field follows the present call until it is edited.
import { state, on, ask } from "./link.js";
import { $, el, render, setText } from "./view.js";

const form = $("send").querySelector("form");
const inputs = () => [...$("fields").querySelectorAll("[name]")];

function newField(f) {
  const input = Object.assign(el(f.name === "sdp" ? "textarea" : "input"), { name: f.name, spellcheck: false, autocomplete: "off" });
  input.placeholder = f.many ? "absent; or a list with commas" : "absent";
  input.oninput = () => input.classList.add("edited");
  if (!f.choices) return el("label", "", f.title, input);
  const choices = Object.assign(el("datalist", "", ...f.choices.map(c => el("option", "", c))), { id: "choices-" + f.name });
  input.setAttribute("list", choices.id);
  return el("label", "", f.title, input, choices);
}

async function refresh() {
  if (!$("send").open || $("send").hidden) return;
  const { form: fresh, error } = await ask({ form: $("message").value });
  if (error) return say(error, "fail");
  if (fresh.message !== $("message").value) return;
  setText($("clause"), `${fresh.clause}. It goes out as SS-UE1's, whose machines do not learn of it.`);
  render($("fields"), fresh.message, () => fresh.fields.map(newField));
  inputs().forEach((input, i) => input.matches(".edited, :focus") || (input.value = fresh.fields[i].value));
}

function say(text, tone) {
  $("sent").className = tone;
  setText($("sent"), text);
}

form.onsubmit = async event => {
  event.preventDefault();
  // A text area drops the carriage returns that SDP needs.
  const fields = Object.fromEntries(inputs().filter(e => e.matches(".edited")).map(e => [e.name, e.value.replaceAll("\n", "\r\n")]));
  const message = $("message").value, { error } = await ask({ command: { do: "send", message, fields } });
  say(error ?? `${message} was sent.`, error ? "fail" : "pass");
};
form.onreset = event => {
  event.preventDefault();
  inputs().forEach(e => e.classList.remove("edited"));
  refresh();
};
$("message").onchange = $("send").ontoggle = () => {
  say("", "");
  refresh();
};
on("about", ({ messages }) => render($("message"), messages, () => messages.map(name => el("option", "", name))));
on("group", refresh);
