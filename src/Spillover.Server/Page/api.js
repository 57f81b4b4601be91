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

/** @param {string} path @param {string} body @param {AbortSignal} signal */
async function post(path, body, signal) {
  const headers = { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(path, { method: "POST", body, headers, signal });
  if (!response.ok) throw new Refusal(response.status, await response.json().catch(() => ({})));
  return response.text();
}

/** @type {(auction: Auction, signal: AbortSignal, ad?: string) => Promise<Explanation>} */
export const explain = async (auction, signal, ad) =>
  JSON.parse(await post(`v1/explain${ad === undefined ? "" : `?${new URLSearchParams({ ad })}`}`, JSON.stringify(auction), signal));

/** @type {(auction: Auction, signal: AbortSignal) => Promise<Auction>} */
export const complete = async (auction, signal) => JSON.parse(await post("v1/complete", JSON.stringify(auction), signal));

/** @type {(auctions: Auction[], signal: AbortSignal) => Promise<Outcome[]>} */
export const runAll = async (auctions, signal) =>
  (await post("v1/auctions/batch?prices=now", auctions.map(auction => JSON.stringify(auction)).join("\n"), signal)).split("\n").filter(Boolean).map(line => JSON.parse(line));
