// What the server's model file gives an auction, and the marks on the fields that hold it.

/** @import {Auction} from "./types.js" */
import { byId } from "./dom.js";

const parts = /** @type {const} */ (["slots", "ads", "organic", "model", "rules", "calibrated"]);

/** The paths of values that came from the file and have not been changed since. @type {Set<string>} */
let given = new Set();

/** Every value that the engine last used, by its path. @type {Map<string, string>} */
let used = new Map();

/** A list of plain values counts as one. @param {unknown} value @param {string} path @returns {[string, string][]} */
function leaves(value, path) {
  if (value === undefined) return [];
  if (value === null || typeof value !== "object") return [[path, String(value)]];
  if (!Array.isArray(value)) return Object.entries(value).flatMap(([name, item]) => leaves(item, `${path}.${name}`));
  const whole = value.length > 0 && typeof value[0] !== "object" ? leaves(value.join(", "), path) : [];
  return [...whole, ...value.flatMap((item, i) => leaves(item, `${path}[${i}]`))];
}

/** @param {Auction} auction */
const valuesOf = auction => new Map(parts.flatMap(part => leaves(auction[part], part)));

export function forgetGiven() {
  given = new Set();
  used = new Map();
}

/** The auction with what the file gives, or undefined if that is nothing. @param {Auction} own @param {Auction} full @returns {Auction | undefined} */
export function withGiven(own, full) {
  const before = valuesOf(own);
  given = new Set([...valuesOf(full)].filter(([path, value]) => before.get(path) !== value).map(([path]) => path));
  return given.size === 0 ? undefined : { ...own, ...Object.fromEntries(parts.map(part => [part, full[part]])) };
}

/** @param {Auction} full */
export function noteUsed(full) {
  used = full.modelHash === undefined ? new Map() : valuesOf(full);
}

/** @param {string} path */
export function noteChanged(path) {
  given.delete(path);
}

/** An empty field shows what the file puts there. A factor that no list names is the model's default. */
export function markGiven() {
  for (const input of document.querySelectorAll("input[data-path]")) {
    if (!(input instanceof HTMLInputElement)) continue;
    const path = input.dataset.path ?? "";
    const fallback = input.value === "" ? used.get(path) : undefined;
    const isGiven = fallback !== undefined || given.has(path.includes("[-1]") ? "model.default" : path);
    input.placeholder = fallback ?? (input.dataset.placeholder ?? "");
    input.classList.toggle("given", isGiven);
    input.title = isGiven ? "From the server's model file" : "";
  }
  byId("given-note").hidden = document.querySelector("input.given") === null;
}
