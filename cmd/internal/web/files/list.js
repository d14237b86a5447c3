// The lists of models beside the result.
/** @import { Model } from "./types.js" */
import { find, make, write } from "./dom.js";

/** Each grade has its own sign as well as its colour. */
const signs = { passed: "✓", warned: "!", undecided: "?", failed: "✗", unusable: "⊘" };

/** A longer list does not fit on a laptop's screen. */
const longList = 12;

const filter = /** @type {HTMLInputElement} */ (find("#filter"));

export class List {
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();
  #list;

  /** @param {HTMLElement} section */
  constructor(section) {
    this.#list = find("ul", section);
    filter.addEventListener("input", () => this.#applyFilter());
  }

  /**
   * Keeps the rows that stay, so that the focus and the scrolling do too.
   * @param {Model[]} models
   * @param {string} open the id of the open model
   */
  show(models, open) {
    const rows = new Map(models.map((model) => [model.id, this.#rows.get(model.id) ?? newRow(model)]));
    for (const [id, row] of this.#rows) {
      if (!rows.has(id)) row.remove();
    }
    this.#rows = rows;
    let next = this.#list.firstElementChild;
    for (const model of models) {
      const row = /** @type {HTMLElement} */ (rows.get(model.id));
      fill(row, model, model.id === open);
      if (row === next) next = row.nextElementSibling;
      else this.#list.insertBefore(row, next);
    }
    if (models.length > longList) filter.hidden = false;
    this.#applyFilter();
  }

  #applyFilter() {
    const words = filter.value.toLowerCase().split(/\s+/);
    for (const row of this.#rows.values()) {
      const text = row.textContent.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
  }
}

/** @param {Model} model */
function newRow({ id, name }) {
  const start = name.lastIndexOf("/") + 1;
  const sign = make("span", "sign");
  sign.ariaHidden = "true";
  const label = make("span", "name", make("span", "folder", name.slice(0, start)), make("wbr", ""), name.slice(start));
  const link = make("a", "", sign, label, " ", make("span", "verdict"));
  link.href = `#${id}`;
  return make("li", "", link);
}

/**
 * @param {HTMLElement} row
 * @param {Model} model
 * @param {boolean} isOpen
 */
function fill(row, { verdict, remark }, isOpen) {
  const link = find("a", row);
  link.className = verdict?.grade ?? "";
  link.ariaCurrent = isOpen ? "page" : null;
  write(find(".sign", row), verdict ? signs[verdict.grade] : "·");
  write(find(".verdict", row), verdict?.status ?? remark ?? "checking…");
}
