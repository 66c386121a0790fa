import { h } from "./dom.js";
import { about, counted, words } from "./format.js";
import { notice, table } from "./widgets.js";

/**
 * Groups warnings by kind.
 * @param {Warning[]} all
 * @param {Record<string, number>} [counts] by kind, if the list holds only the first of each
 */
export function warningList(all, counts = {}) {
  return notice("warn", [...new Set(all.map((warning) => warning.kind))].map((kind) => {
    const some = all.filter((warning) => warning.kind === kind);
    const title = h("strong", {}, words(kind));
    if (some.length === 1) return h("div", { class: "single" }, title, " ", [about(some[0]), some[0].detail].filter(Boolean).join(": "));
    return h("details", {}, h("summary", {}, title, ` ${counted(counts[kind] ?? some.length, "warning")}`),
      table([{ head: "About", cell: about }, { head: "Warning", cell: (warning) => warning.detail }], some, 10));
  }));
}
