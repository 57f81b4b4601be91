// Reads pasted text into the shape that the editor expects. The service takes field names in any case and numbers as names,
// so the page does too. Everything else is left for the service to judge.

/** @import {Auction} from "./types.js" */
import { rules } from "./rules.js";

const edited = ["slots", "ads", "model", "allocator", "pricing", "id", "bid", "quality", "group", "advertiser", "continuation",
  "type", "window", "emptySlot", "matrix", "pairs", "groups", "default", "adAboveResult", "resultAboveAd", "resultAboveResult", "above", "below", "factor",
  "sameGroup", "columns", "from", "to", "organic", "reserve", "duration", "weight", "value", "tags", "rules", ...rules.map(rule => rule.name)];
const names = ["id", "group", "advertiser", "above", "below", "from", "to"];

/** @type {(value: unknown, field?: string) => unknown} */
function tidy(value, field = "") {
  if (Array.isArray(value)) return value.map(item => tidy(item));
  if (names.includes(field) && typeof value === "number") return String(value);
  if (["type", "emptySlot"].includes(field) && typeof value === "string") return value.trim().toLowerCase();
  if (value === null || typeof value !== "object" || field.toLowerCase() === "meta") return value;
  return Object.fromEntries(Object.entries(value).filter(([, item]) => item !== null).map(([written, item]) => {
    const name = edited.find(known => known.toLowerCase() === written.toLowerCase() && !(known !== written && known in value)) ?? written;
    return [name, tidy(item, name)];
  }));
}

/** @param {unknown} list */
const allObjects = list => Array.isArray(list) && list.every(item => item !== null && typeof item === "object");

/** Throws an error that says what is wrong. @param {string} text */
export function parseAuction(text) {
  const auction = /** @type {Auction} */ (tidy(JSON.parse(text.replace(/^\uFEFF/, ""))));
  if (!allObjects(auction?.ads)) throw new Error("An auction is an object with a list of ads.");
  if (!allObjects(auction.organic ?? []) || typeof (auction.rules ?? {}) !== "object")
    throw new Error("organic must be a list of objects, and rules an object.");
  const model = auction.model ?? {};
  if (typeof model !== "object" || ![model.matrix, model.pairs, model.groups].every(list => allObjects(list ?? [])))
    throw new Error("model must be an object, whose matrix is a list of rows and whose pairs and groups are lists of objects.");
  return auction;
}

/** @param {object} own @param {object} full @param {string[]} fields */
function takeMissing(own, full, fields) {
  const missing = fields.filter(name => Reflect.get(own, name) === undefined && name in full);
  for (const name of missing) Reflect.set(own, name, Reflect.get(full, name));
  return missing.length;
}

/** Takes what the server's model file adds to an auction, and says whether there was any. @param {Auction} auction @param {Auction} full */
export function fillIn(auction, full) {
  const fullItems = [...full.ads, ...full.organic ?? []];
  let taken = takeMissing(auction, full, ["slots", "model"]);
  if (auction.model && full.model) taken += takeMissing(auction.model, full.model, Object.keys(full.model));
  for (const [i, item] of [...auction.ads, ...auction.organic ?? []].entries())
    taken += takeMissing(item, fullItems[i], ["quality", "group", "continuation"]);
  return taken > 0;
}
