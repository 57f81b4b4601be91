// The ranked slate beside the best one.

/** @import {Auction, Explanation} from "./types.js" */
import { byId, html, money, number, percent, unitOf } from "./dom.js";
import { forgetGrids, isGrid, showGrid } from "./grid.js";

/** @param {Explanation} explanation @param {Auction} auction */
const slots = ({ outcome, ads }, auction) => outcome.slots.map(({ slot, ad, organic, clickRate = 0, price = 0 }) => {
  if (organic !== undefined)
    return html("li", { class: "organic" }, html("span", {}, `${slot}. ${organic}`), html("small", {}, percent(clickRate)));
  const own = ads.find(other => other.ad === ad), links = own?.links ?? [], last = links.at(-1);
  const link = slot === 1 ? [] : [html("span", { class: `link${last && last.factor < 0.7 ? " weak" : ""}` }, last && last.factor < 1 ? `↓ ${percent(last.factor)} passes` : "")];
  if (!own) return html("li", {}, ...link, html("div", { class: "slot empty" }, "left empty"));
  const attention = links.reduce((product, { factor }) => product * factor, own.prominence ?? 1);
  const card = html("button", { type: "button", class: "slot", "data-ad": own.ad, title: `${percent(attention)} of attention reaches slot ${slot}` },
    html("b", {}, outcome.organicValueLost === undefined ? own.ad : `${slot}. ${own.ad}`, html("span", {}, auction.ads.find(entered => entered.id === ad)?.group ?? "")),
    html("small", {}, `${percent(clickRate)} ${unitOf(auction) === "click" ? "click" : "see it"}, at ${money(price)} each`));
  card.style.setProperty("--attention", `${100 * attention}%`);
  return html("li", {}, ...link, card);
});

/** @param {string} name @param {string} meaning @param {number} ranked @param {number} best */
function change(name, meaning, ranked, best, lessIsBetter = false) {
  const share = best / ranked - 1, same = best === ranked || Math.abs(share) < 5e-4;
  const text = same ? "the same" : ranked > 0 ? `${share > 0 ? "+" : "−"}${(100 * Math.abs(share)).toFixed(1)}%` : `${best > ranked ? "+" : "−"}${number(Math.abs(best - ranked))}`;
  return html("div", {}, html("strong", {}, `${name} `, html("span", { class: same ? "" : best > ranked !== lessIsBetter ? "up" : "down" }, text)),
    html("span", { class: "hint" }, `${number(ranked)} → ${number(best)} a page: ${meaning}`));
}

/** @param {HTMLElement} list @param {Explanation} explanation @param {Auction} auction */
function showSlate(list, explanation, auction) {
  if (isGrid(auction)) showGrid(list, explanation, auction);
  else list.replaceChildren(...slots(explanation, auction));
}

/** @param {Auction} auction */
function otherAllocator({ slates, allocator = slates ? "listed" : "exact" }) {
  const message = `spillover run would use ${allocator}. This page shows rank and exact, under the auction's click model.`;
  return allocator === "exact" ? [] : [{ path: "allocator", message }];
}

/** @param {Auction} auction @param {Explanation} ranked @param {Explanation} best */
export function showSlates(auction, ranked, best) {
  const { optimal, truthful, welfare, revenue, score, organicValueLost, pricing } = best.outcome;
  const warnings = [...otherAllocator(auction), ...best.outcome.warnings ?? []];
  byId("warnings").replaceChildren(...warnings.map(({ path, message }) => html("li", {}, `${path}: ${message}`)));
  byId("warnings").hidden = warnings.length === 0;
  byId("summary").replaceChildren(change("Welfare", "clicks × bids", ranked.outcome.welfare, welfare), change("Revenue", "clicks × prices, at the same bids", ranked.outcome.revenue, revenue));
  if (score !== undefined)
    byId("summary").prepend(change("Score", "bids and the seller's own values", ranked.outcome.score ?? 0, score));
  if (organicValueLost !== undefined)
    byId("summary").append(change("Organic value lost", "what the ads cost the results", ranked.outcome.organicValueLost ?? 0, organicValueLost, true));
  forgetGrids();
  byId("slates").classList.toggle("grids", isGrid(auction));
  showSlate(byId("ranked"), ranked, auction);
  showSlate(byId("best"), best, auction);
  byId("ranked-note").textContent = "GSP prices, where a lie can pay";
  const shown = best.outcome.slots.flatMap(({ ad, price = 0 }) => ad === null ? [] : `${ad} at ${money(price)}`);
  byId("brief").textContent = `The best slate: ${shown.join(", ") || "no ads"}`;
  const prices = pricing !== "vcg" ? `${pricing === "gsp" ? "GSP" : "first"} prices, where a lie can pay` : `VCG prices, ${truthful ? "truthful" : "not proved truthful"}`;
  byId("best-note").textContent = `${optimal ? "Proved optimal" : "Best found in the time limit"}; ${prices}`;
}
