// A slate of the neighbours model, drawn as the grid that it is, and a picked tile's effects on those around it.

/** @import {AdExplanation, Auction, Explanation, NeighbourEffect, Placement} from "./types.js" */
import { html, money, percent } from "./dom.js";

/** What each drawn grid shows. @type {Map<HTMLElement, Explanation>} */
const drawn = new Map();

/** @param {number} factor */
const change = factor => `${factor < 1 ? "−" : "+"}${percent(Math.abs(factor - 1))}`;

/** @param {AdExplanation} ad */
function adTile(ad) {
  const attention = (ad.neighbours ?? []).reduce((product, { factor }) => product * factor, ad.prominence ?? 1);
  const title = `${percent(attention)} of attention reaches slot ${ad.slot}`;
  const tile = html("button", { type: "button", class: "slot", "data-ad": ad.ad, title },
    html("b", {}, ad.ad),
    html("small", {}, `${percent(ad.clickRate ?? 0)} at ${money(ad.price ?? 0)}`));
  tile.style.setProperty("--attention", `${Math.min(100, 100 * attention)}%`);
  return tile;
}

/** @param {Placement} placement @param {AdExplanation[]} ads */
function tile({ slot, organic, clickRate = 0 }, ads) {
  const ad = ads.find(each => each.slot === slot);
  const content =
    ad ? adTile(ad)
    : organic === undefined ? html("div", { class: "slot empty" }, "left empty")
    : html("div", { class: "result" }, html("span", {}, organic), html("small", {}, percent(clickRate)));
  return html("li", {}, content, html("small", { class: "effect" }));
}

/** @param {Auction} auction */
export const isGrid = auction => auction.model?.type === "neighbours";

/** @param {HTMLElement} list @param {Explanation} explanation @param {Auction} auction */
export function showGrid(list, explanation, auction) {
  list.style.setProperty("--columns", String(Math.min(Number(auction.model?.columns ?? 1), explanation.outcome.slots.length)));
  list.replaceChildren(...explanation.outcome.slots.map(placement => tile(placement, explanation.ads)));
  drawn.set(list, explanation);
}

export function forgetGrids() {
  drawn.clear();
}

/** Writes under each tile what the picked ad does to its clicks. @param {string | undefined} picked */
export function markEffects(picked) {
  for (const [list, { ads }] of drawn) {
    const effects = ads.find(ad => ad.ad === picked)?.affects ?? [];
    for (const [place, label] of [...list.querySelectorAll(".effect")].entries()) {
      const factor = effects.find(effect => effect.slot === place + 1)?.factor ?? 1;
      label.textContent = factor === 1 ? "" : `${change(factor)} clicks`;
      label.className = `effect${factor < 1 ? " down" : factor > 1 ? " up" : ""}`;
    }
  }
}

/** @param {NeighbourEffect} effect */
export const describeEffect = ({ slot, id, factor }) =>
  `It ${factor < 1 ? "lowers" : "raises"} the clicks of ${id} in slot ${slot} by ${percent(Math.abs(factor - 1))}.`;
