// Holds the auction, and runs it again whenever it changes.

/** @import {Auction} from "./types.js" */
import { Refusal, complete, explain, useKey } from "./api.js";
import { showDetail } from "./detail.js";
import { byId, fieldById } from "./dom.js";
import { showEditor, showFactors } from "./editor.js";
import { showFaults } from "./fields.js";
import { markEffects } from "./grid.js";
import { resetView, showAds } from "./items.js";
import { fillIn, parseAuction } from "./parse.js";
import { showSlates } from "./slates.js";

/** @type {Auction} */
let auction = { ads: [] };
/** @type {string | undefined} */
let picked;
let latest = new AbortController(), typing = 0;

// Whether the values of the server's model file are in the auction yet.
let isFilledIn = false;

/** A copy, since the fields may change the auction while it runs. @param {string} allocator @param {string} pricing */
const under = (allocator, pricing) => ({ ...structuredClone(auction), allocator, pricing });

/** @param {unknown} error */
function report(error) {
  const refusal = error instanceof Refusal ? error : undefined;
  const elsewhere = showFaults(refusal?.faults ?? []).map(({ path, message }) => path ? `${path}: ${message}` : message).join("\n");
  const text = error === undefined || refusal?.status === 401 ? "" : refusal?.faults.length ? elsewhere : refusal?.message ?? "The server can't be reached.";
  byId("json-error").textContent = elsewhere;
  byId("problem").textContent = text;
  byId("problem").hidden = text === "";
  byId("key-form").hidden = refusal?.status !== 401;
  if (refusal?.status === 401 && fieldById("key").value) Object.assign(byId("problem"), { hidden: false, textContent: "That key was not accepted." });
  for (const part of ["result", "detail"]) byId(part).classList.toggle("stale", error !== undefined);
}

function markPicked() {
  for (const button of document.querySelectorAll("[data-ad]")) button.setAttribute("aria-pressed", String(button.getAttribute("data-ad") === picked));
  markEffects(picked);
}

/** Only the newest request may draw. The slates stay where just the pick changed, so that the focus does. */
async function update(slatesToo = true) {
  latest.abort();
  latest = new AbortController();
  const { signal } = latest;
  document.body.setAttribute("aria-busy", "true");
  try {
    if (!isFilledIn) {
      if (fillIn(auction, await complete(under("exact", "vcg"), signal))) showEditor(auction);
      isFilledIn = true;
    }
    const exact = under("exact", fieldById("pricing").value);
    if (slatesToo) {
      const [ranked, best] = await Promise.all([explain(under("rank", "gsp"), signal), explain(exact, signal)]);
      showSlates(exact, ranked, best);
      picked ??= (best.ads.find(ad => ad.slot === 2) ?? best.ads.at(0))?.ad;
      report(undefined);
    }
    markPicked();
    await showDetail(exact, picked, signal);
  } catch (error) {
    if (!signal.aborted) report(error);
  }
  if (!signal.aborted) document.body.removeAttribute("aria-busy");
}

/** @param {string} text */
function load(text) {
  try {
    auction = parseAuction(text);
  } catch (error) {
    byId("json-error").textContent = /** @type {Error} */ (error).message;
    return false;
  }
  picked = undefined;
  isFilledIn = false;
  resetView();
  fieldById("json").value = text;
  showEditor(auction);
  void update();
  return true;
}

async function loadExample() {
  document.body.setAttribute("aria-busy", "true");
  try {
    load((await (await fetch(`examples/${fieldById("example").value}.json`)).text()).replace(/ *"\$schema".*\n/, ""));
  } catch (error) {
    report(error);
  }
}

for (const part of ["bids", "results", "rules", "factors", "settings"]) {
  byId(part).addEventListener("input", () => {
    latest.abort();
    document.body.setAttribute("aria-busy", "true");
    fieldById("json").value = JSON.stringify(auction, null, 1);
    clearTimeout(typing);
    typing = setTimeout(() => { typing = 0; void update(); }, 200);
  });
}

document.addEventListener("click", ({ target }) => {
  const id = target instanceof Element ? target.closest("[data-ad]")?.getAttribute("data-ad") : undefined;
  if (typeof id !== "string") return;
  picked = id;
  void update(typing !== 0 || document.body.hasAttribute("aria-busy") || byId("result").classList.contains("stale"));
  byId("detail").scrollIntoView({ block: "nearest" });
});

// A new group gets its row in the heat map.
document.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLElement && target.dataset.path?.endsWith(".group")) showFactors(auction);
});
for (const tool of ["find", "all-fields"]) byId(tool).addEventListener("input", () => showAds(auction));
byId("pricing").addEventListener("change", () => update());
byId("example").addEventListener("change", loadExample);
byId("load").addEventListener("click", () => { if (load(fieldById("json").value)) fieldById("example").value = ""; });
byId("key-form").addEventListener("submit", event => {
  event.preventDefault();
  useKey(fieldById("key").value);
  void update();
});
void loadExample();
