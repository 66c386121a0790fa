import { link } from "./address.js";
import { download, post } from "./api.js";
import { fill, h } from "./dom.js";
import { counted, number, sum, words } from "./format.js";
import { typeCounts } from "./journal.js";
import { preview } from "./preview.js";
import { action, badge, card, field, figure, notice, select, table } from "./widgets.js";

/** @param {Intake} intake */
function verdict({ stored, notes, waiting, rejected, warned }) {
  if (stored && warned && rejected === 0) return notice("warn", h("strong", {}, "Stored, with warnings. "), "The Events page can retract it.");
  if (!stored && rejected === 0 && (notes || waiting > 0 || warned)) {
    return notice("warn", h("strong", {}, "The file can be read, but look at the notes. "), "Nothing has been stored.");
  }
  if (!stored) return notice(rejected > 0 ? "bad" : "good", h("strong", {}, rejected > 0 ? "The file has errors. " : "The file is in order. "), "Nothing has been stored.");
  return notice(rejected > 0 ? "warn" : "good", h("strong", {}, rejected > 0 ? "Stored, but for the rejected events. " : "Stored. "),
    "It counts from the next run. ", h("a", { href: link("today", { plan: "" }) }, "Plan now"));
}

/**
 * @param {string} name
 * @param {Intake} intake
 * @param {Child} [heading]
 */
function account(name, intake, heading = verdict(intake)) {
  return card(name, heading,
    h("div", { class: "figures small" }, figure("Accepted", number(intake.accepted)), figure("Sent before", number(intake.duplicate)),
      figure("Waiting", number(intake.waiting)), figure("Rejected", number(intake.rejected))),
    typeCounts(intake.types),
    intake.notes && h("ul", {}, intake.notes.map((note) => h("li", {}, note))),
    intake.problems.length > 0 && table([
      { head: "Where", class: "tight", cell: (problem) => problem.place ?? `Line ${problem.line}` },
      { head: "Outcome", cell: (problem) => badge(problem.outcome === "rejected" ? "bad" : "warn", words(problem.warning ? "warning" : problem.outcome)) },
      { head: "Cause", class: "whole", cell: (problem) => problem.reason },
    ], intake.problems));
}

/** @param {Options} options */
function templates({ tables }) {
  const outcome = h("div");
  const choice = select("table", tables.map((name) => [name, words(name)]), "demand");
  return card("Templates",
    h("p", { class: "muted" }, "The workbook holds every table, filled in with a small network that is ready to plan. The second adds vehicle types, fleets and docks."),
    h("div", { class: "toolbar" }, action("Download the workbook", outcome, () => download("v1/templates/all", "xlsx")),
      action("With vehicle types", outcome, () => download("v1/templates/full", "xlsx"))),
    h("div", { class: "toolbar" }, field("One table", choice),
      ["xlsx", "csv"].map((format) => action(`As ${format}`, outcome, () => download(`v1/templates/${choice.value}`, format)))),
    outcome);
}

/**
 * The controls that say how a file is read. Each label names its flag, since messages do.
 * @param {Options} options
 */
function settings({ tables }) {
  const automatic = ["", "Tell from the file"];
  const kind = select("kind", [automatic, ...tables.map((name) => [name, words(name)])], "");
  const dates = select("dates", [automatic, ["dmy", "Day first"], ["mdy", "Month first"]], "");
  const period = select("period", [automatic, ["day", "A day"], ["week", "A week"], ["month", "A month"]], "");
  const decimal = select("decimal", [automatic, ["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"]], "");
  const encoding = h("input", { name: "encoding", placeholder: "windows-1252", size: 13 });
  const columns = h("input", { name: "column", placeholder: "Ship-to=site; Need=demand", size: 28 });
  const repeats = select("sum", [["", "Refuse them"], ["true", "Add them up"]], "");
  const replace = select("replace", [["", "Keep it"], ["sites", "Remove it at the file's sites"], ["all", "Remove it at all sites"]], "");
  const add = select("add", [["", "Replace the closed days"], ["true", "Add to the closed days"]], "");
  return {
    controls: [
      h("div", { class: "toolbar" }, field("Kind of table (--kind)", kind), field("Dates (--dates)", dates), field("A date stands for (--period)", period),
        field("Decimal mark (--decimal)", decimal), field("Encoding (--encoding)", encoding), field("Other titles (--column)", columns)),
      h("div", { class: "toolbar" }, field("Rows for the same day (--sum)", repeats), field("A forecast that the file lacks (--replace)", replace),
        field("A calendar (--add)", add)),
    ],
    query: () => ({
      kind: kind.value, dates: dates.value, period: period.value, decimal: decimal.value, encoding: encoding.value.trim(),
      column: columns.value.split(";").map((mapping) => mapping.trim()), sum: repeats.value, replace: replace.value, add: add.value,
    }),
  };
}

/**
 * Says why the user should look before a checked file is stored, if there is a reason.
 * @param {Intake} checked
 */
function doubts({ unknown_codes: unknown = [], waiting, changes = [] }) {
  const removed = sum(changes, (table) => table.removed);
  return [
    unknown.length > 0 ? `The file has ${counted(unknown.length, "unknown code")}.` : waiting > 0 && `${counted(waiting, "event")} would wait for an unknown code.`,
    removed > 0 && `The file removes ${counted(removed, "value")} in force.`,
  ].filter(Boolean).join(" ");
}

/** @param {Options} options */
export function upload(options) {
  const outcome = h("div", { class: "content", "aria-live": "polite" });
  const picker = h("input", { type: "file", accept: ".xlsx,.xlsm,.xls,.csv,.tsv,.txt,.json,.jsonl,.ndjson" });
  const { controls, query } = settings(options);

  /** Reads the file and the settings once, so that what is stored is what was checked. */
  async function prepare() {
    const file = picker.files?.[0];
    if (!file) throw new Error("Choose a file first.");
    const content = await file.arrayBuffer().catch(() => Promise.reject(new Error("The file has changed since you chose it. Choose it again.")));
    const chosen = { name: file.name, ...query() };
    /** @type {(dryRun: boolean) => Promise<Intake>} */
    const submit = (dryRun) => post("v1/files", { ...chosen, dry_run: dryRun }, content);
    return { name: file.name, submit };
  }
  async function check() {
    const { name, submit } = await prepare();
    const checked = await submit(true);
    return [account(name, checked), preview(checked)];
  }
  async function send() {
    const { name, submit } = await prepare();
    const store = async () => account(name, await submit(false));
    const checked = await submit(true);
    if (!doubts(checked)) return store();
    const question = notice("warn", h("strong", {}, `${doubts(checked)} `), "Nothing has been stored. Do you want to send it as it is?");
    const answers = h("div", { class: "toolbar" }, action("Send anyway", outcome, store), action("Do not send", outcome, async () => null));
    return [account(name, checked, [question, answers]), preview(checked)];
  }
  return [
    h("div", { class: "beside" },
      card("Send forecasts, counts or master data",
        h("div", { class: "content", onchange: () => fill(outcome) },
          field("A spreadsheet (xlsx or CSV), which is applied whole or not at all, or a file of events", picker), controls,
          h("div", { class: "toolbar" }, action("Check only", outcome, check), action("Send", outcome, send, "primary")))),
      h("div", { class: "listing" }, templates(options))),
    outcome,
  ];
}
