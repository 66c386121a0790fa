import { parameter } from "./address.js";
import { get, getStatus } from "./api.js";
import { fill, h } from "./dom.js";
import { about, counted, moment, number, words } from "./format.js";
import { askToRetract } from "./retract.js";
import { warningList } from "./warnings.js";
import { action, badge, card, empty, failure, figure, filter, notice, table } from "./widgets.js";

const PAGE_SIZE = 50;
const TYPING_PAUSE_MS = 200;
const KINDS = [
  ["", "Everything"], ["event", "Events"], ["waiting", "Waiting"], ["rejected", "Rejected"], ["reused-id", "Reused ids"],
  ["gap", "Lost input"], ["plan", "Plans"], ["run-started", "Runs"], ["run-failed", "Failed runs"],
];
/** @type {Record<string, string>} */
const TONES = { waiting: "warn", rejected: "bad", "reused-id": "warn", gap: "bad", "run-failed": "bad", plan: "good", "run-started": "violet" };

/** @param {string} type */
const typeName = (type) => words(type.replace(/^backhaul\.|\.v1$/g, "").replace(".", " "));

/** @param {Record<string, number>} counts of events, by type */
export const typeCounts = (counts) =>
  h("div", { class: "load" }, Object.entries(counts).map(([type, count]) => badge("plain", `${number(count)} × ${typeName(type)}`)));

/** @param {Entry} entry */
function label(entry) {
  const kind = entry.retracted ? "retracted" : entry.waiting ? "waiting" : entry.warning ?? entry.kind;
  return [kind !== "event" && badge(TONES[kind] ?? (entry.warning ? "warn" : "plain"), words(kind)), " ", entry.type && typeName(entry.type)];
}

/**
 * @param {Entry} entry
 * @param {Child} summary
 */
function content(entry, summary) {
  const text = h("pre");
  const show = () => fill(text, typeof entry.data === "string" ? entry.data : JSON.stringify(entry.data ?? {}, null, 2));
  return h("details", { class: "entry", ontoggle: show }, h("summary", {}, summary), text);
}

/**
 * @param {Entry[]} entries
 * @param {boolean} [narrow]
 * @param {import("./widgets.js").Column<Entry>[]} [further] columns
 */
export function entryTable(entries, narrow = false, further = []) {
  /** @type {import("./widgets.js").Column<Entry>} */
  const position = { head: "No.", class: "number", cell: (entry) => number(entry.position) };
  if (narrow) return table([position, { head: "Event", class: "wide", cell: (entry) => content(entry, [label(entry), " ", about(entry)]) }], entries);
  return table([
    position,
    { head: "Received", class: "tight", cell: (entry) => moment(entry.time) },
    { head: "What", class: "tight", cell: label },
    { head: "Source and id", class: "name", cell: (entry) => [entry.id, h("small", {}, entry.source ?? entry.origin, entry.by && `, by ${entry.by}`)] },
    { head: "Content or cause", class: "wide", cell: (entry) => content(entry, entry.reason ?? (about(entry) || "Show")) },
    ...further,
  ], entries, Infinity);
}

/** @param {Status} status */
const summary = (status) => [
  h("div", { class: "figures" },
    figure("Accepted", number(status.accepted), "events in the journal"),
    figure("Waiting", number(status.waiting), "for a site, commodity or route to be defined"),
    figure("Rejected", number(status.rejected), "kept, each with its cause")),
  status.input && warningList(status.input.warnings, status.input.counts),
];

/** @param {Entry} entry */
const retractable = (entry) => entry.kind === "event" && !entry.retracted && entry.type !== "backhaul.retraction.v1";

/** @param {Options} options */
export async function journal(options) {
  const [top, list] = [h("div", { class: "content", tabindex: -1 }), h("div", { tabindex: -1 })];
  let [searches, timer] = [0, 0];

  /** @param {number} count */
  async function retracted(count) {
    const [status] = await Promise.all([getStatus(), search()]);
    fill(top, summary(status), notice("good", h("strong", {}, `Retracted ${counted(count, "event")}. `), "That counts from the next run."));
    top.focus();
  }
  /** @type {import("./widgets.js").Column<Entry>} */
  const undo = {
    head: "Undo", class: "tight",
    cell: (entry) => retractable(entry) && h("button", {
      type: "button", "data-action": "Retract", "aria-label": `Retract record ${entry.position}`, onclick: () => askToRetract(entry, retracted),
    }, "Retract…"),
  };

  /** @param {Entry[]} shown the newer entries, which stay */
  async function search(shown = [], before = 0) {
    const turn = ++searches;
    const query = { kind: parameter("kind"), type: parameter("type"), text: parameter("q"), before, limit: PAGE_SIZE };
    /** @type {JournalPage} */
    const page = await get("v1/journal", query);
    if (turn !== searches) return null;
    const [entries, outcome] = [[...shown, ...page.entries], h("div")];
    fill(list, entries.length > 0 ? entryTable(entries, false, [undo]) : empty(page.next ? "No match among the newest records." : "No record matches."),
      Boolean(page.next) && action("Search further back", outcome, () => search(entries, page.next), "more"), outcome);
    if (before > 0) (list.querySelectorAll("summary")[shown.length] ?? list).focus();
    return null;
  }
  function changed() {
    clearTimeout(timer);
    timer = window.setTimeout(() => search().catch((error) => fill(list, failure(error))), TYPING_PAUSE_MS);
  }
  const [status] = await Promise.all([getStatus(), search()]);
  fill(top, summary(status));
  return [
    top,
    card("Journal",
      h("div", { class: "toolbar" },
        filter("Show", "kind", KINDS, changed),
        filter("Type", "type", [["", "All types"], ...options.types.map((type) => [type, typeName(type)])], changed),
        filter("Search", "q", "Site, id or any text", changed)),
      list),
  ];
}
