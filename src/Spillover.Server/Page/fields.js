// An input that changes one value of the auction, and shows the service's fault beside it.

/** @import {Entered, Fault} from "./types.js" */
import { byId, html } from "./dom.js";
import { markGiven } from "./given.js";

let fields = 0;

/** @type {Fault[]} */
let standing = [];

/**
 * @typedef {object} Cell
 * @property {Entered | undefined} value
 * @property {(value: Entered) => void} set
 * @property {() => string} path Where the service reports its faults.
 * @property {boolean} [isText] Whether what is typed stays text, even if it looks like a number.
 */

/** @typedef {"number" | "required" | "text" | "slots" | "names"} Kind */

/** A number with more digits than a double holds goes as text, so that none is lost. @param {string} text */
const asNumber = text => text !== "" && String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;

/** @param {string} text @param {Kind} kind */
function read(text, kind) {
  if (text === "") return kind === "required" ? "" : undefined;
  if (kind === "slots") return text.split(/[\s,;]+/).filter(Boolean).map(asNumber);
  if (kind === "names") return text.split(",").map(name => name.trim()).filter(Boolean);
  return kind === "text" ? text : asNumber(text);
}

/**
 * The cell of an object's field. Emptying it leaves the field out.
 * @param {object} owner @param {string} name @param {string} path @param {Kind} kind @returns {Cell}
 */
export function cellOf(owner, name, path, kind = "number") {
  const value = Reflect.get(owner, name);
  return {
    value: Array.isArray(value) ? value.join(", ") : value,
    set: typed => Reflect.set(owner, name, read(String(typed), kind)),
    path: () => path,
    isText: kind !== "number" && kind !== "required",
  };
}

/** An input with room for its error beside it. @param {string} label @param {Cell} cell */
export function field(label, cell, placeholder = "") {
  const error = html("span", { class: "error", id: `error-${++fields}` });
  const input = html("input", {
    inputmode: cell.isText ? "text" : "decimal",
    autocomplete: "off",
    "aria-label": label,
    "aria-describedby": error.id,
    "data-path": cell.path(),
    "data-placeholder": placeholder,
    placeholder,
  });
  input.value = String(cell.value ?? "");
  const fit = () => {
    input.style.setProperty("--lost", `${Math.min(100, Math.max(0, 130 * (1 - Number(input.value)))) || 0}%`);
    input.style.setProperty("--letters", String(Math.min(24, input.value.length)));
  };
  fit();
  input.addEventListener("input", () => {
    cell.set(cell.isText ? input.value.trim() : asNumber(input.value.trim()));
    input.dataset.path = cell.path();
    fit();
  });
  return [input, error];
}

/** An input under its label. @param {string} text @param {string} label @param {Cell} cell @param {string} placeholder */
export function labelled(text, label, cell, placeholder) {
  const [input, error] = field(label, cell, placeholder);
  input.id = `${error.id}-field`;
  return html("div", {}, html("label", { for: input.id }, text), input, error);
}

/** A box for a field that is true or left out. @param {string} text @param {object} owner @param {string} name */
export function checkbox(text, owner, name) {
  const box = html("input", { type: "checkbox" });
  box.checked = Reflect.get(owner, name) === true;
  box.addEventListener("input", () => Reflect.set(owner, name, box.checked || undefined));
  return html("label", { class: "switch" }, box, ` ${text}`);
}

/** @param {HTMLElement[]} headers @param {HTMLElement[]} rows @param {string} caption */
export const table = (headers, rows, caption) =>
  html("table", {}, html("caption", {}, caption), html("thead", {}, html("tr", {}, ...headers)), html("tbody", {}, ...rows));

/** @param {string} name */
export const header = name => html("th", { scope: "col" }, name);

const inputs = () => [...document.querySelectorAll("input")].filter(input => input.dataset.path !== undefined);

/** A list's field takes its items' faults. @param {HTMLElement} input @param {Fault} fault */
const hasFault = ({ dataset: { path } }, fault) => fault.path === path || fault.path.startsWith(`${path}[`);

/** @param {Fault} fault */
export const fieldOf = fault => inputs().find(input => hasFault(input, fault));

/** Shows each fault beside its field, and returns those that have none. Call it whenever fields are drawn. */
export function showFaults(faults = standing) {
  standing = faults;
  const left = new Set(faults);
  for (const input of inputs()) {
    const fault = faults.find(each => hasFault(input, each));
    input.setAttribute("aria-invalid", String(fault !== undefined));
    byId(input.getAttribute("aria-describedby") ?? "").textContent = fault?.message ?? "";
    if (fault) left.delete(fault);
  }
  markGiven();
  return [...left];
}
