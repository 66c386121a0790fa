// The strip at the top of Today: the next run, or the one that is under way.
import { link } from "./address.js";
import { getStatus, post } from "./api.js";
import { chart } from "./chart.js";
import { fill, h, svg } from "./dom.js";
import { counted, day, duration, moment, money, number, sum } from "./format.js";
import { action, badge, empty, failure, field, figure, moneyFigure, notice, select } from "./widgets.js";

const POLL_MS = 1000;
const SEARCH_TIMES = [["10s", "10 seconds"], ["60s", "1 minute"], ["10m", "10 minutes"], ["90m", "90 minutes"]];

/**
 * @param {string} from
 * @param {string} to
 */
const secondsBetween = (from, to) => (Date.parse(to) - Date.parse(from)) / 1000;

/**
 * @param {Progress} run
 * @param {number} elapsed
 */
function costCurve(run, elapsed) {
  const curve = run.curve ?? [];
  if (curve.length === 0) return empty("Building the first plan…");
  const across = Math.max(1, elapsed, secondsBetween(run.started, run.deadline));
  const costs = curve.map((point) => point.cost);
  /** @type {[number, string][]} */
  const labels = [0, 0.2, 0.4, 0.6, 0.8].map((share) => [share * across, duration(share * across)]);
  const low = Math.min(...costs);
  // A poor first plan runs off the top, lest it flatten the rest.
  const high = Math.min(1.5 * low, Math.max(1.01 * low, ...costs));
  const frame = { label: "Best cost so far", width: 1100, height: 190, across, low, high, labels };
  return chart(frame, (x, y) => [
    svg("path", { class: "line", d: `M${x(curve[0].seconds)} ${y(costs[0])}${curve.map((p) => `H${x(p.seconds)}V${y(p.cost)}`).join("")}H${x(elapsed)}` }),
    svg("circle", { cx: x(elapsed), cy: y(run.cost), r: 4 }),
  ]);
}

/** @param {Status} status */
function progress({ running, time, latest }) {
  return running && [
    h("div", { class: "figures small" },
      moneyFigure("Best cost so far", running.cost > 0 ? money(running.cost, latest?.currency) : "–"),
      figure("Trucks", running.cost > 0 ? number(running.routes) : "–"),
      figure("Time left", duration(secondsBetween(time, running.deadline)))),
    costCurve(running, secondsBetween(running.started, time)),
  ];
}

/** @param {Status} status */
function headline(status) {
  const { running, next_run: next } = status;
  const scheduled = next ? `Next run ${moment(next)}, in ${duration(secondsBetween(status.time, next))}` : "No run is scheduled";
  return [
    h("strong", {}, running ? `Planning from ${day(running.date)}` : scheduled),
    h("small", {}, `${counted(status.sites, "site")} · `,
      status.latest ? `last plan published ${moment(status.latest.published)}` : "no plan yet"),
  ];
}

/** @param {Status} status */
function flags({ role, standbys, waiting, rejected, outbox, input }) {
  return [
    role === "standby" && h("span", {}, badge("warn", "Standby: read only")),
    role === "isolated" && h("span", {}, badge("bad", "Cut off from Kafka: read only")),
    role === "leader" && standbys > 0 && h("span", {}, badge("good", `Leader with ${counted(standbys, "standby")}`)),
    input && h("a", { href: link("events") }, badge("warn", counted(sum(Object.values(input.counts), Number), "input warning"))),
    waiting > 0 && h("a", { href: link("events", { kind: "waiting" }) }, badge("warn", `${number(waiting)} waiting`)),
    rejected > 0 && h("a", { href: link("events", { kind: "rejected" }) }, badge("bad", `${number(rejected)} rejected`)),
    outbox > 0 && badge("warn", `${counted(outbox, "message")} to publish`),
  ];
}

/** @param {Status} status */
function lastFailure({ last_failure: failed, latest, running }) {
  const current = failed && !running && (!latest || secondsBetween(latest.published, failed.time) > 0);
  return current && notice("bad", h("strong", {}, `The run for ${day(failed.date)} failed. `), failed.reason);
}

/**
 * @param {AbortSignal} signal
 * @param {() => void} published is called when a new plan appears
 */
export async function runPanel(signal, published) {
  const first = await getStatus();
  const [title, badges, live, trouble, outcome] = ["headline", "flags", "live", "", ""].map((name) => h("div", { class: name }));
  // Without a date the daemon plans its usual day, which would set a later plan aside.
  const date = h("input", { type: "date", name: "date", value: first.latest && first.latest.date > first.today ? first.latest.date : "" });
  const time = select("time", SEARCH_TIMES, "60s");
  const start = action("Plan now", outcome, async () => {
    /** @type {Summary} */
    const plan = await post("v1/plans", { date: date.value, time: time.value });
    return plan.trial && notice("warn", h("strong", {}, `${plan.date} is out of sequence. `), "Its plan is a trial, and the plan in force stays as it is. ",
      h("a", { href: link("today", { plan: plan.id }) }, "Show the trial"));
  }, "primary");
  const idle = h("div", { class: "toolbar end" }, field("First day (optional)", date), field("Search for", time), start);
  const stop = action("Stop and publish", outcome, () => post("v1/run/stop"), "primary end");
  let shown = "";

  /** @param {Status} status */
  function show(status) {
    const hadFocus = document.activeElement === (status.running ? start : stop);
    const readOnly = status.role !== "leader";
    [idle.hidden, stop.hidden] = [readOnly || Boolean(status.running), readOnly || !status.running];
    if (hadFocus) (status.running ? stop : start).focus();
    fill(title, headline(status));
    fill(live, progress(status));
    // Links and alerts are drawn only when they change, so that they keep the focus and speak once.
    const state = JSON.stringify([status.role, status.standbys, status.waiting, status.rejected, status.outbox, status.input?.counts, status.last_failure, !status.running, outcome.textContent]);
    if (state === shown) return;
    shown = state;
    fill(badges, flags(status));
    fill(trouble, !outcome.textContent && lastFailure(status));
  }
  async function poll() {
    try {
      const status = await getStatus();
      if (signal.aborted) return;
      if (status.latest?.id !== first.latest?.id || status.proposal?.id !== first.proposal?.id) return published();
      show(status);
    } catch (error) {
      shown = "";
      fill(trouble, failure(error));
    }
    if (!signal.aborted) setTimeout(poll, POLL_MS);
  }
  show(first);
  setTimeout(poll, POLL_MS);
  return h("section", { class: "card content run", "aria-label": "Runs" }, h("div", { class: "toolbar" }, title, badges, idle, stop), live, trouble, outcome);
}
