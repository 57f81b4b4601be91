// Holds the auction, and runs it again whenever it changes.

/** @import {Auction} from "./types.js" */
import { complete, explain, read, useKey } from "./api.js";
import { showDetail } from "./detail.js";
import { byId, fieldById } from "./dom.js";
import { showEditor, showFactors } from "./editor.js";
import { forgetGiven, markGiven, noteChanged, noteUsed, withGiven } from "./given.js";
import { markEffects } from "./grid.js";
import { resetView, showAds } from "./items.js";
import { keep, recall } from "./kept.js";
import { openJson, report } from "./problems.js";
import { showSlates } from "./slates.js";

/** @type {Auction} */
let auction = { ads: [] };
/** @type {string | undefined} */
let picked;
let latest = new AbortController(), typing = 0;

// The example that the auction came from, and whether the values of the server's model file are in it yet.
let example = "", isFilledIn = false;

// Whether the box holds text that the user typed and that has not run. Nothing overwrites that.
let hasDraft = false;

/** What a new key tries again. */
let retry = start;

/** A copy, since the fields may change the auction while it runs. @param {string} allocator @param {string} pricing */
const under = (allocator, pricing) => ({ ...structuredClone(auction), allocator, pricing });

/** Only the newest request may draw. @param {(signal: AbortSignal) => Promise<void>} work @param {(error: unknown) => void} onError */
async function request(work, onError) {
  latest.abort();
  latest = new AbortController();
  const { signal } = latest;
  document.body.setAttribute("aria-busy", "true");
  try {
    await work(signal);
  } catch (error) {
    if (!signal.aborted) onError(error);
  }
  if (!signal.aborted) document.body.removeAttribute("aria-busy");
}

function writeDown() {
  const text = JSON.stringify(auction, null, 1);
  if (!hasDraft) fieldById("json").value = text;
  keep({ example, auction: text, draft: hasDraft ? fieldById("json").value : undefined });
}

function markPicked() {
  for (const button of document.querySelectorAll("[data-ad]")) button.setAttribute("aria-pressed", String(button.getAttribute("data-ad") === picked));
  markEffects(picked);
}

/** @param {AbortSignal} signal */
async function takeModelFile(signal) {
  const full = await complete(under("exact", "vcg"), signal);
  const filled = isFilledIn || full.modelHash === undefined ? undefined : withGiven(await read(JSON.stringify(auction), signal), full);
  if (filled) {
    auction = filled;
    showEditor(auction);
    writeDown();
  }
  isFilledIn = true;
  noteUsed(full);
  markGiven();
}

/** The slates stay where just the pick changed, so that the focus does. */
function update(slatesToo = true) {
  retry = update;
  return request(async signal => {
    if (slatesToo) await takeModelFile(signal);
    const exact = under("exact", fieldById("pricing").value);
    if (!auction.ads.some(ad => ad.id === picked)) picked = undefined;
    if (slatesToo) {
      const [ranked, best] = await Promise.all([explain(under("rank", "gsp"), signal), explain(exact, signal)]);
      showSlates(auction, ranked, best);
      picked ??= (best.ads.find(ad => ad.slot === 2) ?? best.ads.at(0))?.ad;
      report(undefined, auction);
    }
    markPicked();
    await showDetail(exact, picked, signal);
  }, error => report(error, auction));
}

/** Text that can't be read leaves the auction as it was. @param {() => Promise<string | Blob>} source @param {string} name Its example, if any. */
function load(source, name, keepsDraft = false) {
  retry = () => load(source, name, keepsDraft);
  return request(async signal => {
    const next = await read(await source(), signal);

    // The editor needs a list of ads, and the service says best that it is missing.
    if (!next.ads) await complete(next, signal);
    auction = next;
    example = name;
    picked = undefined;
    isFilledIn = false;
    hasDraft &&= keepsDraft;
    fieldById("example").value = name;
    fieldById("pricing").value = auction.pricing ?? "vcg";
    forgetGiven();
    resetView();
    writeDown();
    showEditor(auction);
    void update();
  }, error => {
    fieldById("example").value = example;
    report(error);
  });
}

/** @param {string} name */
const loadExample = name => load(async () => (await fetch(`examples/${name}.json`)).text(), name, true);

function start() {
  const kept = recall();
  if (kept?.draft !== undefined) {
    hasDraft = true;
    fieldById("json").value = kept.draft;
    byId("own").setAttribute("open", "");
  }
  const text = kept?.auction;
  return text === undefined ? loadExample("search") : load(async () => text, kept?.example ?? "", true);
}

for (const part of ["bids", "results", "rules", "factors", "settings"]) {
  byId(part).addEventListener("input", ({ target }) => {
    latest.abort();
    document.body.setAttribute("aria-busy", "true");
    noteChanged(target instanceof HTMLElement ? target.dataset.path ?? "" : "");
    writeDown();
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

// A new group gets its row in the heat map, and a new default shows there.
document.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLElement && /\.group$|^model\.\w+$/.test(target.dataset.path ?? "")) showFactors(auction);
});
for (const tool of ["find", "all-fields"]) byId(tool).addEventListener("input", () => showAds(auction));

// The menu is for the best slate, so the JSON must then ask for that one.
byId("pricing").addEventListener("change", () => {
  auction.pricing = fieldById("pricing").value;
  delete auction.allocator;
  writeDown();
  void update();
});
byId("example").addEventListener("change", () => loadExample(fieldById("example").value));
byId("json").addEventListener("input", () => {
  hasDraft = true;
  writeDown();
});
byId("paste").addEventListener("click", openJson);
byId("load").addEventListener("click", () => load(async () => fieldById("json").value, ""));
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", () => {
  const file = fieldById("file").files?.item(0);
  fieldById("file").value = "";
  if (file) void load(async () => file, "", true);
});
byId("key-form").addEventListener("submit", event => {
  event.preventDefault();
  useKey(fieldById("key").value);
  void retry();
});
void start();
