// Loading lists, one for each depot and day, each printed on a page of its own.
import { h } from "./dom.js";
import { counted, day, number, percent, siteName, sum } from "./format.js";
import { empty, table } from "./widgets.js";

/**
 * @param {PlanView} plan
 * @param {Route[]} routes of one depot and day
 */
function loadingList(plan, routes) {
  const stops = routes.flatMap((route) => route.stops);
  const commodities = plan.commodities.flatMap((_, m) => (stops.some((stop) => stop.load.some((item) => item.commodity === m)) ? [m] : []));
  /** @type {(some: Route["stops"], commodity?: number) => number} */
  const units = (some, commodity) => sum(some.flatMap((stop) => stop.load), (item) => (commodity === undefined || item.commodity === commodity ? item.quantity : 0));
  /** @type {(label: string, total: number) => Child[]} */
  const totalRow = (label, total) => ["", "", "", h("strong", {}, label), h("strong", {}, number(total))];
  const rows = [
    ...routes.flatMap((route) => [
      ...route.stops.flatMap((stop, i) => (stop.load.length > 0 ? stop.load : [undefined]).map((item, j) => [
        i + j === 0 && [route.id, route.vehicle && h("small", {}, route.vehicle)], j === 0 && `${i + 1}. ${siteName(plan.sites[stop.site])}`,
        j === 0 && day(plan.days[stop.day]), item ? plan.commodities[item.commodity] : "Nothing", number(item?.quantity ?? 0),
      ])),
      totalRow(`Truck ${route.id}, ${percent(route.fill, 0)} full`, units(route.stops)),
    ]),
    ...commodities.map((m) => totalRow(`Day total of ${plan.commodities[m]}`, units(stops, m))),
  ];
  const [{ depot, day: leaves }] = routes;
  return h("section", { class: "card sheet" }, h("h2", {}, `${siteName(plan.sites[depot])}, ${day(plan.days[leaves])}: ${counted(routes.length, "truck")}`),
    table(["Truck", "Stop", "Arrives", "Commodity", "Units"].map((head, i) => ({ head, class: i === 4 ? "number" : "", cell: (/** @type {Child[]} */ row) => row[i] })), rows, Infinity));
}

/**
 * @param {PlanView} plan
 * @param {Route[]} routes in order of day and depot
 */
export function loadingLists(plan, routes) {
  /** @type {Map<string, Route[]>} */
  const lists = new Map();
  for (const route of routes) lists.set(`${route.day} ${route.depot}`, [...lists.get(`${route.day} ${route.depot}`) ?? [], route]);
  return routes.length === 0 ? empty("No truck matches.") : [...lists.values()].map((some) => loadingList(plan, some));
}
