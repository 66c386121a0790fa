import { parameter, remember } from "./address.js";
import { bars, chart, legend } from "./chart.js";
import { fill, h, svg } from "./dom.js";
import { counted, day, dayNumber, money, number, siteName, sum } from "./format.js";
import { shortageTable } from "./shortages.js";
import { dockBadges } from "./vehicles.js";
import { badge, card, commodityFilter, empty, filter, table } from "./widgets.js";

/** @param {number} value a quantity, or -1 for no limit */
const quantity = (value) => (value < 0 ? "–" : number(value));

/** @param {Stock} stock */
const stockCost = (stock) => stock.shortage_cost + stock.excess_cost;

/**
 * @param {PlanView} plan
 * @param {Site} site
 * @param {Stock} stock
 */
function stockChart(plan, site, stock) {
  const limit = stock.limit ?? plan.days.map(() => 0);
  const peak = Math.max(...stock.evening, ...(stock.flow ?? []));
  // A limit far above the stock would flatten everything else; it then runs off the top.
  const high = Math.max(peak, ...[...limit, ...(stock.capacity ?? [])].filter((level) => level <= 10 * peak));
  /** @type {[number, string][]} */
  const labels = plan.days.map((name, index) => [index + 0.5, index % 2 ? "" : dayNumber(name)]);
  const label = `Stock of ${plan.commodities[stock.commodity]} at ${siteName(site)}`;
  return chart({ label, width: 520, height: 190, across: plan.days.length, high, labels }, (x, y) => {
    const line = stock.evening.map((level, index) => `${x(index + 0.5)} ${y(level)}`).join("L");
    /** @type {(level: number, index: number) => string} */
    const step = (level, index) => `${x(index)} ${y(level)}H${x(index + 1)}`;
    return [
      (site.closed ?? []).map((closed, index) => closed && svg("rect", { class: "closed", x: x(index), width: x(1) - x(0), y: 0, height: y(0) })),
      bars(stock.flow, "flow", x, y, (index) => `${day(plan.days[index])}: ${stock.flow?.[index]}`),
      bars(stock.short, "bad", x, y, (index) => `${day(plan.days[index])}: ${stock.short?.[index]} short`),
      svg("path", { class: "limit", d: "M" + limit.map(step).join("L") }),
      stock.capacity && svg("path", { class: "capacity", d: stock.capacity.map((level, index) => (level < 0 ? "" : `M${step(level, index)}`)).join("") }),
      svg("path", { class: "area", d: `M${x(0.5)} ${y(0)}L${line}V${y(0)}Z` }),
      svg("path", { class: "line", d: `M${line}` }),
    ];
  });
}

/**
 * @param {PlanView} plan
 * @param {Site} site
 * @param {Stock} stock
 */
function stockTable(plan, site, stock) {
  /** @type {[string, number[] | undefined][]} */
  const series = site.depot
    ? [["Released", stock.flow], ["Sent", stock.moved]]
    : [["Demand", stock.flow], ["Short", stock.short], ["Delivered", stock.moved], ["On the road", stock.arrivals]];
  series.push(["Evening", stock.evening], ["Limit", stock.limit]);
  if (stock.capacity) series.push(["Capacity", stock.capacity]);
  return table([
    { head: "Day", class: "tight", cell: (index) => day(plan.days[index]) },
    ...series.map(([head, values]) => ({ head, class: "number", cell: (/** @type {number} */ index) => quantity(values?.[index] ?? 0) })),
  ], [...plan.days.keys()]);
}

/**
 * @param {PlanView} plan
 * @param {Site} site
 * @param {Stock} stock
 */
function stockCard(plan, site, stock) {
  return card(plan.commodities[stock.commodity],
    h("div", { class: "corner" },
      stock.shortage_cost > 0 && badge("bad", `Shortage costs ${money(stock.shortage_cost, plan.currency)}`),
      stock.excess_cost > 0 && badge("warn", `Excess costs ${money(stock.excess_cost, plan.currency)}`),
      badge("plain", `Opens with ${counted(stock.initial, "unit")}`)),
    stockChart(plan, site, stock),
    stock.holding_cost ? h("p", { class: "muted" }, `Holding this stock costs ${money(stock.holding_cost, plan.currency)}.`) : null,
    h("details", {}, h("summary", {}, "Day by day"), stockTable(plan, site, stock)));
}

/** @param {PlanContext} context */
export function stock({ plan }) {
  if (plan.sites.length === 0) return empty("The plan has no sites.");
  const chosenSite = () => plan.sites.find((site) => site.code === parameter("site"));
  if (!chosenSite()) remember({ site: plan.shortages[0]?.customer ?? plan.sites[0].code });
  const body = h("div", { class: "content" });
  const key = h("div", { class: "end" });
  function draw() {
    const site = chosenSite() ?? plan.sites[0];
    const commodity = parameter("commodity");
    const stocks = site.stocks.filter((each) => !commodity || plan.commodities[each.commodity] === commodity)
      .sort((a, b) => stockCost(b) - stockCost(a) || sum(b.evening, Number) - sum(a.evening, Number));
    const lacks = plan.shortages.filter((s) => !site.depot && s.customer === site.code && (!commodity || s.commodity === commodity));
    /** @type {[string, string][]} */
    const capacity = stocks.some((each) => each.capacity) ? [["capacity", "Capacity"]] : [];
    fill(key, legend([["accent", "Evening stock"], ["limit", "Limit"], ...capacity, ["flow", site.depot ? "Release" : "Demand"], ["bad", "Short"], ["closed", "Closed"]]));
    fill(body,
      dockBadges(plan, site),
      stocks.length > 0 ? h("div", { class: "pair" }, stocks.map((each) => stockCard(plan, site, each))) : empty("This site has no such stock."),
      lacks.length > 0 && card("Shortages here", shortageTable(plan, lacks)));
  }
  draw();
  return [
    h("div", { class: "toolbar" },
      filter("Site", "site", plan.sites.map((site) => [site.code, siteName(site) + (site.depot ? " · depot" : "")]), draw),
      commodityFilter(plan, draw),
      key),
    body,
  ];
}
