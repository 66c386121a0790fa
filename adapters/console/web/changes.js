// What differs between two plans. Comparisons, edits and what-ifs all show it.
import { h } from "./dom.js";
import { components, counted, day, money, number, signed, signedMoney, words } from "./format.js";
import { badge, card, figure, moneyFigure, table } from "./widgets.js";

/** @type {Record<string, string>} */
const TONES = { added: "good", removed: "bad", rerouted: "warn", reloaded: "plain" };

/** @param {Truck["stops"][number]} stop */
const stopName = (stop) => (stop.wait_nights ? `${stop.site} (waits ${counted(stop.wait_nights, "night")})` : stop.site);

/** @param {Truck | undefined} truck */
function describe(truck) {
  return truck && [
    `${day(truck.date)}: ${[truck.depot, ...truck.stops.map(stopName)].join(" → ")} `,
    truck.vehicle && badge("plain", truck.vehicle),
    h("small", {}, truck.stops.map((stop) => stop.load.map((item) => `${item.quantity} × ${item.commodity}`).join(", ")).join(" | ")),
  ];
}

/** @typedef {[string | undefined, string | undefined]} Currencies */

/**
 * No rate between two currencies is known.
 * @param {Currencies} currencies
 */
const comparable = ([from, to]) => !from || !to || from === to;

/**
 * @param {number} change
 * @param {Currencies} currencies
 */
const costBadge = (change, currencies) => (comparable(currencies) ? badge(change < 0 ? "good" : change > 0 ? "bad" : "plain", signedMoney(change, currencies[1])) : "–");

/**
 * @param {string[]} heads of the two costs
 * @param {TotalCost} before
 * @param {TotalCost} after
 * @param {Currencies} currencies
 */
export function costChanges(heads, before, after, currencies) {
  const rows = [
    ...components(before, after).map(([key, name]) => ({ name, from: before[key] ?? 0, to: after[key] ?? 0 })),
    { name: "Total", from: before.total, to: after.total },
  ];
  return table([
    { head: "Component", cell: ({ name }) => name },
    { head: heads[0], class: "number", cell: ({ from }) => money(from, currencies[0]) },
    { head: heads[1], class: "number", cell: ({ to }) => money(to, currencies[1]) },
    { head: "Change", class: "number", cell: ({ from, to }) => costBadge(to - from, currencies) },
  ], rows);
}

/**
 * @param {Comparison} comparison
 * @param {string[]} heads of the two plans
 */
export function comparedCosts({ before, after, cost_change: change }, heads) {
  /** @type {Currencies} */
  const currencies = [before.currency, after.currency];
  return [
    h("div", { class: "figures small" }, comparable(currencies) && moneyFigure("Cost", signedMoney(change.total, after.currency)),
      figure("Trucks", signed(after.trucks - before.trucks)), figure("Units short", signed(after.short - before.short))),
    costChanges(heads, before.cost, after.cost, currencies),
  ];
}

/**
 * @param {RouteChange[]} routes
 * @param {(route: RouteChange) => Child} [name]
 */
export const routeChanges = (routes, name = ({ id }) => id) => routes.length > 0 && card(`${counted(routes.length, "route")} changed`, table([
  { head: "Truck", class: "tight", cell: name },
  { head: "Change", cell: (route) => [badge(TONES[route.change], words(route.change)), route.outside && h("small", {}, "on a day not shared")] },
  { head: "Before", cell: (route) => describe(route.before) },
  { head: "After", cell: (route) => describe(route.after) },
], routes, 15));

/** @param {Comparison} comparison */
export const shortageChanges = ({ shortages, before, after }) => shortages.length > 0 && card(`${counted(shortages.length, "shortage")} changed`, table([
  { head: "Customer", cell: (s) => s.customer },
  { head: "Commodity", cell: (s) => s.commodity },
  { head: "From", class: "tight", cell: (s) => day(s.from) },
  { head: "Units before", class: "number", cell: (s) => number(s.before) },
  { head: "Units after", class: "number", cell: (s) => number(s.after) },
  { head: "Cost", class: "number", cell: (s) => costBadge(s.cost_change, [before.currency, after.currency]) },
], shortages, 10));
