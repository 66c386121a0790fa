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

/**
 * @param {number} change
 * @param {string | undefined} currency
 */
const costBadge = (change, currency) => badge(change < 0 ? "good" : change > 0 ? "bad" : "plain", signedMoney(change, currency));

/**
 * @param {string[]} heads of the two costs
 * @param {TotalCost} before
 * @param {TotalCost} after
 * @param {string | undefined} currency
 */
export function costChanges(heads, before, after, currency) {
  const rows = [
    ...components(before, after).map(([key, name]) => ({ name, from: before[key] ?? 0, to: after[key] ?? 0 })),
    { name: "Total", from: before.total, to: after.total },
  ];
  return table([
    { head: "Component", cell: ({ name }) => name },
    { head: heads[0], class: "number", cell: ({ from }) => money(from, currency) },
    { head: heads[1], class: "number", cell: ({ to }) => money(to, currency) },
    { head: "Change", class: "number", cell: ({ from, to }) => costBadge(to - from, currency) },
  ], rows);
}

/**
 * @param {Comparison} comparison
 * @param {string[]} heads of the two plans
 */
export function comparedCosts({ before, after, cost_change: change }, heads) {
  return [
    h("div", { class: "figures small" }, moneyFigure("Cost", signedMoney(change.total, after.currency)),
      figure("Trucks", signed(after.trucks - before.trucks)), figure("Units short", signed(after.short - before.short))),
    costChanges(heads, before.cost, after.cost, after.currency),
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
export const shortageChanges = ({ shortages, after }) => shortages.length > 0 && card(`${counted(shortages.length, "shortage")} changed`, table([
  { head: "Customer", cell: (s) => s.customer },
  { head: "Commodity", cell: (s) => s.commodity },
  { head: "From", class: "tight", cell: (s) => day(s.from) },
  { head: "Units before", class: "number", cell: (s) => number(s.before) },
  { head: "Units after", class: "number", cell: (s) => number(s.after) },
  { head: "Cost", class: "number", cell: (s) => costBadge(s.cost_change, after.currency) },
], shortages, 10));
