import { link } from "./address.js";
import { download, post } from "./api.js";
import { fill, h } from "./dom.js";
import { number, words } from "./format.js";
import { typeCounts } from "./journal.js";
import { action, badge, card, field, figure, notice, select, table } from "./widgets.js";

/** @param {Intake} intake */
function verdict({ stored, rejected }) {
  if (!stored) return notice(rejected > 0 ? "bad" : "good", h("strong", {}, rejected > 0 ? "The file has errors. " : "The file is in order. "), "Nothing has been stored.");
  return notice(rejected > 0 ? "warn" : "good", h("strong", {}, rejected > 0 ? "Stored, but for the rejected events. " : "Stored. "),
    "It counts from the next run. ", h("a", { href: link("today", { plan: "" }) }, "Plan now"));
}

/**
 * @param {string} name
 * @param {Intake} intake
 */
function account(name, intake) {
  return card(name, verdict(intake),
    h("div", { class: "figures small" }, figure("Accepted", number(intake.accepted)), figure("Sent before", number(intake.duplicate)),
      figure("Waiting", number(intake.waiting)), figure("Rejected", number(intake.rejected))),
    typeCounts(intake.types),
    intake.notes && h("ul", {}, intake.notes.map((note) => h("li", {}, note))),
    intake.problems.length > 0 && table([
      { head: "Line", class: "number", cell: (problem) => String(problem.line ?? "") },
      { head: "Outcome", cell: (problem) => badge(problem.outcome === "rejected" ? "bad" : "warn", words(problem.outcome)) },
      { head: "Cause", class: "whole", cell: (problem) => problem.reason },
    ], intake.problems));
}

/** @param {Options} options */
function templates({ tables }) {
  const outcome = h("div");
  const choice = select("table", tables.map((name) => [name, words(name)]), "demand");
  return card("Templates",
    h("p", { class: "muted" }, "The workbook holds every table, filled in with a small network that is ready to plan."),
    h("div", { class: "toolbar" }, action("Download the workbook", outcome, () => download("v1/templates/all", "xlsx"))),
    h("div", { class: "toolbar" }, field("One table", choice),
      ["xlsx", "csv"].map((format) => action(`As ${format}`, outcome, () => download(`v1/templates/${choice.value}`, format)))),
    outcome);
}

/** @param {Options} options */
export function upload(options) {
  const outcome = h("div", { "aria-live": "polite" });
  const picker = h("input", { type: "file", accept: ".xlsx,.csv,.tsv,.txt,.json,.jsonl,.ndjson", onchange: () => fill(outcome) });
  const automatic = ["", "Tell from the file"];
  const kind = select("kind", [automatic, ...options.tables.map((name) => [name, words(name)])], "");
  const dates = select("dates", [automatic, ["dmy", "Day first"], ["mdy", "Month first"]], "");
  const decimal = select("decimal", [automatic, ["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"]], "");
  const encoding = h("input", { name: "encoding", placeholder: "windows-1252", size: 13 });

  /** @param {boolean} dryRun */
  async function send(dryRun) {
    const file = picker.files?.[0];
    if (!file) throw new Error("Choose a file first.");
    const content = await file.arrayBuffer().catch(() => Promise.reject(new Error("The file has changed since you chose it. Choose it again.")));
    const query = { name: file.name, dry_run: dryRun, kind: kind.value, dates: dates.value, decimal: decimal.value, encoding: encoding.value.trim() };
    return account(file.name, await post("v1/files", query, content));
  }
  return [
    h("div", { class: "beside" },
      card("Send forecasts, counts or master data",
        h("div", { class: "content" },
          field("A spreadsheet (xlsx or CSV), which is applied whole or not at all, or a file of events", picker),
          h("div", { class: "toolbar" }, field("Kind of table", kind), field("Dates", dates), field("Decimal mark", decimal), field("Encoding", encoding)),
          h("div", { class: "toolbar" }, action("Check only", outcome, () => send(true)), action("Send", outcome, () => send(false), "primary")))),
      h("div", { class: "listing" }, templates(options))),
    outcome,
  ];
}
