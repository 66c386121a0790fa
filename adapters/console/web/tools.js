// What a planner can do with one truck. Pins and cancellations are ordinary events.
import { get, getStatus, planPath, post } from "./api.js";
import { fill, h } from "./dom.js";
import { entryTable } from "./journal.js";
import { action, failure, notice } from "./widgets.js";

/**
 * @param {string} type
 * @param {object} data
 */
async function send(type, data) {
  const id = Array.from(crypto.getRandomValues(new BigUint64Array(2)), (part) => part.toString(36)).join("");
  // The later of two statements wins, so the browser's own clock must not date this one.
  const { time } = await getStatus();
  /** @type {Intake} */
  const intake = await post("v1/events", {}, JSON.stringify({ specversion: "1.0", id, source: "backhaul/console", type, time, data }));
  if (intake.problems.length > 0) throw new Error(intake.problems[0].reason);
}

/**
 * Returns what the journal has learnt about a truck since its plan was made, newest first.
 * @param {Route} route
 * @param {Summary} plan
 */
async function reports(route, plan) {
  /** @type {JournalPage} */
  const page = await get("v1/journal", { kind: "event", type: "backhaul.route.", text: route.id, after: plan.seen });
  return page.entries.filter((entry) => entry.route === route.id && !entry.retracted);
}

/**
 * @param {Route} route
 * @param {Summary} plan
 * @param {HTMLElement} box
 * @param {() => void} edit
 */
async function showControls(route, plan, box, edit) {
  const reported = await reports(route, plan);
  const ending = reported.find((entry) => !/pinned|edited/.test(entry.type ?? ""));
  const pin = reported.find((entry) => entry.type?.includes("pinned"));
  const pinned = pin ? !pin.data.unpin : Boolean(route.pinned);
  const outcome = h("div");
  /**
   * @param {string} type
   * @param {object} data
   */
  async function decide(type, data) {
    await send(type, { route: route.id, ...data });
    await showControls(route, plan, box, edit);
    (box.querySelector("button") ?? box).focus();
    return null;
  }
  async function askToCancel() {
    return notice("warn", h("p", {}, "Its load stays at the depot, and the next plan does without it. Until the next run, the Events page can retract this."),
      action("Yes, cancel it", outcome, () => decide("backhaul.route.cancelled.v1", { reason: "cancelled in the console" }), "danger"));
  }
  if (ending) return fill(box, notice("warn", `This truck has been ${ending.type?.split(".")[2]}. The next plan takes that into account.`));
  fill(box,
    pin && notice("good", pinned ? `Pinned: later plans keep this truck${pin.data.path_only ? "'s path" : " as it is"}.` : "Unpinned: later plans may change this truck."),
    h("div", { class: "toolbar" },
      h("button", { type: "button", class: "primary", "data-action": "Edit", onclick: edit }, "Edit…"),
      action(pinned ? "Unpin" : "Pin", outcome, () => decide("backhaul.route.pinned.v1", { unpin: pinned })),
      !pinned && action("Pin path only", outcome, () => decide("backhaul.route.pinned.v1", { path_only: true })),
      action("Cancel truck", outcome, askToCancel, "danger")),
    outcome);
}

/**
 * @param {Route} route
 * @param {Summary} plan
 * @param {(() => void) | undefined} edit is given only for the current plan, whose trucks can be changed
 */
export function routeTools(route, plan, edit) {
  const [controls, behind] = [h("div", { class: "content", tabindex: -1 }), h("div")];
  if (edit) showControls(route, plan, controls, edit).catch((error) => fill(controls, failure(error)));
  async function showEvents() {
    const answer = get(`${planPath(plan.id)}/routes/${encodeURIComponent(route.id)}`);
    fill(behind, await answer.then(({ events }) => entryTable(events, true), failure));
  }
  return h("div", { class: "content tools" }, controls,
    h("details", { ontoggle: () => behind.hasChildNodes() || showEvents() }, h("summary", {}, "Events behind it"), behind));
}
