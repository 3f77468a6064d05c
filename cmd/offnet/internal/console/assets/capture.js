// On the browser's audio thread: turns the microphone's samples into frames of 20 ms at 16 kHz.
const STEP = sampleRate / 16000, FRAME = 320;

registerProcessor("capture", class extends AudioWorkletProcessor {
  frame = new Int16Array(FRAME);
  filled = 0;
  last = 0; // the sample before the one at hand
  due = 0; // where the next one lies after that, in samples

  process([[samples = []]]) {
    for (const sample of samples) {
      for (; this.due < 1; this.due += STEP) {
        this.frame[this.filled++] = 32767 * Math.max(-1, Math.min(1, this.last + (sample - this.last) * this.due));
        if (this.filled === FRAME) {
          this.port.postMessage(this.frame.slice().buffer);
          this.filled = 0;
        }
      }
      this.due -= 1;
      this.last = sample;
    }
    return true;
  }
});
