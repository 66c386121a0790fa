import { link, parameter } from "./address.js";
import { fill, h } from "./dom.js";
import { counted, day, exact, money, number, siteName, sum } from "./format.js";
import { badge, card, commodityFilter, empty, filter, moneyFigure, table } from "./widgets.js";

/** @type {Record<Reason, { name: string, tone: string, rare?: boolean }>} */
const REASONS = {
  "no-stock": { name: "No stock anywhere", tone: "bad" },
  "too-late": { name: "Cannot arrive in time", tone: "warn" },
  "site-closed": { name: "Site closed", tone: "violet" },
  "driving-ban": { name: "Driving ban", tone: "violet", rare: true },
  "no-truck-left": { name: "No truck left", tone: "warn", rare: true },
  "dock-full": { name: "Dock full", tone: "warn", rare: true },
  "no-room": { name: "No room", tone: "warn", rare: true },
  "cheaper-than-truck": { name: "Cheaper than a truck", tone: "plain" },
  "does-not-fit": { name: "Longer than the truck", tone: "bad", rare: true },
  "too-heavy": { name: "Too heavy", tone: "bad", rare: true },
  "no-vehicle": { name: "No suitable truck", tone: "bad", rare: true },
  "no-shortage-cost": { name: "No shortage cost", tone: "bad", rare: true },
  "unreachable": { name: "Cannot be reached", tone: "bad", rare: true },
  "suspect-coordinates": { name: "Wrong coordinates", tone: "bad", rare: true },
};

/** @param {PlanView} plan */
const customerNames = (plan) => new Map(plan.sites.filter((site) => !site.depot).map((site) => [site.code, siteName(site)]));

/**
 * @param {PlanView} plan
 * @param {Shortage[]} shortages
 * @param {PlanContext["addTruck"]} [addTruck]
 */
export function shortageTable(plan, shortages, addTruck) {
  const names = customerNames(plan);
  return table([
    { head: "Customer", cell: (s) => h("a", { href: link("stock", { site: s.customer }) }, names.get(s.customer)) },
    { head: "Commodity", class: "tight", cell: (s) => s.commodity },
    { head: "From", class: "tight", cell: (s) => day(s.days[0]) },
    { head: "Days", class: "number", cell: (s) => number(s.days.length) },
    { head: "Units", class: "number", cell: (s) => number(s.quantity) },
    { head: "Cost", class: "number", cell: (s) => h("strong", {}, money(exact(s, "cost"), plan.currency)) },
    { head: "Reason", cell: (s) => badge(REASONS[s.reason].tone, REASONS[s.reason].name) },
    { head: "On the first day", class: "detail", cell: (s) => s.detail },
    { head: "", class: "tight", cell: (s) => addTruck && h("button", { type: "button", class: "link", "data-action": "Add a truck", onclick: () => addTruck(s) }, "Add a truck") },
  ], shortages);
}

/** @param {PlanContext} context */
export async function shortages({ plan, addTruck, risks }) {
  const names = customerNames(plan);
  const list = h("div");
  function draw() {
    const [reason, commodity, text] = [parameter("reason"), parameter("commodity"), parameter("q").toLowerCase()];
    const matches = plan.shortages.filter((s) =>
      (!reason || s.reason === reason) && (!commodity || s.commodity === commodity) && names.get(s.customer)?.toLowerCase().includes(text));
    if (parameter("order")) matches.sort((a, b) => plan.days.indexOf(a.days[0]) - plan.days.indexOf(b.days[0]));
    fill(list, matches.length > 0 ? shortageTable(plan, matches, addTruck) : empty(plan.shortages.length > 0 ? "No shortage matches." : "All demand is met."));
  }
  draw();
  const reasons = Object.entries(REASONS).filter(([reason, { rare }]) => !rare || plan.shortages.some((s) => s.reason === reason));
  return [
    h("div", { class: "figures" }, reasons.map(([reason, { name }]) => {
      const some = plan.shortages.filter((s) => s.reason === reason);
      return moneyFigure(name, money(sum(some, (s) => exact(s, "cost")), plan.currency), `${counted(sum(some, (s) => s.quantity), "unit")} in ${counted(some.length, "shortage")}`);
    })),
    card("Unmet demand",
      h("div", { class: "toolbar" },
        filter("Ranked by", "order", [["", "Cost"], ["urgency", "Urgency"]], draw),
        filter("Reason", "reason", [["", "All reasons"], ...reasons.map(([reason, { name }]) => [reason, name])], draw),
        commodityFilter(plan, draw),
        filter("Customer", "q", "Code or name", draw)),
      list),
    await risks?.(),
  ];
}
