// Runs the engine away from the page's thread.

import init, { answer } from "../generated/engine";
import type { FromWorker, ToWorker } from "./protocol";

const send: (message: FromWorker) => void = (message) => postMessage(message);

let toldAt = 0;
function progress(done: number, total: number): void {
  if (Date.now() - toldAt < 100) return;
  toldAt = Date.now();
  send({ done, total });
}
Object.assign(globalThis, { catchpole: { progress } });

onmessage = async ({ data: { module, request } }: MessageEvent<ToWorker>) => {
  try {
    const { memory } = await init({ module_or_path: module });
    send({ reply: answer(request), bytes: memory.buffer.byteLength });
  } catch (error) {
    send({ crash: String(error) });
  }
};
