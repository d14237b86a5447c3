// The frame that shows a result. Its content is the page exactly as it can be downloaded.
import { find, make } from "./dom.js";

/** @typedef {{save(): unknown, restore(state: unknown): void}} View What a page offers as window.bpmnchorView. */

/** @param {HTMLIFrameElement | undefined} frame */
const viewOf = (frame) => /** @type {{bpmnchorView?: View} | null | undefined} */ (frame?.contentWindow)?.bpmnchorView;

/** @param {HTMLIFrameElement} frame */
function discard(frame) {
  URL.revokeObjectURL(frame.src);
  frame.remove();
}

export class Stage {
  #main = find("#stage");
  #prepare;
  /** @type {{frame: HTMLIFrameElement, page: string, model: string} | undefined} */
  #shown;
  /**
   * The view that the reader last chose, and in JSON what the shown page has made of it. A page may lack what was in
   * view, as that of a broken file does. The next page then gets the chosen view, unless the reader has moved on.
   * @type {{chosen: unknown, restored: string} | undefined}
   */
  #view;

  /** @param {(content: Window) => void} prepare is called for each page before it is shown */
  constructor(prepare) {
    this.#prepare = prepare;
    addEventListener("beforeprint", () => this.#layOutForPrint());
  }

  /**
   * Loads a page out of sight, and then puts it in the place of the last. Pages of the same model keep the view.
   * @param {string} page
   * @param {string} model
   * @param {AbortSignal} signal
   */
  async show(page, model, signal) {
    if (this.#shown?.page !== page || this.#shown.model !== model) {
      const frame = await this.#load(page);
      if (signal.aborted) discard(frame);
      signal.throwIfAborted();
      this.#carryView(frame, this.#shown?.model === model);
      const hadFocus = document.activeElement === this.#shown?.frame;
      if (this.#shown) discard(this.#shown.frame);
      frame.className = "";
      frame.inert = false;
      if (hadFocus) frame.contentWindow?.focus();
      this.#shown = { frame, page, model };
    }
    this.#main.classList.remove("stale");
  }

  /** Marks the page as out of date. */
  fade() {
    this.#main.classList.add("stale");
  }

  /**
   * Takes away the page of any other model.
   * @param {string} model
   */
  reserveFor(model) {
    if (!this.#shown || this.#shown.model === model) return;
    discard(this.#shown.frame);
    this.#shown = undefined;
  }

  focus() {
    (this.#shown?.frame.contentWindow ?? this.#main).focus();
  }

  get #isCurrent() {
    return !this.#main.classList.contains("stale");
  }

  /** Of a frame, a browser prints only what fits on one sheet. So the page stands in this document meanwhile. */
  #layOutForPrint() {
    const paper = [make("main", "", "There is no result to print, or it is out of date.")];
    if (this.#shown && this.#isCurrent) {
      const page = new DOMParser().parseFromString(this.#shown.page, "text/html");
      find("style", page).setAttribute("media", "print");
      paper.splice(0, 1, find("style", page), find("main", page));
    }
    document.body.append(...paper);
    addEventListener("afterprint", () => paper.forEach((part) => part.remove()), { once: true });
  }

  /**
   * The repair of an earlier version lacks what has been saved since.
   * @param {MouseEvent} event
   */
  #refuseOutdatedDownload(event) {
    if (!this.#isCurrent && /** @type {Element} */ (event.target).closest("a[download]")) event.preventDefault();
  }

  /** @param {string} page */
  async #load(page) {
    const frame = make("iframe", "loading");
    frame.title = "Result";
    frame.inert = true;
    frame.src = URL.createObjectURL(new Blob([page], { type: "text/html" }));
    await new Promise((resolve) => {
      frame.addEventListener("load", resolve, { once: true });
      this.#main.append(frame);
    });
    const content = /** @type {Window} */ (frame.contentWindow);
    content.addEventListener("click", (event) => this.#refuseOutdatedDownload(event));
    this.#prepare(content);
    return frame;
  }

  /**
   * @param {HTMLIFrameElement} next
   * @param {boolean} isSameModel
   */
  #carryView(next, isSameModel) {
    if (!isSameModel) {
      this.#view = undefined;
      return;
    }
    const current = viewOf(this.#shown?.frame)?.save();
    const hasMovedOn = current !== undefined && JSON.stringify(current) !== this.#view?.restored;
    const chosen = hasMovedOn ? structuredClone(current) : this.#view?.chosen;
    if (chosen !== undefined) viewOf(next)?.restore(chosen);
    this.#view = { chosen, restored: JSON.stringify(viewOf(next)?.save()) };
  }
}
