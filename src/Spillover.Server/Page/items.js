// The tables of ads and of organic results. The ads can be searched and sorted, which changes only what is on the screen.

/** @import {Ad, Auction} from "./types.js" */
/** @import {Kind} from "./fields.js" */
import { byId, fieldById, html, unitOf } from "./dom.js";
import { cellOf, field, header, showFaults, table } from "./fields.js";

const mostRows = 200;

/** @type {[name: keyof Ad, title: string, kind: Kind][]} */
const columns = [
  ["bid", "Bid", "required"],
  ["quality", "Quality", "number"],
  ["reserve", "Reserve", "number"],
  ["duration", "Duration", "number"],
  ["group", "Group", "text"],
  ["advertiser", "Advertiser", "text"],
  ["weight", "Weight", "number"],
  ["value", "Value", "number"],
  ["slots", "Slots", "slots"],
  ["tags", "Tags", "names"],
];

/** @type {{name: keyof Ad, sign: number} | undefined} */
let order;

/** Numbers go by size, names by the alphabet, and empty fields last. @param {Ad} a @param {Ad} b */
function compare(a, b) {
  if (!order) return 0;
  const [left, right] = [a[order.name], b[order.name]];
  if (left === undefined || right === undefined) return Number(left === undefined) - Number(right === undefined);
  const difference = Number(left) - Number(right);
  return order.sign * (Number.isNaN(difference) ? String(left).localeCompare(String(right), "en", { numeric: true }) : difference);
}

/** @param {Auction} auction @param {keyof Ad} name @param {string} title @param {number} firstSign */
function sortingHeader(auction, name, title, firstSign) {
  const sign = order?.name === name ? order.sign : 0;
  const button = html("button", { type: "button", class: "sort", id: `sort-${name}` }, title + (sign > 0 ? " ↑" : sign < 0 ? " ↓" : ""));
  button.addEventListener("click", () => {
    order = { name, sign: -sign || firstSign };
    showAds(auction);
    byId(button.id).focus();
  });
  return html("th", { scope: "col", "aria-sort": sign > 0 ? "ascending" : sign < 0 ? "descending" : "none" }, button);
}

/** @param {{id: string}} item @param {string} path @param {typeof columns} shown */
const cells = (item, path, shown) =>
  shown.map(([name, title, kind]) => html("td", {}, ...field(`${title} of ${item.id}`, cellOf(item, name, `${path}.${name}`, kind))));

/** @param {Auction} auction */
export function showAds(auction) {
  const { ads } = auction;
  const wanted = fieldById("find").value.trim().toLowerCase();
  const matches = [...ads.entries()]
    .filter(([, ad]) => [ad.id, ad.group, ad.advertiser, ad.tags].join("\n").toLowerCase().includes(wanted))
    .sort(([, a], [, b]) => compare(a, b));
  const shown = columns.filter(([name], place) => place === 0 || fieldById("all-fields").checked || ads.some(ad => ad[name] !== undefined));
  const picked = byId("bids").querySelector("[aria-pressed=true]")?.getAttribute("data-ad");
  const rows = matches.slice(0, mostRows).map(([i, ad]) => {
    const pick = html("button", { type: "button", class: "pick", "data-ad": ad.id, "aria-pressed": String(ad.id === picked) }, String(ad.id));
    return html("tr", {}, html("th", { scope: "row" }, pick), ...cells(ad, `ads[${i}]`, shown));
  });
  const headers = shown.map(([name, title, kind]) => sortingHeader(auction, name, title, kind === "text" ? 1 : -1));
  const count = rows.length < ads.length ? ` ${rows.length} of ${ads.length} ads are shown.` : "";
  const caption = `${unitOf(auction) === "click" ? "Bids are for a click. Quality is the chance of one, once seen." : "Bids are for a view, since no ad has a quality."}${count}`;
  byId("bids").replaceChildren(table([sortingHeader(auction, "id", "Ad", 1), ...headers], rows, caption));
  showFaults();
}

/** @param {Auction} auction */
export function showResults({ organic = [] }) {
  const shown = columns.filter(([name]) => ["quality", "group", "value"].includes(name));
  const rows = organic.slice(0, mostRows).map((result, i) =>
    html("tr", {}, html("th", { scope: "row" }, String(result.id)), ...cells(result, `organic[${i}]`, shown)));
  const headers = ["Result", ...shown.map(([, title]) => title)].map(header);
  byId("results").replaceChildren(table(headers, rows, "They keep this order. Value is what a click on one is worth to the seller."));
  byId("results-part").hidden = rows.length === 0;
}

/** Forgets the search and the order of the last auction. */
export function resetView() {
  order = undefined;
  fieldById("find").value = "";
}
