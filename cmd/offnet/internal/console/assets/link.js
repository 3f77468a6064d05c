// The WebSocket to offnet, which is opened again whenever it is lost.

// The last message of each topic.
export const state = {};

const handlers = {}, waiting = new Map();
let socket, lastID = 0;

// Besides the topics there are "open", "close" and "samples".
export const on = (topic, handler) => (handlers[topic] ??= []).push(handler);
const fire = (topic, value) => handlers[topic]?.forEach(handler => handler(value));
const isOpen = () => socket?.readyState === WebSocket.OPEN;

export function tell(request) {
  if (isOpen()) socket.send(JSON.stringify(request));
}

// Resolves to the reply, whose error says why the request was refused.
export function ask(request) {
  if (!isOpen()) return Promise.resolve({ error: "offnet cannot be reached" });
  tell({ ...request, id: ++lastID });
  return new Promise(resolve => waiting.set(lastID, resolve));
}

export function sendSamples(samples) {
  if (isOpen() && socket.bufferedAmount < 32000) socket.send(samples);
}

export function connect() {
  socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
  socket.binaryType = "arraybuffer";
  socket.onopen = () => fire("open");
  socket.onmessage = ({ data }) => {
    if (data instanceof ArrayBuffer) return fire("samples", data);
    const [[topic, value]] = Object.entries(JSON.parse(data));
    if (topic === "reply") {
      waiting.get(value.id)?.(value);
      waiting.delete(value.id);
      return;
    }
    if (topic === "clock") tell({}); // a sign of life: without them, offnet lets go of the PTT
    fire(topic, (state[topic] = value));
  };
  socket.onclose = event => {
    waiting.forEach(resolve => resolve({ error: "the connection to offnet was lost" }));
    waiting.clear();
    fire("close", event.reason);
    setTimeout(connect, 1000);
  };
}
