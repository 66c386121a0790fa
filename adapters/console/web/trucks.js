import { link, parameter } from "./address.js";
import { fill, h } from "./dom.js";
import { counted, day, dayNumber, number, percent, siteName } from "./format.js";
import { loadingLists } from "./loading.js";
import { onRoadCard } from "./onroad.js";
import { filteredRoutes, pinBadge, routeFilters, routePanel } from "./routes.js";
import { fleets } from "./vehicles.js";
import { card, empty, filter, table } from "./widgets.js";

/**
 * @param {PlanView} plan
 * @param {Child} children
 */
const lane = (plan, children) => h("div", { class: "lane", "--days": plan.days.length }, children);

/** @param {PlanView} plan */
const dayScale = (plan) => lane(plan, plan.days.map((name) => h("span", { title: day(name) }, dayNumber(name))));

/**
 * @param {PlanView} plan
 * @param {Route} route
 */
function journey(plan, route) {
  const last = Math.min(route.last_day, plan.days.length - 1);
  const label = `${day(plan.days[route.day])} to ${day(route.returns ?? plan.days[last])}`;
  const days = Array.from({ length: last - route.day + 1 }, (_, i) => route.day + i);
  /** @param {number} index */
  function activity(index) {
    if (route.stops.every((stop) => stop.day < index)) return { class: "back", title: "Returns" };
    return route.stops.some((stop) => index < stop.day && index >= stop.day - (stop.wait ?? 0)) ? { class: "waits", title: "Waits" } : {};
  }
  return lane(plan, h("span", { class: "journey", role: "img", "aria-label": label, title: label, "--from": route.day + 1, "--to": last + 2 },
    days.map((index) => h("span", activity(index), route.stops.filter((stop) => stop.day === index).map(() => h("i"))))));
}

/** @param {PlanView} plan */
function departureGrid(plan) {
  const rows = plan.sites.filter((site) => site.depot).map((site) => ({ site, counts: plan.days.map(() => 0) }));
  for (const route of plan.routes) rows[route.depot].counts[route.day]++;
  const most = Math.max(1, ...rows.flatMap((row) => row.counts));
  return table([
    { head: "Depot", class: "tight", cell: ({ site }) => h("a", { href: link("trucks", { depot: site.code }) }, siteName(site)) },
    {
      head: dayScale(plan), class: "whole",
      cell: ({ counts }) => lane(plan, counts.map((count) => h("span", { class: "heat", "--share": count / most }, count > 0 && String(count)))),
    },
  ], rows);
}

/** @param {PlanView} plan */
function fleetGrid(plan) {
  const rows = fleets(plan);
  /**
   * @param {number} count
   * @param {number} limit
   */
  const use = (count, limit) => h("span",
    { class: count > 0 && limit >= 0 && count >= limit ? "heat full" : "heat", "--share": Math.min(1, limit > 0 ? count / limit : 0), title: limit < 0 ? "No limit" : `${count} of ${limit}` },
    count > 0 && String(count));
  return rows.length > 0 && card("Fleets by day", h("p", { class: "muted" }, "A day on which no truck is left is marked in orange."), table([
    { head: "Depot", class: "tight", cell: ({ site, vehicle }) => h("a", { href: link("trucks", { depot: site.code, vehicle: vehicle ?? "" }) }, siteName(site)) },
    { head: "Type", class: "tight", cell: ({ vehicle }) => vehicle },
    { head: dayScale(plan), class: "whole", cell: ({ counts, limits }) => lane(plan, counts.map((count, index) => use(count, limits[index]))) },
  ], rows));
}

/** @param {PlanContext} context */
export function trucks(context) {
  const { plan, addTruck } = context;
  const panel = routePanel(context);
  const list = h("div", { class: "content" });
  const grids = [card("Departures by depot and day", departureGrid(plan)), fleetGrid(plan)];
  function draw() {
    const text = parameter("q").toLowerCase();
    const routes = filteredRoutes(plan).filter((route) => !text ||
      [route.id, ...route.stops.map((stop) => siteName(plan.sites[stop.site]))].some((name) => name.toLowerCase().includes(text)));
    if (parameter("view")) return fill(list, loadingLists(plan, routes));
    fill(list, card(counted(routes.length, "truck"), routes.length === 0 ? empty("No truck matches.") : table([
      { head: "Truck", class: "name", cell: (route) => [panel.button(route), " ", pinBadge(route), h("small", {}, [route.id, route.vehicle].filter(Boolean).join(" · "))] },
      { head: "km", class: "number", cell: (route) => number(route.km) },
      { head: "Fill", class: "number", cell: (route) => percent(route.fill, 0) },
      { head: dayScale(plan), class: "wide", cell: (route) => journey(plan, route) },
    ], routes, 25)), onRoadCard(plan, text), grids);
  }
  draw();
  return [
    h("div", { class: "toolbar" }, routeFilters(plan, draw), filter("Search", "q", "Truck or customer", draw),
      filter("Show", "view", [["", "Timeline"], ["lists", "Loading lists"]], draw),
      h("div", { class: "toolbar end" }, h("button", { type: "button", "data-action": "Print", onclick: () => print() }, "Print"),
        addTruck && h("button", { type: "button", class: "primary", "data-action": "Add a truck", onclick: () => addTruck() }, "Add a truck…"))),
    h("div", { class: "beside" }, list, panel.element),
  ];
}
