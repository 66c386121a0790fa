// The chance of each shortage, and what the plan learnt of the forecasts.
import { link } from "./address.js";
import { get, planPath } from "./api.js";
import { h } from "./dom.js";
import { day, nameOf, number, percent, signed } from "./format.js";
import { card, table } from "./widgets.js";

/**
 * @param {PlanView} plan
 * @param {Summary} summary
 */
export async function risks(plan, { id }) {
  /** @type {Risks} */
  const { stocks, late_share: late } = await get(`${planPath(id)}/risks`);
  return stocks.length > 0 && card("Chance of running short, and what was learnt",
    h("p", { class: "muted" }, `The chances allow for the errors of each forecast, and for ${percent(late, 0)} of deliveries being late.`),
    table([
      { head: "Site", cell: ({ site }) => h("a", { href: link("stock", { site }) }, nameOf(plan, site)) },
      { head: "Commodity", class: "tight", cell: (s) => s.commodity },
      { head: "Chance", class: "number", cell: (s) => h("strong", {}, percent(s.chance, 0)) },
      { head: "On", class: "tight", cell: (s) => s.day && day(s.day) },
      { head: "Short in the plan", class: "number", cell: (s) => number(s.short) },
      { head: "Forecast", class: "number", cell: (s) => number(s.stated) },
      { head: "Corrected", class: "number", cell: (s) => number(s.planned) },
      { head: "Bias", class: "number", cell: (s) => `${signed(Math.round(100 * s.bias))}%` },
      { head: "Error of a week", class: "number", cell: (s) => `± ${number(s.deviations[1])}` },
      { head: "Days learnt from", class: "number", cell: (s) => number(s.observed_days) },
    ], stocks, 15));
}
