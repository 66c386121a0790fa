// Shows the values of a spreadsheet as they were read, beside those in force.
import { h } from "./dom.js";
import { number, words } from "./format.js";
import { badge, card, table } from "./widgets.js";

/** @type {Record<Change["status"], string>} */
const TONES = { new: "good", changed: "warn", removed: "bad", unchanged: "plain" };

/** @param {TableChanges} changes */
function tableChanges(changes) {
  const statuses = /** @type {Change["status"][]} */ (Object.keys(TONES)).filter((status) => changes[status] > 0);
  const unlisted = statuses.reduce((count, status) => count + changes[status], 0) - changes.values.length;
  return card(`${words(changes.table)}, largest changes first`,
    h("div", { class: "toolbar" }, statuses.map((status) => badge(TONES[status], `${number(changes[status])} ${status}`))),
    changes.values.length > 0 && table([
      { head: "Change", class: "tight", cell: (change) => badge(TONES[change.status], words(change.status)) },
      { head: "Row", class: "number", cell: (change) => String(change.row ?? "–") },
      { head: "About", cell: (change) => change.subject },
      { head: "Column or date", class: "tight", cell: (change) => change.field },
      { head: "In force", class: "number", cell: (change) => change.before ?? "–" },
      { head: "As read", class: "number", cell: (change) => h("strong", {}, change.after ?? "–") },
    ], changes.values, 8),
    unlisted > 0 && h("p", { class: "muted" }, `The other ${number(unlisted)} values change by no more than these.`));
}

/** @param {Intake} intake */
export const preview = ({ changes }) => changes && h("div", { class: "pair preview" }, changes.map(tableChanges));
