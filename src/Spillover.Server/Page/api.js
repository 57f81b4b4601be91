// Calls to the service. The key stays in memory, and is gone with the tab.

/** @import {Auction, Explanation, Fault, Outcome} from "./types.js" */

let key = "";

export class Refusal extends Error {
  /** @param {number} status @param {{detail?: string, errors?: Fault[]}} problem */
  constructor(status, problem) {
    super(problem.detail ?? `The server answered ${status}.`);
    this.status = status;
    this.faults = problem.errors ?? [];
  }
}

/** @param {string} value */
export function useKey(value) {
  key = value.trim();
}

/** @param {string} path @param {string | Blob} body @param {AbortSignal} signal */
async function post(path, body, signal) {
  const headers = { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(path, { method: "POST", body, headers, signal });
  if (!response.ok) throw new Refusal(response.status, await response.json().catch(() => ({})));
  return response.text();
}

/** @type {(auction: Auction, signal: AbortSignal, ad?: string) => Promise<Explanation>} */
export const explain = async (auction, signal, ad) =>
  JSON.parse(await post(`v1/explain${ad === undefined ? "" : `?${new URLSearchParams({ ad })}`}`, JSON.stringify(auction), signal));

/** A number with more digits than a double holds stays text, which the service reads as that number. @param {string} text @returns {Auction} */
const parseAuction = text => JSON.parse(text, /** @type {(name: string, value: unknown, context?: {source?: string}) => unknown} */ (_, value, context) =>
  typeof value === "number" && (context?.source?.length ?? 0) > 15 && context?.source !== String(value) ? context?.source : value);

/** The service reads all text, so that the page takes just what the command does. @type {(text: string | Blob, signal: AbortSignal) => Promise<Auction>} */
export const read = async (text, signal) => parseAuction(await post("v1/complete?asRead=true", text, signal));

/** @type {(auction: Auction, signal: AbortSignal) => Promise<Auction>} */
export const complete = async (auction, signal) => parseAuction(await post("v1/complete", JSON.stringify(auction), signal));

/** @type {(auctions: Auction[], signal: AbortSignal) => Promise<Outcome[]>} */
export const runAll = async (auctions, signal) =>
  (await post("v1/auctions/batch?prices=now", auctions.map(auction => JSON.stringify(auction)).join("\n"), signal)).split("\n").filter(Boolean).map(line => JSON.parse(line));
