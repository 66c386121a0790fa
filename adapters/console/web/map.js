import { link, parameter } from "./address.js";
import { atlas, project } from "./atlas.js";
import { legend } from "./chart.js";
import { fill, h, svg } from "./dom.js";
import { counted, day, number, siteName, sum } from "./format.js";
import { filteredOnRoad } from "./onroad.js";
import { filteredRoutes, routeFilters, routePanel, routePath, routeSites } from "./routes.js";
import { card, empty, table } from "./widgets.js";

const GOLDEN_ANGLE = 137.5;

/** @param {Site} site */
const located = (site) => site.latitude !== 0 || site.longitude !== 0;

/**
 * @param {PlanView} plan
 * @param {Route} route
 */
const waypoints = (plan, route) => [...routeSites(plan, route), ...(route.returns ? [plan.sites[route.depot]] : [])].filter(located).map(project);

/**
 * @param {PlanView} plan
 * @param {Route} route
 * @param {Attributes} attributes
 */
function routeLine(plan, route, attributes) {
  const points = waypoints(plan, route);
  return points.length > 1 && svg("path", { d: `M${points.join("L")}`, "--hue": 175 + route.depot * GOLDEN_ANGLE, ...attributes },
    svg("title", {}, `${route.id}, ${day(plan.days[route.day])}: ${routePath(plan, route)}`));
}

/** @param {PlanView} plan */
function onRoadLines(plan) {
  const sites = new Map(plan.sites.filter(located).map((site) => [site.code, project(site)]));
  return filteredOnRoad(plan).map((truck) => {
    const codes = [truck.depot, ...truck.stops.map((stop) => stop.site)];
    const points = codes.map((code) => sites.get(code)).filter(Boolean);
    return points.length > 1 && svg("path", { d: `M${points.join("L")}` }, svg("title", {}, `${truck.id}, left ${day(truck.date)}: ${codes.join(" → ")}`));
  });
}

/**
 * Sites are strokes of no length, which keep their size at any zoom.
 * @param {Site} site
 * @param {string} kind
 */
function siteMark(site, kind) {
  const d = `M${project(site)}h0.01`;
  return svg("g", { class: `site ${kind}`, onclick: () => (location.hash = link("stock", { site: site.code })) },
    svg("title", {}, siteName(site)), svg("path", { class: "halo", d }), svg("path", { d }));
}

/** @param {PlanView} plan */
function siteMarks(plan) {
  const [date, commodity] = [parameter("day"), parameter("commodity")];
  const short = new Set(plan.shortages
    .filter((s) => (!commodity || s.commodity === commodity) && (!date || s.days.includes(date))).map((s) => s.customer));
  return plan.sites
    .filter((site) => located(site) && (!commodity || site.stocks.some((stock) => plan.commodities[stock.commodity] === commodity)))
    .reverse().map((site) => siteMark(site, site.depot ? "depot" : short.has(site.code) ? "short" : "customer"));
}

/** @param {PlanContext} context */
export async function map(context) {
  const { plan } = context;
  const places = plan.sites.filter(located).map(project);
  if (places.length === 0) return empty("No site has coordinates, so there is nothing to draw.");
  const [lines, onRoad, chosen, sites] = ["routes", "on-road", "chosen", "sites"].map((name) => svg("g", { class: name }));
  const view = atlas(await context.outlines(), [lines, onRoad, sites, chosen]);
  const list = h("div", { class: "listing" });
  const panel = routePanel(context, (route) => {
    fill(chosen, route && [routeLine(plan, route, { class: "halo" }), routeLine(plan, route, {}),
      waypoints(plan, route).map((point) => svg("path", { class: "stop", d: `M${point}h0.01` }))]);
    lines.classList.toggle("faded", Boolean(route));
    list.hidden = Boolean(route);
  });
  function draw() {
    const routes = filteredRoutes(plan);
    lines.style.setProperty("--ink", String(Math.max(0.22, Math.min(0.85, 11 / Math.sqrt(routes.length)))));
    fill(lines, routes.map((route) => routeLine(plan, route, { onclick: () => panel.open(route) })));
    fill(onRoad, onRoadLines(plan));
    fill(sites, siteMarks(plan));
    fill(list, card(`${counted(routes.length, "truck")} · ${number(sum(routes, (route) => route.km))} km`,
      routes.length === 0 ? empty("No truck matches.") : table([
        { head: "Route", class: "name", cell: (route) => panel.button(route) },
        { head: "Leaves", class: "tight", cell: (route) => day(plan.days[route.day]) },
        { head: "km", class: "number", cell: (route) => number(route.km) },
      ], routes)));
    const served = parameter("depot") ? routes.flatMap((route) => waypoints(plan, route)) : [];
    view.frame(served.length > 0 ? served : places);
  }
  draw();
  const key = legend([["depot", "Depot"], ["customer", "Customer"], ["short", "Customer with a shortage"], ["route", "Truck, coloured by depot"], ["left", "On the road"]]);
  return [
    h("div", { class: "toolbar" }, routeFilters(plan, draw), h("div", { class: "end" }, key)),
    h("div", { class: "beside screen" }, view.element, list, panel.element),
  ];
}
