// The front end. The open model is named in the address, after the #, so that Back and bookmarks work.
/** @import { Backend, EncodedFile, Listing, Model, Order, Reply, Subject } from "./types.js" */
import { find, notify, write } from "./dom.js";
import { offer, withdraw } from "./downloads.js";
import { Intake } from "./intake.js";
import { List } from "./list.js";
import { Stage } from "./stage.js";

/** No listed model has an id that begins like this, since theirs are relative paths. */
const droppedPrefix = "/opened/";

/** Work that ends sooner than this many milliseconds is not announced, so the toolbar stays calm. */
const patience = 400;

export class App {
  #backend;
  #intake = new Intake((files) => this.#add(files));
  #stage = new Stage((content) => this.#adopt(content));
  #offeredList = new List(find("#offered"));
  #droppedList = new List(find("#dropped"));

  /** @type {Listing | undefined} */
  #listing;
  /** @type {Map<string, Model & {files: EncodedFile[]}>} */
  #dropped = new Map();
  /** The id of the open model, or "". */
  #open = "";
  /** @type {string | undefined} The version of the open model that is shown or being checked. */
  #version;
  /** Ends the work on that version. */
  #work = new AbortController();

  /** @param {Backend} backend */
  constructor(backend) {
    this.#backend = backend;
    write(find("#invitation"), backend.invitation);
    find("#toggle").addEventListener("click", toggleList);
    find("#skip").addEventListener("click", () => this.#stage.focus());
    find("#stop").addEventListener("click", () => this.#stop());
    // A click on the open model changes no address. It checks again after a stop or a failure.
    find("#models").addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest("[aria-current]")) this.#navigate();
    });
    window.addEventListener("hashchange", () => this.#navigate());
    this.#navigate();
  }

