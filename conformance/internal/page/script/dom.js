// Helpers for the document.

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
function one(parent, selector) {
  return parent.querySelector(selector);
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
function all(parent, selector) {
  return /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);
}

/**
 * Finds the element in which an event happened.
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
function within(event, selector) {
  return /** @type {Element} */ (event.target).closest(selector);
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {string} [textContent]
 */
function make(tag, className, textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}

/**
 * Scrolls a list just enough to show an item. Unlike scrollIntoView, it leaves a page that embeds this one alone.
 * @param {HTMLElement} item
 * @param {HTMLElement} list
 * @param {number} [covered] The height of what sticks to the top of the list.
 */
function scrollWithin(item, list, covered = 0) {
  const margin = 8;
  const inner = item.getBoundingClientRect();
  const outer = list.getBoundingClientRect();
  const below = Math.max(0, inner.bottom + margin - outer.bottom);
  list.scrollTop += Math.min(below, inner.top - margin - covered - outer.top);
}

/** @param {KeyboardEvent} event */
function isBrowserShortcut(event) {
  return event.ctrlKey || event.metaKey || event.altKey;
}

function prefersStillness() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}
