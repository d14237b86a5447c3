// Starts the front end with bpmnchor serve as its back end.
/** @import { Backend, Listener, Listing, Order, Reply, Subject } from "./types.js" */
import { App } from "./app.js";

/** Milliseconds between two attempts to reach the server. */
const retryInterval = 1000;

/** @implements {Backend} */
class Server {
  invitation = "Or choose a model from the list. Its result is renewed whenever you save it in your modelling tool.";
  /** @type {{model: string, listener: Listener} | undefined} */
  #watched;
  /** @type {EventSource | undefined} */
  #events;
  #retry = 0;

  constructor() {
    document.addEventListener("visibilitychange", () => this.#connect());
  }

  /**
   * @param {string} model
   * @param {Listener} listener
   */
  watch(model, listener) {
    this.#watched = { model, listener };
    this.#connect();
  }

  #connect() {
    this.#events?.close();
    clearTimeout(this.#retry);
    // A browser opens only six connections to a server, so the streams of hidden tabs would starve the one in view.
    if (!this.#watched || document.hidden) return;
    const { model, listener } = this.#watched;
    const events = new EventSource(`events?${new URLSearchParams({ model })}`);
    events.onopen = () => listener.onConnection(true);
    events.onmessage = ({ data }) => {
      /** @type {{listing?: Listing, version?: string}} */
      const { listing, version } = JSON.parse(data);
      if (listing) listener.onListing(listing);
      if (version !== undefined) listener.onVersion(version);
    };
    events.onerror = () => {
      events.close();
      listener.onConnection(false);
      this.#retry = setTimeout(() => this.#connect(), retryInterval);
    };
    this.#events = events;
  }

  /**
   * @param {Subject} subject
   * @param {Order} order
   * @param {AbortSignal} signal
   * @returns {Promise<Reply>}
   */
  async ask(subject, order, signal) {
    const body = JSON.stringify({ ...subject, ...order });
    const headers = { "Content-Type": "application/json" };
    const [notFound, conflict] = [404, 409];
    try {
      const response = await fetch("answer", { method: "POST", headers, body, signal });
      return [notFound, conflict].includes(response.status) ? { stale: true } : await response.json();
    } catch (cause) {
      throw new Error("bpmnchor serve did not answer.", { cause });
    }
  }
}

new App(new Server());
