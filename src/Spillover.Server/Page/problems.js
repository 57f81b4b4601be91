// Says what went wrong in a bar that is always in view. Each fault there leads to its field.

/** @import {Auction, Fault} from "./types.js" */
import { Refusal } from "./api.js";
import { byId, fieldById, html } from "./dom.js";
import { fieldOf, showFaults } from "./fields.js";
import { showAds } from "./items.js";

const mostListed = 5;

/** @param {Fault} fault */
const wordsOf = ({ path, message }) => path ? `${path}: ${message}` : message;

export function openJson() {
  byId("own").setAttribute("open", "");
  byId("json").focus();
  byId("own").scrollIntoView({ block: "center" });
}

/** An ad's field may be filtered out, or in a hidden column. What has no field is in the JSON. @param {Fault} fault @param {Auction | undefined} auction */
function goTo(fault, auction) {
  const ad = auction?.ads[Number(/^ads\[(\d+)]/.exec(fault.path)?.[1])];
  if (auction && ad && !fieldOf(fault)) {
    fieldById("find").value = String(ad.id ?? "");
    fieldById("all-fields").checked = true;
    showAds(auction);
  }
  const field = auction && fieldOf(fault);
  if (!field) return openJson();
  field.focus();
  field.scrollIntoView({ block: "center", inline: "center" });
}

/** @param {unknown} error @param {Refusal | undefined} refusal */
function textOf(error, refusal) {
  if (error === undefined || refusal?.faults.length) return "";
  if (refusal?.status === 401) return fieldById("key").value ? "That key was not accepted." : "";
  return refusal?.message ?? "The server can't be reached.";
}

/** @param {unknown} error Undefined once all is well. @param {Auction} [auction] The one in the editor, unless the faults are of text that wasn't read. */
export function report(error, auction) {
  const refusal = error instanceof Refusal ? error : undefined, faults = refusal?.faults ?? [];
  const withoutField = auction ? showFaults(faults) : faults;
  const buttons = faults.slice(0, mostListed).map(fault => {
    const button = html("button", { type: "button", class: "pick" }, wordsOf(fault));
    button.addEventListener("click", () => goTo(fault, auction));
    return button;
  });
  const text = faults.length > mostListed ? `and ${faults.length - mostListed} more` : textOf(error, refusal);
  byId("json-error").textContent = withoutField.map(wordsOf).join("\n");
  byId("problem").replaceChildren(...buttons, text);
  byId("problem").hidden = buttons.length === 0 && text === "";
  byId("key-form").hidden = refusal?.status !== 401;
  for (const part of ["result", "detail", "brief"]) byId(part).classList.toggle("stale", error !== undefined);
}
