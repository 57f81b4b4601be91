// Why one ad won or lost, and what other bids would bring it.

/** @import {AdExplanation, Auction, Outcome} from "./types.js" */
import { explain, runAll } from "./api.js";
import { byId, html, money, number, percent, svg, unitOf } from "./dom.js";
import { describeEffect } from "./grid.js";

/** @typedef {{bid: number, rate: number, utility: number}} Point */

/** @type {Record<string, (others: string, ad: AdExplanation) => string>} */
const reasons = {
  belowReserve: (_, ad) => `Its bid is below its reserve of ${money(ad.reserve)}.`,
  organic: others => `It isn't worth the organic clicks that it would take in the place of ${others}.`,
  noClicks: () => "No slot would give it clicks.",
  outbid: () => "It was outbid: no slate that gives it clicks is worth more.",
};

/** Among organic results, only the ads are named. @param {(string | null)[]} slots @param {Outcome} outcome */
function describe(slots, outcome) {
  if (outcome.organicValueLost === undefined) return slots.map(id => id ?? "a gap").join(", ");
  return slots.flatMap((id, slot) => id === null ? [] : `${id} in slot ${slot + 1}`).join(", ") || "one without ads";
}

/** Its advertiser, if that has other ads too. A price comes from lowering all their bids together. @param {AdExplanation} ad @param {Auction} auction */
function ownerOfSeveral(ad, { ads }) {
  const owner = ads.find(other => other.id === ad.ad)?.advertiser;
  return ads.filter(other => other.advertiser === owner).length > 1 ? owner : undefined;
}

/** @param {AdExplanation} ad @param {Outcome} outcome @param {Auction} auction */
function whyThatPrice(ad, outcome, auction) {
  const { pivot } = ad, owner = ownerOfSeveral(ad, auction);
  if (outcome.pricing === "first-price") return "its bid";
  if (!pivot) return "its reserve";
  const slate = describe(pivot.slots, outcome);
  if (outcome.timedOut) return `which comes from the best slate that was found in time with lower bids: ${slate}`;
  if (outcome.pricing === "gsp") {
    const lower = owner === undefined ? "just under that bid" : `with all of ${owner}'s bids lowered together, to just under its prices`;
    return `the least that keeps this slate: ${lower}, a better one is ${slate}`;
  }
  const worth = `worth ${number(pivot.score ?? pivot.welfare)} instead of ${number(outcome.score ?? outcome.welfare)}`;
  const cost = owner === undefined
    ? "what its bid costs the others: had it bid only the reserve"
    : `its share of what ${owner}'s bids cost the others: had all of ${owner}'s ads bid only their reserves`;
  return `which covers ${cost}, the slate would be ${slate}, ${worth}`;
}

/** @param {{factor: number}} effect */
const hasEffect = ({ factor }) => factor !== 1;

/** @param {AdExplanation} ad @param {Outcome} outcome @param {Auction} auction */
function* sentences(ad, outcome, auction) {
  if (ad.slot) {
    const links = (ad.links ?? []).map(link => ` × ${number(link.factor)} (${link.above ?? "gap"} above ${link.below ?? "gap"})`).join("");
    const neighbours = (ad.neighbours ?? []).filter(hasEffect).map(({ slot, id, factor }) => ` × ${number(factor)} (${id} in slot ${slot})`).join("");
    yield `Click rate ${percent(ad.clickRate ?? 0)} = quality ${number(ad.quality)} × prominence ${number(ad.prominence ?? 1)}${links}${neighbours}.`;
    yield* (ad.affects ?? []).filter(hasEffect).map(describeEffect);
    yield `It bid ${money(ad.bid)} and pays ${money(ad.price ?? 0)} a ${unitOf(auction)}, ${whyThatPrice(ad, outcome, auction)}.`;
  }
  yield* ad.reasons.map(({ kind, against, text }) => text ?? reasons[kind]?.(against.join(", "), ad) ?? kind);
  if (ad.threshold)
    yield ad.threshold.timedOut ? "Time ran out before its least winning bid was found." : ad.threshold.bid === null ? "No bid would get it clicks." : `It would get clicks from a bid of ${money(ad.threshold.bid)}.`;
}

