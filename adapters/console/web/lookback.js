// What was planned for past days against what happened.
import { link, parameter, remember } from "./address.js";
import { get } from "./api.js";
import { costChanges } from "./changes.js";
import { fill, h } from "./dom.js";
import { co2, counted, day, money, number, percent, signed } from "./format.js";
import { action, card, empty, failure, field, figure, moneyFigure, table } from "./widgets.js";

/** @param {LookBack} report */
function figures({ planned, actual, currency }) {
  return h("div", { class: "figures" },
    moneyFigure("Cost", money(actual.cost.total, currency), `planned ${money(planned.cost.total, currency)}`),
    figure("Trucks", number(actual.trucks), `planned ${number(planned.trucks)}`),
    figure("Truck fill", percent(actual.truck_fill), `planned ${percent(planned.truck_fill)}`),
    figure("Service level", percent(actual.service_level), `planned ${percent(planned.service_level)}`),
    figure("Late deliveries", number(actual.late), `of ${number(actual.deliveries)}`),
    actual.co2_kg + planned.co2_kg > 0 && figure("CO₂", co2(actual.co2_kg), `planned ${co2(planned.co2_kg)}`));
}

/** @param {LookBack} report */
function show(report) {
  const { days, currency, forecasts } = report;
  if (days.length === 0) return h("div", { class: "card" }, empty("No day of this period had a plan."));
  return [
    figures(report),
    h("p", { class: "muted changes" }, `${counted(report.unreported, "truck")} had no report and count as planned, and ${number(report.unplanned)} were in no plan. `,
      `Restated days and counts show ${percent(report.observed_share, 0)} of the demand; the rest is the last forecast.`),
    h("div", { class: "pair" },
      card("Cost by component", costChanges(["Planned", "Happened"], report.planned.cost, report.actual.cost, [currency, currency])),
      card("Forecasts that were most wrong", forecasts.length === 0 ? empty("No forecast is known to have been wrong.") : table([
        { head: "Site", class: "name", cell: ({ site, name }) => h("a", { href: link("stock", { site }) }, name ? `${name} (${site})` : site) },
        { head: "Forecast", class: "number", cell: ({ forecast }) => number(forecast) },
        { head: "Happened", class: "number", cell: ({ actual }) => number(actual) },
        { head: "Units wrong", class: "number", cell: ({ error }) => h("strong", {}, number(error)) },
      ], forecasts, 7))),
    card("Day by day", table([
      { head: "Day", class: "tight", cell: ({ date, plan }) => h("a", { href: link("today", { plan }) }, day(date)) },
      { head: "Planned cost", class: "number", cell: ({ planned }) => money(planned.cost.total, currency) },
      { head: "Cost", class: "number", cell: ({ actual }) => money(actual.cost.total, currency) },
      { head: "Trucks", class: "number", cell: ({ actual }) => number(actual.trucks) },
      { head: "Against the plan", class: "number", cell: ({ planned, actual }) => signed(actual.trucks - planned.trucks) },
      { head: "Late", class: "number", cell: ({ actual }) => number(actual.late) },
      { head: "Units short", class: "number", cell: ({ actual }) => number(actual.short) },
    ], days, 31)),
  ];
}

export async function lookBack() {
  const outcome = h("div", { class: "content", "aria-live": "polite" });
  const [from, to] = ["from", "to"].map((name) => h("input", { type: "date", name, value: parameter(name) }));
  async function load() {
    /** @type {LookBack} */
    const report = await get("v1/look-back", { from: from.value, to: to.value });
    remember({ from: (from.value = report.from), to: (to.value = report.to) });
    return show(report);
  }
  fill(outcome, await load().catch(failure));
  return [h("div", { class: "toolbar" }, field("From", from), field("Through", to), action("Show", outcome, load, "primary")), outcome];
}