  /** @param {Window} content that of a page on the stage */
  #adopt(content) {
    this.#intake.acceptDrops(content);
    content.addEventListener("pointerdown", () => find("#downloads").togglePopover(false));
  }

  /** @param {EncodedFile[]} files */
  #add(files) {
    const name = files.map((file) => file.name).join(" + ");
    // This escapes all that a browser might, so that the id comes back from the address unchanged.
    const id = droppedPrefix + encodeURIComponent(name.toWellFormed());
    this.#dropped.set(id, { id, name, files, remark: "not checked" });
    if (id === this.#open) this.#navigate();
    else location.hash = id;
  }

  /** Opens the model that the address names. */
  #navigate() {
    const id = location.hash.slice(1);
    const dropped = this.#dropped.get(id);
    // Dropped files do not outlast a reload.
    this.#open = id.startsWith(droppedPrefix) && !dropped ? "" : id;
    this.#version = undefined;
    this.#abandon();
    find("#welcome").hidden = this.#open !== "";
    // The last model's page stays for a moment, so that a usual change of model shows no blank in between.
    setTimeout(() => this.#stage.reserveFor(this.#open), this.#open ? patience : 0);
    document.title = this.#open ? `${this.#name} – bpmnchor` : "bpmnchor";
    this.#showLists();
    this.#backend.watch(dropped ? "" : this.#open, {
      onListing: (listing) => this.#onListing(listing),
      onVersion: (version) => this.#onVersion(version),
      onConnection: (connected) => this.#onConnection(connected),
    });
    if (dropped) this.#check({ files: dropped.files });
  }

  /** The open model's entry in a list. */
  get #model() {
    return this.#dropped.get(this.#open) ?? this.#listing?.models.find(({ id }) => id === this.#open);
  }

  /** The name of the open model's first file. */
  get #name() {
    const dropped = this.#dropped.get(this.#open);
    try {
      return dropped?.files[0].name ?? decodeURIComponent(this.#open);
    } catch {
      return this.#open; // the name is not UTF-8
    }
  }

  /** @param {Listing} listing */
  #onListing(listing) {
    const isFirst = !this.#listing;
    const hadProblem = Boolean(this.#listing?.problem);
    this.#listing = listing;
    this.#showLists();
    if (listing.problem || hadProblem) notify(listing.problem ?? "");
    if (isFirst) document.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    if (isFirst && !this.#open && listing.models.length === 1) location.replace(`#${listing.models[0].id}`);
  }

  /** @param {string} version */
  #onVersion(version) {
    if (version === this.#version) return;
    this.#version = version;
    if (version) {
      this.#check({ model: this.#open, version });
    } else {
      this.#abandon();
      notify(`There is no model ${this.#name}. It will be shown as soon as it is there.`);
    }
  }

  /** @param {boolean} connected */
  #onConnection(connected) {
    const isBack = connected && !find("#connection").hidden;
    find("#connection").hidden = connected;
    document.body.classList.toggle("lost", !connected);
    const dropped = this.#dropped.get(this.#open);
    if (isBack && dropped) this.#check({ files: dropped.files });
    if (connected) return;
    // The next server may have other flags, and so another result for the same version.
    this.#version = undefined;
    this.#abandon();
  }

  #showLists() {
    this.#droppedList.show([...this.#dropped.values()], this.#open);
    find("#dropped").hidden = this.#dropped.size === 0;
    if (!this.#listing) return;
    this.#offeredList.show(this.#listing.models, this.#open);
    write(find("#offered h2"), this.#listing.title);
    find("#offered .hint").hidden = this.#listing.models.length > 0;
  }

  /** Ends the work in hand, and marks what is shown as out of date. */
  #abandon() {
    this.#work.abort();
    this.#work = new AbortController();
    this.#stage.fade();
    withdraw();
    showStatus("");
    notify("");
  }

  #stop() {
    this.#work.abort();
    this.#work = new AbortController();
    if (this.#model) this.#model.remark = "not checked";
    this.#showLists();
    showStatus("Stopped. Choose the model again to start anew.");
  }

  /**
   * Shows the result as soon as it is known, and again once it has a repair.
   * @param {Subject} subject
   */
  async #check(subject) {
    this.#abandon();
    const { signal } = this.#work;
    try {
      let reply = await this.#ask(subject, { task: "check" }, `Checking ${this.#name}…`, signal);
      await this.#present(subject, reply, signal);
      const checked = `Checked at ${new Date().toLocaleTimeString()}: ${reply.verdict?.status}.`;
      showStatus(checked);
      if (!reply.faulty) return;
      reply = await this.#ask(subject, { task: "repair" }, "Looking for a repair…", signal);
      if (reply.mended) await this.#present(subject, reply, signal);
      showStatus(`${checked} ${repairOutcome(reply)}`);
    } catch (error) {
      if (signal.aborted) return;
      showStatus("");
      if (error instanceof StaleError) this.#version = undefined; // the back end will tell the next one
      else notify(error);
    }
  }

  /**
   * @param {Subject} subject
   * @param {Order} order
   * @param {string} activity what the toolbar says meanwhile
   * @param {AbortSignal} signal
   */
  async #ask(subject, order, activity, signal) {
    const announcement = setTimeout(() => signal.aborted || showStatus(activity, true), patience);
    const reply = await this.#backend.ask(subject, order, signal).finally(() => clearTimeout(announcement));
    signal.throwIfAborted();
    if (reply.stale) throw new StaleError("The model has changed in the meantime. Please try again.");
    if (reply.problem) throw new Error(reply.problem);
    return reply;
  }

  /**
   * @param {Subject} subject
   * @param {Reply} reply
   * @param {AbortSignal} signal
   */
  async #present(subject, reply, signal) {
    await this.#stage.show(reply.page ?? "", this.#open, signal);
    signal.throwIfAborted();
    if (this.#model) this.#model.verdict = reply.verdict;
    this.#showLists();
    offer(this.#name, reply, (order) => this.#produce(subject, order));
  }

  /**
   * @param {Subject} subject
   * @param {Order} order
   */
  async #produce(subject, order) {
    if (this.#work.signal.aborted) this.#work = new AbortController();
    const { signal } = this.#work;
    const activity = "Drawing the choreography…";
    try {
      return (await this.#ask(subject, order, activity, signal)).product ?? "";
    } catch (error) {
      throw signal.aborted ? new Error("The download was stopped before it was ready.") : error;
    } finally {
      if (find("#status").textContent === activity) showStatus("");
    }
  }
}

class StaleError extends Error {}

/** @param {Reply} reply */
function repairOutcome({ mended }) {
  if (!mended) return "No repair was found.";
  return mended.every((file) => file.passes) ? "There is a repair." : "There is a repair for a part of it.";
}

/**
 * @param {string} text
 * @param {boolean} [isBusy]
 */
function showStatus(text, isBusy = false) {
  write(find("#status"), text);
  find("#status").classList.toggle("busy", isBusy);
  find("#stop").hidden = !isBusy;
}

function toggleList() {
  const list = find("#models");
  list.hidden = !list.hidden;
  find("#toggle").ariaExpanded = String(!list.hidden);
}
