// Questions about the next plan. Asking stores nothing; an answer can then be applied.
import { link } from "./address.js";
import { get, post } from "./api.js";
import { comparedCosts, routeChanges, shortageChanges } from "./changes.js";
import { fill, h } from "./dom.js";
import { day, signedMoney, siteName } from "./format.js";
import { action, card, field, notice, select } from "./widgets.js";

const QUESTIONS = [["close", "A site closes"], ["scale", "A demand or release changes"], ["price", "A price changes"], ["trucks", "The number of trucks changes"], ["file", "A file is sent"]];
const PRICES = [["km_cost", "Each kilometre"], ["truck_cost", "Each truck"], ["stop_cost", "Each stop"]];
const SEARCH_TIMES = [["10s", "10 seconds"], ["30s", "30 seconds"], ["2m", "2 minutes"]];

/**
 * Returns the fields of each question.
 * @param {PlanView} plan
 * @returns {Record<string, Child[]>}
 */
function forms(plan) {
  const days = plan.days.map((name) => [name, day(name)]);
  const [from, to] = [select("from", days, ""), select("to", days, "")];
  from.addEventListener("input", () => to.value < from.value && (to.value = from.value));
  const period = [field("From", from), field("Through", to)];
  const site = field("Site", select("site", plan.sites.map((each) => [each.code, siteName(each) + (each.depot ? ", depot" : "")]), ""));
  /** @type {(label: string, value: string) => Node} */
  const amount = (label, value) => field(label, h("input", { type: "number", name: "value", min: 0, step: "any", required: true, value }));
  /** @type {(none: string) => Child} */
  const vehicle = (none) => plan.vehicles.length > 0 && field("Type", select("vehicle", [...plan.vehicles.map(({ code }) => [code, code]), ["", none]], plan.vehicles[0].code));
  return {
    close: [site, period],
    scale: [site, field("Commodity", select("commodity", [["", "All commodities"], ...plan.commodities.map((code) => [code, code])], "")), period, amount("Percent of the forecast", "120")],
    price: [field("Price of", select("price", PRICES, "")), vehicle("The tariff"), amount("New price", "")],
    trucks: [site, vehicle("All types together"), period, amount("Most trucks a day", "")],
    file: [field("A spreadsheet or a file of events", h("input", { type: "file", name: "file", required: true }))],
  };
}

/**
 * Returns the file that makes the change which a form asks about.
 * @param {HTMLFormElement} form
 * @returns {Promise<{ name: string, content: BodyInit }>}
 */
async function changeOf(form) {
  const { file, ...values } = Object.fromEntries(new FormData(form));
  if (file instanceof File) return { name: file.name, content: await file.arrayBuffer() };
  return { name: "question.json", content: JSON.stringify(await get("console/question", /** @type {Record<string, string>} */ (values))) };
}

/**
 * @param {WhatIf} answer
 * @param {() => Promise<Intake>} apply
 */
function report(answer, apply) {
  const applied = h("div");
  async function store() {
    const { rejected, problems } = await apply();
    if (rejected > 0) throw new Error(problems.map((problem) => problem.reason).join("\n"));
    return notice("good", h("strong", {}, "Applied. "), "It counts from the next run, and the Events page can retract it. ", h("a", { href: link("today", { plan: "" }) }, "Plan now"));
  }
  const remarks = [...answer.intake.notes ?? [], ...answer.intake.problems.map((problem) => problem.reason)];
  return [
    answer.no_input_changes && notice("warn", "This changes nothing that a plan depends on."),
    remarks.length > 0 && notice("warn", remarks.join("\n")),
    card("The next plan, without the change and with it",
      comparedCosts(answer, ["Without", "With"]),
      answer.later_change !== 0 && h("p", { class: "muted" }, `Buffers and the stock left at the end are expected to change later costs by ${signedMoney(answer.later_change, answer.after.currency)}.`),
      h("div", { class: "toolbar" }, action("Apply this change", applied, store), h("small", {}, "Nothing has been stored or published.")), applied),
    routeChanges(answer.routes), shortageChanges(answer),
  ];
}

/** @param {PlanContext} context */
export function whatIf({ plan }) {
  const [fields, outcome] = [h("div", { class: "toolbar" }), h("div", { class: "content", "aria-live": "polite" })];
  const [question, time, choices] = [select("ask", QUESTIONS, ""), select("time", SEARCH_TIMES, "30s"), forms(plan)];
  const form = h("form", { class: "content", oninput: () => fill(outcome), onsubmit: (/** @type {Event} */ event) => event.preventDefault() }, h("div", { class: "toolbar" }, field("What if", question)), fields);
  const showFields = () => fill(fields, choices[question.value]);
  question.addEventListener("input", showFields);
  showFields();
  async function ask() {
    if (!form.reportValidity()) return null;
    const { name, content } = await changeOf(form);
    return report(await post("v1/what-if", { name, time: time.value }, content), () => post("v1/files", { name }, content));
  }
  return [
    card("Try a change on a copy of the plan", h("div", { class: "content" }, form, h("div", { class: "toolbar" }, field("Search for", time), action("Ask", outcome, ask, "primary")))),
    outcome,
  ];
}
