// What the map and the timeline share: the filters, and the panel of one truck.
import { link, parameter, remember } from "./address.js";
import { fill, h } from "./dom.js";
import { co2, counted, day, exact, measure, money, number, percent, signedMoney, siteName } from "./format.js";
import { badge, commodityFilter, figure, filter, moneyFigure, table } from "./widgets.js";

/**
 * @param {PlanView} plan
 * @param {() => void} changed
 */
export function routeFilters(plan, changed) {
  return [
    filter("Leaves on", "day", [["", "All days"], ...plan.days.map((name) => [name, day(name)])], changed),
    filter("Depot", "depot", [["", "All depots"], ...plan.sites.filter((site) => site.depot).map((site) => [site.code, siteName(site)])], changed),
    commodityFilter(plan, changed),
    plan.vehicles.length > 0 && filter("Vehicle", "vehicle", [["", "All types"], ...plan.vehicles.map(({ code }) => [code, code])], changed),
  ];
}

/** @param {PlanView} plan */
export function filteredRoutes(plan) {
  const [leaves, depot, commodity, vehicle] = ["day", "depot", "commodity", "vehicle"].map(parameter);
  return plan.routes.filter((route) =>
    (!leaves || plan.days[route.day] === leaves) &&
    (!depot || plan.sites[route.depot].code === depot) &&
    (!vehicle || route.vehicle === vehicle) &&
    (!commodity || route.stops.some((stop) => stop.load.some((item) => plan.commodities[item.commodity] === commodity))));
}

/**
 * @param {PlanView} plan
 * @param {Route} route
 */
export const routeSites = (plan, route) => [route.depot, ...route.stops.map((stop) => stop.site)].map((site) => plan.sites[site]);

/**
 * @param {PlanView} plan
 * @param {Route} route
 */
export const routePath = (plan, route) => routeSites(plan, route).map((site) => site.name ?? site.code).join(" → ");

/**
 * @param {PlanView} plan
 * @param {Route} route
 */
function itinerary(plan, route) {
  /**
   * @param {number} site
   * @param {string} when
   * @param {Child} [load]
   */
  const place = (site, when, load) =>
    h("li", {}, h("a", { href: link("stock", { site: plan.sites[site].code }) }, siteName(plan.sites[site])), h("small", {}, when), load);
  return h("ol", { class: "itinerary" },
    place(route.depot, `leaves ${day(plan.days[route.day])}`),
    route.stops.map((stop) => place(stop.site, stop.load.length > 0 ? `${stop.wait ? "unloads" : "arrives"} ${day(plan.days[stop.day])}` : `passes on ${day(plan.days[stop.day])}, with no delivery`,
      h("div", { class: "load" }, stop.wait ? badge("warn", `after waiting ${counted(stop.wait, "night")}`) : null,
        stop.load.map((item) => badge("plain", `${number(item.quantity)} × ${plan.commodities[item.commodity]}`))))),
    route.returns && place(route.depot, `back on ${day(route.returns)}`));
}

/** @param {Route} route */
export const pinBadge = (route) => route.pinned && badge("violet", route.path_pinned ? "Path pinned" : "Pinned");

/** @param {Route} route */
function reasons(route) {
  const change = exact(route, "plan_cost_without") - exact(route, "plan_cost");
  const excess = exact(route, "depot_excess_saved") + exact(route, "customer_excess_saved");
  return [
    h("h3", {}, "Why this truck"),
    h("p", {}, "Without it, the plan's cost would change by ", h("strong", {}, signedMoney(change, route.currency)),
      `. It saves ${money(exact(route, "shortage_saved"), route.currency)} in the cost of shortage and ${money(excess, route.currency)} in that of excess stock.`,
      route.holding_saved ? ` It changes the holding costs by ${signedMoney(-route.holding_saved, route.currency)}.` : null,
      route.overflow_saved ? " It takes away stock for which its depot has no room, which comes before any cost." : null),
    route.standstills && h("p", {}, route.standstills.join(" ")),
    route.prevents.length > 0 && table([
      { head: "Would run short", cell: (p) => `${p.customer} · ${p.commodity}` },
      { head: "From", class: "tight", cell: (p) => day(p.from) },
      { head: "Units", class: "number", cell: (p) => number(p.quantity) },
    ], route.prevents),
    route.other_types && table([
      { head: "Other type", class: "tight", cell: (other) => other.vehicle },
      { head: "Why not", cell: (other) => other.detail },
    ], route.other_types),
  ];
}

/**
 * The side panel that shows the truck named in the address.
 * @param {PlanContext} context
 * @param {(route: Route | undefined) => void} [selected]
 */
export function routePanel({ plan, routeTools }, selected) {
  const element = h("aside", {
    class: "card panel", tabindex: -1, "aria-label": "Truck",
    onkeydown: (/** @type {KeyboardEvent} */ event) => event.key === "Escape" && close(),
  });
  /** @type {Element | null} */
  let opener = null;

  /** @param {Route | undefined} route */
  function show(route) {
    remember({ route: route?.id ?? "" });
    element.hidden = !route;
    selected?.(route);
    if (!route) return;
    fill(element,
      h("h2", {}, `Truck ${route.id} `, route.vehicle && [badge("plain", route.vehicle), " "], pinBadge(route), route.frozen && badge("plain", "Frozen")),
      h("button", { type: "button", class: "corner quiet", "aria-label": "Close", onclick: close }, "✕"),
      h("div", { class: "figures small" }, moneyFigure("Cost", money(exact(route, "cost"), route.currency)), figure("Distance", `${number(route.km)} km`), figure("Fill", percent(route.fill, 0)),
        route.weight ? figure("Weight", measure(route.weight)) : null, route.co2_kg ? figure("CO₂", co2(route.co2_kg)) : null),
      itinerary(plan, route), routeTools?.(route), reasons(route));
  }
  function close() {
    show(undefined);
    if (opener instanceof HTMLElement) opener.focus();
  }
  /** @param {Route} route */
  function open(route) {
    opener = document.activeElement;
    show(route);
    element.focus({ preventScroll: true });
  }
  /** @param {Route} route */
  const button = (route) => h("button", { type: "button", class: "link", "data-route": route.id, onclick: () => open(route) }, routePath(plan, route));

  show(plan.routes.find((route) => route.id === parameter("route")));
  return { element, open, button };
}
