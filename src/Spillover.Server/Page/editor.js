// The fields that change the page itself: the rules, the heat map of factors, and the model's settings.

/** @import {Ad, Auction, Entered, Link, Model} from "./types.js" */
/** @import {Cell} from "./fields.js" */
import { byId, html } from "./dom.js";
import { cellOf, checkbox, field, header, labelled, showFaults, table } from "./fields.js";
import { isGrid } from "./grid.js";
import { showAds, showResults } from "./items.js";
import { rules } from "./rules.js";

const mostCells = 16;

/** @param {Auction} auction */
function ruleFields(auction) {
  const given = auction.rules ??= {};
  return [
    labelled("Reserve", "Reserve", cellOf(auction, "reserve", "reserve"), "0"),
    ...rules.map(({ name, label, form }) => form === "true|false"
      ? checkbox(label, given, name)
      : labelled(label, label, cellOf(given, name, `rules.${name}`, form === "slots" ? form : undefined), "any")),
  ];
}

/** @param {Link[] | undefined} links @param {string | undefined} above @param {string | undefined} below */
const placeOf = (links, above, below) => (links ?? []).findIndex(link => (link.above ?? link.from) === above && (link.below ?? link.to) === below);

/** @param {Model} model @param {"pairs" | "groups"} list @param {string} above @param {string} below @param {Entered} otherwise @returns {Cell} */
function linkCell(model, list, above, below, otherwise) {
  const find = () => placeOf(model[list], above, below);
  const ends = model.type === "neighbours" ? { from: above, to: below } : { above, below };
  return {
    value: model[list]?.[find()]?.factor ?? otherwise,
    set: factor => { const links = model[list] ??= []; links[find() < 0 ? links.length : find()] = { ...ends, factor }; },
    path: () => `model.${list}[${find()}].factor`,
  };
}

/** The rows, columns and cells that suit the auction's model. @param {Auction} auction */
function factorGrid({ ads: paid, organic = [], model = {} }) {
  /** @type {Omit<Ad, "bid">[]} */
  const ads = [...paid, ...organic];
  /** @param {number} i */
  const path = i => i < paid.length ? `ads[${i}]` : `organic[${i - paid.length}]`;
  const ids = ads.map(ad => ad.id);
  /** @type {(caption: string, rows: string[], columns: string[], cell: (row: number, column: number) => Cell | null) => {caption: string, rows: string[], columns: string[], cell: typeof cell}} */
  const grid = (caption, rows, columns, cell) => ({ caption, rows, columns, cell });
  const { matrix } = model, defaults = [[model.default, model.adAboveResult], [model.resultAboveAd, model.resultAboveResult]];
  /** The link of two ads or results that no pair or group gives. @param {number} a @param {number} b */
  const usual = (a, b) => (ads[a].group !== undefined && ads[a].group === ads[b].group ? model.sameGroup : undefined)
    ?? defaults[Number(a >= paid.length)][Number(b >= paid.length)] ?? model.default ?? 1;
  // A group's results get a row of their own where their links can differ from its ads'.
  const hasResultLinks = defaults.flat().slice(1).some(link => link !== undefined);
  const kinds = ads.map(({ group }, i) => group !== undefined && hasResultLinks && i >= paid.length ? `${group} (results)` : group);
  const groups = [...new Set(kinds.flatMap(kind => kind ?? []))];
  /** @param {number} row */
  const firstOf = row => kinds.indexOf(groups[row]);
  /** @param {number} row */
  const groupOf = row => ads[firstOf(row)].group ?? "";
  if (model.type === "cascade")
    return grid("The share of readers who go on below each ad.", ids, ["Goes on"], i => ({ value: String(ads[i].continuation ?? ""), set: value => { ads[i].continuation = value; }, path: () => `${path(i)}.continuation` }));
  if (model.type === "slot-ad") {
    const lists = ads.map(ad => Array.isArray(ad.continuation) ? ad.continuation : []);
    return grid("The share of readers who go on below each ad, by its slot.", ids, (lists[0] ?? []).map((_, slot) => `Slot ${slot + 1}`), (i, slot) =>
      slot < lists[i].length ? { value: lists[i][slot], set: value => { lists[i][slot] = value; }, path: () => `${path(i)}.continuation[${slot}]` } : null);
  }
  if (model.type !== "ad-ad" && model.type !== "neighbours") return null;
  const caption = model.type === "neighbours"
    ? "What the row does to the clicks of the column, on any side. Under 1 it takes clicks, and over 1 it gives them."
    : "From the row, above, to the column right below it. 1 takes nothing away.";
  if (matrix) return grid(caption, ids, ids, (a, b) => a === b || !matrix[a] ? null : { value: matrix[a][b], set: value => { matrix[a][b] = value; }, path: () => `model.matrix[${a}][${b}]` });
  if (groups.length > 0 && !model.pairs?.length) return grid(caption, groups, groups, (a, b) => linkCell(model, "groups", groupOf(a), groupOf(b), usual(firstOf(a), firstOf(b))));
  return grid(caption, ids, ids, (a, b) => a === b ? null
    : linkCell(model, "pairs", ids[a], ids[b], model.groups?.[placeOf(model.groups, ads[a].group, ads[b].group)]?.factor ?? usual(a, b)));
}

