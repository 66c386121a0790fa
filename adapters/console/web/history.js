import { link, parameter } from "./address.js";
import { announced, get, planPath, post } from "./api.js";
import { comparedCosts, costChanges, routeChanges, shortageChanges } from "./changes.js";
import { fill, h } from "./dom.js";
import { counted, day, exact, moment, money, number, percent, words } from "./format.js";
import { entryTable, typeCounts } from "./journal.js";
import { action, badge, card, empty, field, notice, select, table } from "./widgets.js";

/** @param {Summary} plan */
function origin({ amends, predecessor, proposal, scheduled }) {
  if (amends) return proposal || amends === predecessor ? "Edited" : "Approved";
  return scheduled ? "Scheduled" : "On request";
}

/** @param {Summary[]} plans */
function planTable(plans) {
  const latest = plans.find(announced);
  return table([
    { head: "Plan", class: "tight", cell: (plan) => h("a", { href: link("today", { plan: plan.id }) }, plan.id) },
    { head: "Published", cell: (plan) => moment(plan.published) },
    { head: "Run", cell: (plan) => [badge("plain", origin(plan)), " ", plan === latest && badge("good", "In force"), plan.proposal && badge("violet", "Proposal"), plan.trial && badge("warn", "Trial"), " ", plan.incomplete && badge("bad", "Input missing")] },
    { head: "Cost", class: "number", cell: (plan) => h("strong", {}, money(exact(plan, "cost"), plan.currency)) },
    { head: "Service level", class: "number", cell: (plan) => (plan.no_demand ? "No demand" : percent(plan.service_level)) },
    { head: "Trucks", class: "number", cell: (plan) => number(plan.routes) },
    { head: "New", class: "number", cell: (plan) => number(plan.new) },
    { head: "Changed", class: "number", cell: (plan) => number(plan.changed) },
    { head: "Withdrawn", class: "number", cell: (plan) => number(plan.withdrawn) },
  ], plans, 6);
}

/** @param {Diff} diff */
function costs({ a, b, shared }) {
  /** @param {Summary} plan */
  const whole = (plan) => ({ ...exact(plan, "costs"), total: exact(plan, "cost") });
  if (!shared) return [h("p", { class: "muted" }, "These plans cannot be compared over the same days, so each counts whole."), costChanges([a.id, b.id], whole(a), whole(b), [a.currency, b.currency])];
  return [
    h("p", { class: "muted" }, `Over the ${counted(shared.days, "day")} from ${day(shared.from)} that both plans cover, with the trucks that have left on those days.`),
    comparedCosts(shared, [a.id, b.id]),
  ];
}

/** @param {Diff} diff */
function comparison(diff) {
  return [
    card("Comparison", costs(diff), h("small", {}, `${counted(diff.unchanged, "route")} unchanged, and ${number(diff.departed)} had left.`)),
    routeChanges(diff.routes ?? [], (route) => h("a", { href: link("trucks", { plan: (route.after ? diff.b : diff.a).id, route: route.id, q: route.id }) }, route.id)),
    diff.shared && shortageChanges(diff.shared),
    card("Events between them", Object.keys(diff.event_counts).length === 0 ? empty("None.") : [
      typeCounts(diff.event_counts),
      entryTable(diff.events.entries),
    ]),
  ];
}

/** @param {Verdict} verdict */
function auditResult({ plan, ok, checks, decisions }) {
  return card(`Audit of ${plan}`,
    notice(ok ? "good" : "bad", h("strong", {}, ok ? "Passed. " : "Failed. "), ok ? "The journal proves this plan." : "The last check below says where."),
    table([
      { head: "Check", cell: (check) => words(check.name) },
      { head: "Outcome", cell: (check) => (check.ok ? badge("good", "Passed") : badge("bad", "Failed")) },
      { head: "Detail", class: "name", cell: (check) => check.detail },
    ], checks),
    decisions && [h("h3", {}, "Decisions behind it"), table([
      { head: "When", class: "tight", cell: (decision) => moment(decision.time) },
      { head: "What", cell: (decision) => (decision.action === "deadline" ? "Published at its deadline" : words(decision.action)) },
      { head: "Subject", class: "name", cell: (decision) => decision.subject },
      { head: "By", class: "name", cell: (decision) => decision.by ?? "–" },
    ], decisions)]);
}

/** @param {Summary[]} plans */
export async function planHistory(plans) {
  if (plans.length === 0) return card("Plans", empty("No plan has been published yet."));
  const ids = plans.map(({ id }) => [id, id]);
  const [from, to, audited] = [
    select("from", ids, parameter("from") || (plans[1] ?? plans[0]).id), select("to", ids, parameter("to") || plans[0].id), select("audited", ids, plans[0].id),
  ];
  const outcome = h("div", { class: "content", "aria-live": "polite" });
  const auditPath = () => `${planPath(audited.value)}/audit`;
  const compare = async () => comparison(await get(`${planPath(from.value)}/diff/${encodeURIComponent(to.value)}`));
  if (parameter("from")) fill(outcome, await compare());
  return [
    card("Plans", planTable(plans)),
    h("div", { class: "pair" },
      card("Compare two plans", h("div", { class: "toolbar" }, field("From", from), field("To", to),
        action("Compare", outcome, compare, "primary"))),
      card("Prove a plan from the journal", h("div", { class: "toolbar" }, field("Plan", audited),
        action("Audit", outcome, async () => auditResult(await get(auditPath())), "primary"),
        action("Repeat the search too", outcome, async () => auditResult(await post(auditPath())))))),
    outcome,
  ];
}
