// Runs the engine in workers. A busy worker hears no message, so work is stopped by ending its worker.

/** WebAssembly never gives memory back, so a worker that has grown beyond this many bytes is not used again. */
const largestKept = 256 * 2 ** 20;

/** @typedef {{reply?: string, memory?: number, failure?: string}} Message What worker.js sends. */

export class Engine {
  #module;
  #script;
  #seconds;
  /** @type {Worker | undefined} A worker that has started, and has nothing to do. */
  #spare;

  /**
   * @param {WebAssembly.Module} module
   * @param {Blob} script that of the worker
   * @param {number} seconds the time limit for a model
   */
  constructor(module, script, seconds) {
    this.#module = module;
    this.#script = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    this.#seconds = seconds;
  }

  /**
   * @param {string} request in JSON, as is the reply
   * @param {AbortSignal} signal
   */
  async answer(request, signal) {
    signal.throwIfAborted();
    const worker = this.#spare ?? this.#start();
    this.#spare = undefined;
    let isReusable = false;
    try {
      const { reply = "", memory = 0 } = await this.#exchange(worker, request, signal);
      isReusable = memory <= largestKept;
      return reply;
    } finally {
      if (isReusable && !this.#spare) this.#spare = worker;
      else worker.terminate();
      this.#spare ??= this.#start();
    }
  }

  #start() {
    const worker = new Worker(this.#script);
    worker.postMessage({ module: this.#module });
    return worker;
  }

  /**
   * @param {Worker} worker
   * @param {string} request
   * @param {AbortSignal} signal
   * @returns {Promise<Message>}
   */
  #exchange(worker, request, signal) {
    // The engine keeps to its limit by itself, once each for the check, the repair and the pictures. This is for the
    // case that it does not, and for files with many hard models. Ten seconds more allow for a slow start.
    const deadline = 3 * this.#seconds + 10;
    const ended = new AbortController();
    const whileWaiting = { signal: ended.signal };
    /** @type {Promise<Message>} */
    const outcome = new Promise((resolve, reject) => {
      /** @param {string} cause */
      const fail = (cause) => reject(new Error(`The check ended without a result: ${cause}. ${advice}`));
      const timer = setTimeout(() => fail(`it took more than ${deadline} seconds`), deadline * 1000);
      ended.signal.addEventListener("abort", () => clearTimeout(timer));
      signal.addEventListener("abort", () => reject(signal.reason), whileWaiting);
      worker.addEventListener("error", ({ message }) => fail(message ?? "the engine did not start"), whileWaiting);
      /** @param {MessageEvent<Message>} event */
      const onMessage = ({ data }) => (data.failure ? fail(data.failure) : resolve(data));
      worker.addEventListener("message", onMessage, whileWaiting);
      worker.postMessage({ request, seconds: this.#seconds });
    });
    return outcome.finally(() => ended.abort());
  }
}

const advice = "The program bpmnchor can check larger models than a browser can.";
