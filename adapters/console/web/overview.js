import { link } from "./address.js";
import { bars, chart } from "./chart.js";
import { h } from "./dom.js";
import { co2, components, counted, day, dayNumber, money, number, percent, sum, total } from "./format.js";
import { shortageTable } from "./shortages.js";
import { emitted, vehicleTable } from "./vehicles.js";
import { warningList } from "./warnings.js";
import { card, figure, meter, moneyFigure, table } from "./widgets.js";

/** The gap above which the bound says little about a plan. The command's print.go has it too. */
const LOOSE_GAP = 0.12;

/** @param {PlanView} plan */
function gap(plan) {
  return plan.bound > 0 ? total(plan.cost) / plan.bound - 1 : Infinity;
}

/** @param {PlanView} plan */
function figures(plan) {
  const cost = total(plan.cost);
  const trucks = plan.routes.length;
  const kg = emitted(plan.routes);
  return h("div", { class: "figures" },
    moneyFigure("Plan cost", money(cost, plan.currency), `${day(plan.days[0])} to ${day(plan.days[plan.days.length - 1])}`),
    plan.expected_cost > Math.round(cost) && moneyFigure("Expected cost", money(plan.expected_cost, plan.currency), "with wrong forecasts and late trucks"),
    plan.service.demanded > 0
      ? figure("Service level", percent(plan.service_level), `${number(plan.service.short)} of ${number(plan.service.demanded)} units short`)
      : figure("Service level", "–", "there is no demand"),
    figure("Trucks", number(trucks), `${number(sum(plan.routes, (route) => route.km))} km` + (kg > 0 ? `, ${co2(kg)} of CO₂` : "")),
    figure("Truck fill", trucks ? percent(sum(plan.routes, (route) => route.fill) / trucks) : "–", plan.vehicles.some(({ payload }) => payload) ? "by length or by weight" : "of the loading length"),
    gap(plan) <= LOOSE_GAP && figure("Gap to the bound", percent(gap(plan)), `no plan costs under ${money(plan.bound, plan.currency)}`));
}

/** A bound that says little about the plan gets a sentence in place of a figure. @param {PlanView} plan */
function looseBound(plan) {
  if (gap(plan) <= LOOSE_GAP) return false;
  return h("p", { class: "muted" }, plan.bound > 0
    ? `No plan can cost less than ${money(plan.bound, plan.currency)}. That bound is loose: the best possible plan may cost far more, so it does not show how much could still be saved.`
    : "No lower bound on the cost was computed for this plan.");
}

/** @param {PlanView} plan */
function costTable({ cost, currency }) {
  const largest = Math.max(1, ...Object.values(cost));
  const rows = components(cost).map(([key, name]) => ({ key, name, amount: cost[key] ?? 0 }));
  return table([
    { head: "Component", cell: ({ name }) => name },
    { head: "", class: "wide", cell: ({ key, amount }) => meter(amount / largest, key === "shortage" ? "bad" : key.endsWith("excess") ? "warn" : "") },
    { head: "Cost", class: "number", cell: ({ amount }) => money(amount, currency) },
    { head: "Share", class: "number", cell: ({ amount }) => percent(amount / Math.max(1, total(cost))) },
  ], rows);
}

/** @param {PlanView} plan */
function departures(plan) {
  const counts = plan.days.map((_, index) => plan.routes.filter((route) => route.day === index).length);
  return chart(
    {
      label: "Trucks leaving each day", width: 560, height: 250, across: counts.length, high: Math.max(...counts),
      labels: plan.days.map((name, index) => [index + 0.5, dayNumber(name)]),
    },
    (x, y) => bars(counts, "accent", x, y, (index) => `${day(plan.days[index])}: ${counted(counts[index], "truck")}`));
}

/** @param {PlanContext} context */
export function overview({ plan }) {
  return [
    figures(plan),
    plan.warnings.length > 0 && warningList(plan.warnings),
    h("div", { class: "pair" }, card("Cost by component", costTable(plan), looseBound(plan)), card("Trucks leaving each day", departures(plan))),
    vehicleTable(plan),
    plan.shortages.length > 0 && card("Dearest shortages", shortageTable(plan, plan.shortages.slice(0, 5)),
      h("a", { class: "more", href: link("shortages") }, `All ${counted(plan.shortages.length, "shortage")}`)),
  ];
}