/** Runs the auction at other bids, closer together where the click rate steps. @param {Auction} auction @param {AdExplanation} ad @param {AbortSignal} signal */
async function sweep(auction, ad, signal) {
  const top = Math.min(1e9, Math.max(2 * ad.bid, 1.5 * (ad.threshold?.bid ?? 0), 1.5 * ad.reserve) || 1);
  const owner = auction.ads.find(other => other.id === ad.ad)?.advertiser;
  const values = new Map(auction.ads.filter(other => other.id === ad.ad || (owner !== undefined && other.advertiser === owner)).map(other => [other.id, Number(other.bid)]));
  /** @type {Point[]} */
  let points = [];
  for (let round = 0, bids = Array.from({ length: 21 }, (_, i) => top * i / 20); round < 4 && bids.length > 0; round++) {
    const outcomes = await runAll(bids.map(bid => ({ ...auction, ads: auction.ads.map(other => other.id === ad.ad ? { ...other, bid: Number(bid.toPrecision(9)) } : other) })), signal);
    points = [...points, ...outcomes.flatMap(({ slots, timedOut, explored }, i) => !slots || timedOut || explored ? [] : {
      bid: bids[i],
      rate: slots.find(slot => slot.ad === ad.ad)?.clickRate ?? 0,
      utility: slots.reduce((sum, { ad: id, clickRate = 0, price = 0 }) => sum + (id !== null && values.has(id) ? clickRate * ((values.get(id) ?? 0) - price) : 0), 0),
    })].sort((a, b) => a.bid - b.bid);
    bids = points.flatMap((point, i) => i > 0 && point.rate !== points[i - 1].rate ? (point.bid + points[i - 1].bid) / 2 : []);
  }
  return { points, top };
}

/** @param {string} title @param {[number, number][]} points @param {number} top @param {number} bid @param {(value: number) => string} write */
function plot(title, points, top, bid, write) {
  const heights = points.map(([, y]) => y), low = Math.min(0, ...heights), high = Math.max(0, ...heights) || (low < 0 ? 0 : 1);
  /** @param {number} value */
  const x = value => 56 + 250 * value / top;
  /** @param {number} value */
  const y = value => 128 - 108 * (value - low) / (high - low);
  const steps = points.map(([at, height], i) => i === 0 ? `M${x(at)} ${y(height)}` : `H${x(at)}V${y(height)}`).join("");
  return html("figure", {}, html("figcaption", {}, title), svg("svg", { viewBox: "0 0 330 152", role: "img", "aria-label": `${title}: from ${write(low)} to ${write(Math.max(...heights))}, over bids from 0 to ${number(top)}` },
    ...[...new Set([0, high, ...(y(low) - y(0) > 12 ? [low] : [])])].filter(level => level === 0 || Math.abs(y(level) - y(0)) > 12).flatMap(level => [
      svg("line", { class: "axis", x1: x(0), x2: x(top), y1: y(level), y2: y(level) }),
      svg("text", { x: x(0) - 6, y: y(level) + 4, "text-anchor": "end" }, write(level))]),
    ...[0, top / 2, top].map(at => svg("text", { x: x(at), y: 146, "text-anchor": "middle" }, number(at, 3))),
    svg("line", { class: "bid", x1: x(bid), x2: x(bid), y1: 16, y2: 130 }),
    svg("text", { x: x(bid), y: 11, "text-anchor": "middle" }, "its bid"),
    svg("path", { class: "curve", d: steps })));
}

/** @param {Auction} auction @param {string | undefined} id @param {AbortSignal} signal */
export async function showDetail(auction, id, signal) {
  if (id === undefined) {
    byId("detail-title").textContent = "This auction has no ads";
    for (const part of ["reasons", "plots"]) byId(part).replaceChildren();
    return;
  }
  const { outcome, ads: [ad] } = await explain(auction, signal, id);
  byId("detail-title").textContent = ad.slot ? `Why ${id} is in slot ${ad.slot} of the best slate` : `Why ${id} is not in the best slate`;
  byId("reasons").replaceChildren(...[...sentences(ad, outcome, auction)].map(sentence => html("p", {}, sentence)));
  byId("plots").classList.add("stale");
  const { points, top } = await sweep(auction, ad, signal);
  byId("plots").classList.remove("stale");
  byId("plots").replaceChildren(...points.length < 2 ? [html("p", { class: "hint" }, "The time limit is too short to plot other bids.")] : [
    plot("Click rate at other bids", points.map(point => [point.bid, point.rate]), top, ad.bid, percent),
    plot(`Utility at other bids, if a ${unitOf(auction)} is worth ${money(ad.bid)}`, points.map(point => [point.bid, point.utility]), top, ad.bid, value => number(value, 2)),
  ]);
}
