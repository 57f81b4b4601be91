// The fields that change the auction: bids, the heat map of factors, the window and what an empty slot does.

/** @import {Auction, Entered, Fault, Model} from "./types.js" */
import { byId, html } from "./dom.js";

const mostAds = 200, mostCells = 16;
let fields = 0;

/**
 * @typedef {object} Cell
 * @property {Entered | undefined} value
 * @property {(value: Entered) => void} set
 * @property {() => string} path Where the service reports its faults.
 */

/** An input with room for its error beside it. @param {string} label @param {Cell} cell */
function field(label, cell, placeholder = "") {
  const error = html("span", { class: "error", id: `error-${++fields}` });
  const input = html("input", { inputmode: "decimal", autocomplete: "off", "aria-label": label, "aria-describedby": error.id, placeholder, "data-path": cell.path() });
  input.value = String(cell.value ?? "");
  const shade = () => input.style.setProperty("--lost", `${Math.min(100, Math.max(0, 130 * (1 - Number(input.value)))) || 0}%`);
  shade();
  input.addEventListener("input", () => {
    // A number with more digits than a double holds goes as text, so that none is lost.
    const text = input.value.trim();
    cell.set(text !== "" && String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text);
    input.dataset.path = cell.path();
    shade();
  });
  return [input, error];
}

/** @param {string[]} headers @param {HTMLElement[]} rows @param {string} caption */
const table = (headers, rows, caption) => html("table", {}, html("caption", {}, caption),
  html("thead", {}, html("tr", {}, ...headers.map(header => html("th", { scope: "col" }, header)))), html("tbody", {}, ...rows));

/** @param {number} shown @param {number} all */
const cut = (shown, all) => all > shown ? ` The first ${shown} of ${all} are here; the JSON has all.` : "";

/** @param {Auction} auction */
function bids({ ads }) {
  const rows = ads.slice(0, mostAds).map((ad, i) => html("tr", {},
    html("th", { scope: "row" }, html("button", { type: "button", class: "pick", "data-ad": ad.id }, String(ad.id))),
    html("td", {}, String(ad.group ?? "")),
    html("td", {}, ...field(`Bid of ${ad.id}`, { value: ad.bid, set: bid => { ad.bid = bid; }, path: () => `ads[${i}].bid` })),
    html("td", {}, ...field(`Quality of ${ad.id}`, { value: ad.quality, set: value => { ad.quality = value === "" ? undefined : value; }, path: () => `ads[${i}].quality` }))));
  return table(["Ad", "Group", "Bid", "Quality"], rows, `Bids are for a click. Quality is the chance of one, once seen.${cut(mostAds, ads.length)}`);
}

/** @param {Model} model @param {"pairs" | "groups"} list @param {string} above @param {string} below @param {Entered} otherwise @returns {Cell} */
function linkCell(model, list, above, below, otherwise) {
  const find = () => (model[list] ?? []).findIndex(link => link.above === above && link.below === below);
  return {
    value: model[list]?.[find()]?.factor ?? otherwise,
    set: factor => { const links = model[list] ??= []; links[find() < 0 ? links.length : find()] = { above, below, factor }; },
    path: () => `model.${list}[${find()}].factor`,
  };
}

/** The rows, columns and cells that suit the auction's model. @param {Auction} auction */
function factorGrid({ ads, model = {} }) {
  const ids = ads.map(ad => ad.id), groups = [...new Set(ads.flatMap(ad => ad.group ?? []))];
  /** @type {(caption: string, rows: string[], columns: string[], cell: (row: number, column: number) => Cell | null) => {caption: string, rows: string[], columns: string[], cell: typeof cell}} */
  const grid = (caption, rows, columns, cell) => ({ caption, rows, columns, cell });
  const { matrix } = model, usual = model.default ?? 1;
  if (model.type === "cascade")
    return grid("The share of readers who go on below each ad.", ids, ["Goes on"], i => ({ value: String(ads[i].continuation ?? ""), set: value => { ads[i].continuation = value; }, path: () => `ads[${i}].continuation` }));
  if (model.type === "slot-ad") {
    const lists = ads.map(ad => Array.isArray(ad.continuation) ? ad.continuation : []);
    return grid("The share of readers who go on below each ad, by its slot.", ids, (lists[0] ?? []).map((_, slot) => `Slot ${slot + 1}`), (i, slot) =>
      slot < lists[i].length ? { value: lists[i][slot], set: value => { lists[i][slot] = value; }, path: () => `ads[${i}].continuation[${slot}]` } : null);
  }
  if (model.type !== "ad-ad") return null;
  const caption = "From the row, above, to the column right below it. 1 takes nothing away.";
  if (matrix) return grid(caption, ids, ids, (a, b) => a === b || !matrix[a] ? null : { value: matrix[a][b], set: value => { matrix[a][b] = value; }, path: () => `model.matrix[${a}][${b}]` });
  if (groups.length > 0 && !model.pairs?.length) return grid(caption, groups, groups, (a, b) => linkCell(model, "groups", groups[a], groups[b], usual));
  return grid(caption, ids, ids, (a, b) => a === b ? null
    : linkCell(model, "pairs", ids[a], ids[b], model.groups?.find(link => link.above === ads[a].group && link.below === ads[b].group)?.factor ?? usual));
}

/** @param {Auction} auction */
function heatMap(auction) {
  const grid = factorGrid(auction);
  if (!grid) return html("p", { class: "hint" }, "This auction has no factors of its own, so only the slots and the rules matter here.");
  const columns = grid.columns.slice(0, mostCells).map(String);
  const rows = grid.rows.slice(0, mostCells).map((name, row) => html("tr", {}, html("th", { scope: "row" }, String(name)), ...columns.map((other, column) => {
    const cell = grid.cell(row, column);
    return html("td", {}, ...(cell ? field(`Factor from ${name} to ${other}`, cell) : []));
  })));
  return table(["", ...columns], rows, grid.caption + cut(mostCells, Math.max(grid.rows.length, grid.columns.length)));
}

/** @param {Auction} auction */
function settings(auction) {
  const { model } = auction;
  if (!model?.type || model.type === "position") return [];
  const [window, error] = field("Window", { value: model.window, set: value => { model.window = value === "" ? undefined : value; }, path: () => "model.window" }, "whole page");
  const empty = html("select", { id: "empty-slot" },
    ...[["blocks", "blocks attention"], ["neutral", "lets it pass"], ["resets", "restores it"]].map(([value, text]) => html("option", { value }, text)));
  empty.value = model.emptySlot ?? "blocks";
  empty.addEventListener("input", () => { model.emptySlot = empty.value; });
  window.id = "window";
  return [
    html("div", {}, html("label", { for: window.id }, "Window: links that count"), window, error),
    html("div", {}, html("label", { for: empty.id }, "An empty slot"), empty),
  ];
}

/** Builds fields that change the auction in place. Their input events bubble up. @param {Auction} auction */
export function showEditor(auction) {
  byId("bids").replaceChildren(bids(auction));
  byId("factors").replaceChildren(heatMap(auction));
  byId("settings").replaceChildren(...settings(auction));
}

/** Shows each fault beside its field, and returns those that have none. @param {Fault[]} faults */
export function showFaults(faults) {
  const left = new Map(faults.map(fault => [fault.path, fault]));
  for (const input of document.querySelectorAll("input[data-path]")) {
    const path = input.getAttribute("data-path") ?? "";
    input.setAttribute("aria-invalid", String(left.has(path)));
    byId(input.getAttribute("aria-describedby") ?? "").textContent = left.get(path)?.message ?? "";
    left.delete(path);
  }
  return [...left.values()];
}
