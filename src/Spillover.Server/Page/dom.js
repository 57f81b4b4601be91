// Building elements and writing numbers. Text only ever enters the page as text nodes and attribute values.

/** @typedef {Node | string} Child */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
export const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const fieldById = id => /** @type {HTMLInputElement} */ (byId(id));

/** @param {number} value */
export const number = (value, digits = 4) => value.toLocaleString("en", { maximumSignificantDigits: digits });

/** Every digit, in a form that a field takes. @param {number} amount */
export const money = amount => amount.toLocaleString("en", { maximumFractionDigits: 20, useGrouping: false });

/** Without qualities, bids are for a view. @param {{ads: {quality?: unknown}[]}} auction */
export const unitOf = ({ ads }) => ads.some(ad => ad.quality !== undefined) ? "click" : "view";

/** @param {number} share */
export const percent = share => `${number(100 * share, 3)}%`;
