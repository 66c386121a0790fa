import { link } from "./address.js";
import { get, planPath, post } from "./api.js";
import { h } from "./dom.js";
import { components, counted, day, exact, moment, money, number, percent, signedMoney, words } from "./format.js";
import { entryTable, typeCounts } from "./journal.js";
import { action, badge, card, empty, field, figure, moneyFigure, notice, select, table } from "./widgets.js";

/** @type {Record<string, string>} */
const TONES = { added: "good", removed: "bad", rerouted: "warn", reloaded: "plain" };

/** @param {Summary[]} plans */
function planTable(plans) {
  const latest = plans.find(({ trial }) => !trial);
  return table([
    { head: "Plan", class: "tight", cell: (plan) => h("a", { href: link("today", { plan: plan === latest ? "" : plan.id }) }, plan.id) },
    { head: "Published", cell: (plan) => moment(plan.published) },
    { head: "Run", cell: (plan) => [badge("plain", plan.scheduled ? "Scheduled" : "On request"), " ", plan.trial && badge("warn", "Trial"), " ", plan.incomplete && badge("bad", "Input missing")] },
    { head: "Cost", class: "number", cell: (plan) => h("strong", {}, money(exact(plan, "cost"), plan.currency)) },
    { head: "Service level", class: "number", cell: (plan) => (plan.no_demand ? "No demand" : percent(plan.service_level)) },
    { head: "Trucks", class: "number", cell: (plan) => number(plan.routes) },
    { head: "New", class: "number", cell: (plan) => number(plan.new) },
    { head: "Changed", class: "number", cell: (plan) => number(plan.changed) },
    { head: "Withdrawn", class: "number", cell: (plan) => number(plan.withdrawn) },
  ], plans, 10);
}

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

/** @param {Diff} diff */
function costChanges({ a, b }) {
  const [before, after] = [exact(a, "costs"), exact(b, "costs")];
  const rows = [
    ...components(before, after).map(([key, name]) => ({ name, from: before[key] ?? 0, to: after[key] ?? 0 })),
    { name: "Total", from: exact(a, "cost"), to: exact(b, "cost") },
  ];
  return table([
    { head: "Component", cell: ({ name }) => name },
    { head: a.id, class: "number", cell: ({ from }) => money(from, a.currency) },
    { head: b.id, class: "number", cell: ({ to }) => money(to, b.currency) },
    { head: "Change", class: "number", cell: ({ from, to }) => badge(to < from ? "good" : to > from ? "bad" : "plain", signedMoney(to - from, b.currency)) },
  ], rows);
}

/** @param {Diff} diff */
function comparison(diff) {
  const routes = diff.routes ?? [];
  return [
    card("Comparison",
      h("div", { class: "figures small" }, moneyFigure("Cost", signedMoney(exact(diff, "cost"), diff.b.currency)), figure("Routes that differ", number(routes.length)),
        figure("Unchanged", number(diff.unchanged)), figure("Had left", number(diff.departed))),
      diff.a.date !== diff.b.date && h("p", { class: "muted" }, "These plans begin on different dates, so their costs cover different days."),
      costChanges(diff)),
    routes.length > 0 && card(`${counted(routes.length, "route")} changed`, table([
      { head: "Truck", class: "tight", cell: (route) => h("a", { href: link("trucks", { plan: (route.after ? diff.b : diff.a).id, route: route.id, q: route.id }) }, route.id) },
      { head: "Change", cell: (route) => badge(TONES[route.change], words(route.change)) },
      { head: "Before", cell: (route) => describe(route.before) },
      { head: "After", cell: (route) => describe(route.after) },
    ], routes, 15)),
    card("Events between them", Object.keys(diff.event_counts).length === 0 ? empty("None.") : [
      typeCounts(diff.event_counts),
      entryTable(diff.events.entries),
    ]),
  ];
}

/** @param {Verdict} verdict */
function auditResult({ plan, ok, checks }) {
  return card(`Audit of ${plan}`,
    notice(ok ? "good" : "bad", h("strong", {}, ok ? "Passed. " : "Failed. "), ok ? "The journal proves this plan." : "The last check below says where."),
    table([
      { head: "Check", cell: (check) => words(check.name) },
      { head: "Outcome", cell: (check) => (check.ok ? badge("good", "Passed") : badge("bad", "Failed")) },
      { head: "Detail", class: "name", cell: (check) => check.detail },
    ], checks));
}

/** @param {Summary[]} plans */
export function planHistory(plans) {
  if (plans.length === 0) return card("Plans", empty("No plan has been published yet."));
  const ids = plans.map(({ id }) => [id, id]);
  const [from, to, audited] = [select("from", ids, (plans[1] ?? plans[0]).id), select("to", ids, plans[0].id), select("audited", ids, plans[0].id)];
  const outcome = h("div", { class: "content", "aria-live": "polite" });
  const auditPath = () => `${planPath(audited.value)}/audit`;
  return [
    card("Plans", planTable(plans)),
    h("div", { class: "pair" },
      card("Compare two plans", h("div", { class: "toolbar" }, field("From", from), field("To", to),
        action("Compare", outcome, async () => comparison(await get(`${planPath(from.value)}/diff/${encodeURIComponent(to.value)}`)), "primary"))),
      card("Prove a plan from the journal", h("div", { class: "toolbar" }, field("Plan", audited),
        action("Audit", outcome, async () => auditResult(await get(auditPath())), "primary"),
        action("Repeat the search too", outcome, async () => auditResult(await post(auditPath())))))),
    outcome,
  ];
}