/** @param {Auction} auction */
function heatMap(auction) {
  const grid = factorGrid(auction);
  if (!grid) return html("p", { class: "hint" }, "In the position model, all attention passes down. Only the slots and the rules matter.");
  const columns = grid.columns.slice(0, mostCells).map(String);
  const rows = grid.rows.slice(0, mostCells).map((name, row) => html("tr", {}, html("th", { scope: "row" }, String(name)), ...columns.map((other, column) => {
    const cell = grid.cell(row, column);
    return html("td", {}, ...(cell ? field(`Factor from ${name} to ${other}`, cell) : []));
  })));
  const all = Math.max(grid.rows.length, grid.columns.length);
  const cut = all > mostCells ? ` The first ${mostCells} of ${all} are here; the JSON has all.` : "";
  return table(["", ...columns].map(header), rows, grid.caption + cut);
}

/** @param {Model} model */
const resultLinks = model => [["adAboveResult", "An ad above a result"], ["resultAboveAd", "A result above an ad"], ["resultAboveResult", "A result above a result"]]
  .map(([name, label]) => labelled(label, label, cellOf(model, name, `model.${name}`), "as two ads"));

/** @param {Auction} auction */
function settings(auction) {
  const { model } = auction;
  if (!model?.type || model.type === "position") return [];
  if (isGrid(auction)) return [labelled("Tiles in a row", "Tiles in a row", cellOf(model, "columns", "model.columns"), "1")];
  const empty = html("select", { id: "empty-slot" },
    ...[["blocks", "blocks attention"], ["neutral", "lets it pass"], ["resets", "restores it"]].map(([value, text]) => html("option", { value }, text)));
  empty.value = model.emptySlot ?? "blocks";
  empty.addEventListener("input", () => { model.emptySlot = empty.value; });
  return [
    labelled("Window: links that count", "Window", cellOf(model, "window", "model.window"), "all"),
    html("div", {}, html("label", { for: empty.id }, "An empty slot"), empty),
    ...model.type === "ad-ad" && !model.matrix && auction.organic?.length ? resultLinks(model) : [],
  ];
}

/** @param {Auction} auction */
export function showFactors(auction) {
  byId("factors-title").textContent = isGrid(auction) ? "Effects on neighbours" : "Attention that passes down";
  byId("factors").replaceChildren(heatMap(auction));
  showFaults();
}

/** Builds fields that change the auction in place. Their input events bubble up. @param {Auction} auction */
export function showEditor(auction) {
  showAds(auction);
  showResults(auction);
  byId("rules").replaceChildren(...ruleFields(auction));
  byId("settings").replaceChildren(...settings(auction));
  showFactors(auction);
}
