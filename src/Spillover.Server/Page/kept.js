// What the tab keeps over a reload, or a visit to another page.

/** @typedef {{example: string, auction?: string, draft?: string}} Kept */

/** @returns {Kept | undefined} */
export function recall() {
  try {
    return JSON.parse(sessionStorage.getItem("spillover") ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** @param {Kept} kept */
export function keep(kept) {
  try {
    sessionStorage.setItem("spillover", JSON.stringify(kept));
  } catch {
    // The browser has no room, or allows no storage. Only a reload is the worse for that.
  }
}
