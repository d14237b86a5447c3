// The worker around the engine. The site's builder puts Go's wasm_exec.js in front of this script.
"use strict";

/**
 * What wasm_exec.js and the engine add to the worker's scope.
 * @typedef {object} Scope
 * @property {new () => {importObject: WebAssembly.Imports, run(instance: WebAssembly.Instance): Promise<void>}} Go
 * @property {(request: string, seconds: number, done: (reply: string) => void) => void} bpmnchorAnswer
 */
const scope = /** @type {Scope} */ (/** @type {unknown} */ (self));

/** @type {Promise<WebAssembly.Memory>} */
let started;

/** @param {unknown} cause */
const reportFailure = (cause) => postMessage({ failure: cause instanceof Error ? cause.message : String(cause) });

/** @param {WebAssembly.Module} module */
async function startEngine(module) {
  const go = new scope.Go();
  const instance = await WebAssembly.instantiate(module, go.importObject);
  // The engine waits for requests for ever, unless the browser refuses it memory.
  go.run(instance).then(() => reportFailure("the memory ran out"), reportFailure);
  return /** @type {WebAssembly.Memory} */ (instance.exports.mem);
}

self.onmessage = async ({ data: { module, request, seconds } }) => {
  try {
    if (module) started = startEngine(module);
    const memory = await started;
    if (request) {
      scope.bpmnchorAnswer(request, seconds, (reply) => postMessage({ reply, memory: memory.buffer.byteLength }));
    }
  } catch (cause) {
    reportFailure(cause);
  }
};
