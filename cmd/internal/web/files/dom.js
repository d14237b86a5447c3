// Helpers for the document. Users' text reaches it only as text nodes and attribute values.

/**
 * Finds an element that is known to be there.
 * @param {string} selector
 * @param {ParentNode} [within]
 */
export const find = (selector, within = document) => /** @type {HTMLElement} */ (within.querySelector(selector));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * Leaves an equal text alone, which a screen reader would otherwise read out again.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Shows what went wrong, or with "" takes that away.
 * @param {unknown} problem
 */
export function notify(problem) {
  const notice = find("#notice");
  notice.hidden = problem === "";
  write(notice, problem instanceof Error ? problem.message : String(problem));
}
