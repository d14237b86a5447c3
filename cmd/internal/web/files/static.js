// Starts the front end with the engine in a worker as its back end.
/** @import { Backend, EncodedFile, Listener, Listing, Order, Reply, Subject } from "./types.js" */
import { App } from "./app.js";
import { find, make, notify } from "./dom.js";
import { Engine } from "./engine.js";

/** @typedef {{seconds: number, examples: (EncodedFile & {remark: string})[]}} Site What site.json holds. */

/** @param {string} name */
async function load(name) {
  // The files must be of one release, so none is taken from the cache unasked.
  const response = await fetch(name, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${name} was answered with status ${response.status}`);
  return response.blob();
}

/**
 * The engine is stored compressed, since not every server compresses. Some have the browser unpack it all the same.
 * @param {Blob} file
 */
async function compile(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const content = isGzip ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
  return WebAssembly.compile(await new Response(content).arrayBuffer());
}

/** Has the browser refuse every further request of this page, and of the frames and workers that it starts. */
function forbidRequests() {
  const policy = make("meta", "");
  policy.httpEquiv = "Content-Security-Policy";
  policy.content = "default-src blob: data: 'unsafe-inline' 'wasm-unsafe-eval'; connect-src 'none'";
  document.head.append(policy);
}

/** @implements {Backend} */
class Local {
  invitation = "Or try an example from the list. Everything is checked in your browser, and your files never leave it.";
  #site;
  #engine;
  /** @type {Listing} */
  #listing;

  /**
   * @param {Site} site
   * @param {Promise<Engine>} engine
   */
  constructor(site, engine) {
    this.#site = site;
    this.#engine = engine;
    const models = site.examples.map(({ name, remark }) => ({ id: name, name, remark }));
    this.#listing = { title: "Examples", models };
  }

  /**
   * @param {string} model
   * @param {Listener} listener
   */
  watch(model, listener) {
    listener.onListing(this.#listing);
    if (model) listener.onVersion(this.#examplesNamed(model).length > 0 ? "the only one" : "");
  }

  /**
   * @param {Subject} subject
   * @param {Order} order
   * @param {AbortSignal} signal
   * @returns {Promise<Reply>}
   */
  async ask(subject, order, signal) {
    const files = "files" in subject ? subject.files : this.#examplesNamed(subject.model);
    const engine = await this.#engine;
    return JSON.parse(await engine.answer(JSON.stringify({ ...order, files }), signal));
  }

  /** @param {string} name */
  #examplesNamed(name) {
    return this.#site.examples.filter((example) => example.name === name);
  }
}

/** @param {unknown} cause */
function loadFailure(cause) {
  return new Error(`The checker could not be loaded. Please reload the page. (${cause})`, { cause });
}

/** @param {Site} site */
async function loadEngine({ seconds, examples }) {
  try {
    const [module, script] = await Promise.all([load("engine.wasm.gz").then(compile), load("worker.js")]);
    forbidRequests();
    const engine = new Engine(module, script, seconds);
    // A browser compiles each function when it is first called. An example pays for that, and not the reader's file.
    await engine.answer(JSON.stringify({ task: "check", files: examples.slice(0, 1) }), new AbortController().signal);
    find("body").dataset.engine = "ready";
    return engine;
  } catch (cause) {
    throw loadFailure(cause);
  }
}

try {
  /** @type {Site} */
  const site = JSON.parse(await (await load("site.json")).text());
  // The page can be used while the engine is on its way.
  const engine = loadEngine(site);
  new App(new Local(site, engine));
  engine.catch(notify);
} catch (cause) {
  notify(loadFailure(cause));
}
