// The loudspeaker and the microphone. offnet gives and takes mono samples of 16 bits at 16 kHz.
import { state, on, tell, sendSamples } from "./link.js";
import { $, setText } from "./view.js";

const RATE = 16000;
const CUSHION = 0.12, MOST_LAG = 0.6; // seconds of speech that wait to be played

let speaker, microphone; // each a context with an analyser, while it is on
let due = 0, speaking = false, chosen = false, refusal = "";

function open(options) {
  const context = new AudioContext(options);
  return { context, analyser: new AnalyserNode(context, { fftSize: 2048 }) };
}

function switchSpeaker(wanted) {
  speaker?.context.close();
  speaker = wanted ? open({ sampleRate: RATE }) : undefined;
  speaker?.analyser.connect(speaker.context.destination);
  due = 0;
  tell({ listen: wanted });
}

on("open", () => tell({ listen: Boolean(speaker) }));
on("samples", data => {
  if (!speaker || due > speaker.context.currentTime + MOST_LAG) return;
  const { context, analyser } = speaker, samples = Float32Array.from(new Int16Array(data), s => s / 32768);
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: RATE });
  buffer.copyToChannel(samples, 0);
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(analyser);
  if (due < context.currentTime) due = Math.ceil((context.currentTime + CUSHION) * RATE) / RATE;
  source.start(due);
  due += buffer.duration;
});

$("speaker").onclick = () => {
  chosen = true;
  switchSpeaker(!speaker);
};
// A browser lets a page sound only after the user has touched it.
for (const type of ["pointerup", "pointerdown", "keydown"]) {
  addEventListener(type, event => {
    const allowed = navigator.userActivation?.hasBeenActive ?? true, onSwitch = event.target === $("speaker") && event.key !== " ";
    if (allowed && !chosen && !speaker && !onSwitch && state.sound && !state.sound.no_speaker) switchSpeaker(true);
  });
}

function closeMicrophone() {
  microphone?.stream.getTracks().forEach(track => track.stop());
  microphone?.context.close();
  microphone = undefined;
}

// The context has the device's own rate, since not every browser converts a microphone's.
async function openMicrophone() {
  // Only one talks at a time, so there is no echo; and a bench must be able to send a tone.
  const stream = await navigator.mediaDevices.getUserMedia({ audio: { channelCount: 1, echoCancellation: false, noiseSuppression: false } });
  const { context, analyser } = (microphone = { ...open(), stream });
  await context.audioWorklet.addModule("capture.js");
  const capture = new AudioWorkletNode(context, "capture", { numberOfOutputs: 0, channelCount: 1, channelCountMode: "explicit" });
  const lowPass = () => new BiquadFilterNode(context, { type: "lowpass", frequency: Math.min(7000, context.sampleRate / 2) });
  context.createMediaStreamSource(stream).connect(lowPass()).connect(lowPass()).connect(analyser).connect(capture);
  capture.port.onmessage = ({ data }) => speaking && sendSamples(data);
  stream.getTracks()[0].onended = closeMicrophone;
}

let opening = false;
$("microphone").onclick = async () => {
  if (opening) return;
  if (microphone) return closeMicrophone();
  [opening, refusal] = [true, ""];
  try {
    await openMicrophone();
  } catch (error) {
    closeMicrophone();
    refusal = `The browser gives no microphone (${error.message}), so a recorded clip is sent.`;
  }
  opening = false;
};

// Starts or stops sending the microphone's samples, and reports whether they are sent.
export const speak = wanted => (speaking = wanted && Boolean(microphone));

const recent = new Float32Array(2048);

// From 0 at -60 dB to 1 at full scale.
function level(device) {
  if (!device) return 0;
  device.analyser.getFloatTimeDomainData(recent);
  const power = recent.reduce((sum, s) => sum + s * s, 0) / recent.length;
  return Math.max(0, 1 + (10 * Math.log10(power)) / 60);
}

export function drawSound() {
  const { no_speaker: noSpeaker, no_microphone: noMicrophone } = state.sound;
  for (const [id, device, lack] of [["speaker", speaker, noSpeaker], ["microphone", microphone, noMicrophone]]) {
    $(id).setAttribute("aria-pressed", Boolean(device));
    $(id).disabled = Boolean(lack) && !device;
    $(id + "-level").value = level(device);
  }
  const advice = noSpeaker ? `Nothing can be heard or spoken, and a recorded clip is sent: ${noSpeaker}. Then start the console again.`
    : noMicrophone ? `A recorded clip is sent in place of your voice: ${noMicrophone}. Then start the console again.` : refusal;
  $("advice").hidden = !advice;
  setText($("advice"), advice);
}
