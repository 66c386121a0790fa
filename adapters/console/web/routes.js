// What the map and the timeline share: the filters, and the panel of one truck.
import { link, parameter, remember } from "./address.js";
import { fill, h } from "./dom.js";
import { day, exact, money, number, percent, signedMoney, siteName } from "./format.js";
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
  ];
}

/** @param {PlanView} plan */
export function filteredRoutes(plan) {
  const [leaves, depot, commodity] = [parameter("day"), parameter("depot"), parameter("commodity")];
  return plan.routes.filter((route) =>
    (!leaves || plan.days[route.day] === leaves) &&
    (!depot || plan.sites[route.depot].code === depot) &&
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
    route.stops.map((stop) => place(stop.site, stop.load.length > 0 ? `arrives ${day(plan.days[stop.day])}` : `passes on ${day(plan.days[stop.day])}, with no delivery`,
      h("div", { class: "load" }, stop.load.map((item) => badge("plain", `${number(item.quantity)} × ${plan.commodities[item.commodity]}`))))));
}

/** @param {Route} route */
function reasons(route) {
  const change = exact(route, "plan_cost_without") - exact(route, "plan_cost");
  const excess = exact(route, "depot_excess_saved") + exact(route, "customer_excess_saved");
  return [
    h("h3", {}, "Why this truck"),
    h("p", {}, "Without it, the plan's cost would change by ", h("strong", {}, signedMoney(change, route.currency)),
      `. It saves ${money(exact(route, "shortage_saved"), route.currency)} in the cost of shortage and ${money(excess, route.currency)} in that of excess stock.`),
    route.prevents.length > 0 && table([
      { head: "Would run short", cell: (p) => `${p.customer} · ${p.commodity}` },
      { head: "From", class: "tight", cell: (p) => day(p.from) },
      { head: "Units", class: "number", cell: (p) => number(p.quantity) },
    ], route.prevents),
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
      h("h2", {}, `Truck ${route.id} `, route.pinned && badge("violet", "Pinned"), route.frozen && badge("plain", "Frozen")),
      h("button", { type: "button", class: "corner quiet", "aria-label": "Close", onclick: close }, "✕"),
      h("div", { class: "figures small" }, moneyFigure("Cost", money(exact(route, "cost"), route.currency)), figure("Distance", `${number(route.km)} km`), figure("Fill", percent(route.fill, 0))),
      itinerary(plan, route), reasons(route), routeTools?.(route));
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
