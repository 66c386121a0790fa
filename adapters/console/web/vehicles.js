// The cards on vehicle types, fleets and docks. Each is absent from a network that has none.
import { link } from "./address.js";
import { h } from "./dom.js";
import { co2, counted, exact, measure, money, number, percent, sum } from "./format.js";
import { badge, card, table } from "./widgets.js";

/** @param {Route[]} routes */
export const emitted = (routes) => sum(routes, (route) => route.co2_kg ?? 0);

/** @param {PlanView} plan */
export function vehicleTable(plan) {
  const rows = plan.vehicles.map((vehicle) => ({ ...vehicle, routes: plan.routes.filter((route) => route.vehicle === vehicle.code) }));
  return rows.length > 0 && card("Vehicle types", table([
    { head: "Type", cell: ({ code }) => h("a", { href: link("trucks", { vehicle: code }) }, code) },
    { head: "Length", class: "number", cell: ({ length }) => measure(length) },
    { head: "Payload", class: "number", cell: ({ payload }) => (payload ? measure(payload) : "–") },
    { head: "Trucks", class: "number", cell: ({ routes }) => number(routes.length) },
    { head: "km", class: "number", cell: ({ routes }) => number(sum(routes, (route) => route.km)) },
    { head: "Fill", class: "number", cell: ({ routes }) => (routes.length > 0 ? percent(sum(routes, (route) => route.fill) / routes.length, 0) : "–") },
    { head: "CO₂", class: "number", cell: ({ routes }) => (emitted(routes) > 0 ? co2(emitted(routes)) : "–") },
    { head: "Cost", class: "number", cell: ({ routes }) => money(sum(routes, (route) => exact(route, "cost")), plan.currency) },
  ], rows));
}

/**
 * Lists each limited fleet with the trucks that it sends on each day.
 * @param {PlanView} plan
 */
export const fleets = (plan) => plan.sites.flatMap((site, depot) => (site.fleet ?? []).flatMap((limits, type) => {
  if (!limits) return [];
  const vehicle = plan.vehicles[type]?.code;
  const routes = plan.routes.filter((route) => route.depot === depot && route.vehicle === vehicle);
  return [{ site, vehicle, limits, counts: plan.days.map((_, index) => routes.filter((route) => route.day === index).length) }];
}));

/**
 * Says which trucks a site takes, and how many.
 * @param {PlanView} plan
 * @param {Site} site
 */
export function dockBadges(plan, { refuses, max_trucks }) {
  const taken = plan.vehicles.filter((_, type) => !refuses?.[type]).map(({ code }) => code);
  const limits = (max_trucks ?? []).filter((limit) => limit >= 0);
  const most = Math.max(...limits);
  const when = limits.length < plan.days.length ? "on some days" : limits.some((limit) => limit < most) ? "a day, with fewer left on some" : "a day";
  const badges = [
    taken.length < plan.vehicles.length && badge("violet", taken.length > 0 ? `Takes only ${taken.join(", ")}` : "Takes no vehicle type"),
    limits.length > 0 && badge("violet", `At most ${counted(most, "truck")} ${when}`),
  ];
  return badges.some(Boolean) && h("div", { class: "toolbar" }, badges);
}
