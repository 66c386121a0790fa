// The entry point of the console.
import { currentPath, link, parameter } from "./address.js";
import { currentPlan, download, get, planPath, signedIn, signIn, signOut } from "./api.js";
import { planBanner } from "./banner.js";
import { fill, h } from "./dom.js";
import { editTruck } from "./edit.js";
import { counted } from "./format.js";
import { planHistory } from "./history.js";
import { journal } from "./journal.js";
import { lookBack } from "./lookback.js";
import { overview } from "./overview.js";
import { OVERVIEW_ICON, planPages } from "./pages.js";
import { risks } from "./risks.js";
import { runPanel } from "./run.js";
import { startShell } from "./shell.js";
import { routeTools } from "./tools.js";
import { upload } from "./upload.js";
import { whatIf } from "./whatif.js";
import { action, card, empty, field, notice, select } from "./widgets.js";

const EXPORTS = [["xlsx", "Dispatch lists (xlsx)"], ["csv", "CSV"], ["geojson", "GeoJSON"], ["html", "Report (HTML)"], ["json", "JSON"]];

/** @type {Options} */
const options = await get("console/options");
const subject = h("div", { class: "toolbar" });
const signOutButton = options.tokens && h("button", { type: "button", onclick: signOut }, "Sign out");

/** @type {Outlines | undefined} */
let outlines;
/** @type {{ id: string, view: PlanView } | undefined} */
let loaded;

/** @returns {Promise<Summary[]>} */
const getPlans = async () => (await get("v1/plans")).plans;

/**
 * Loads the plan that the address names, else the current one, and draws a view of it.
 * @param {(context: PlanContext, summary: Summary) => Child | Promise<Child>} view
 * @param {AbortSignal} signal
 */
async function withPlan(view, signal) {
  const plans = await getPlans();
  const wanted = parameter("plan");
  const latest = currentPlan(plans);
  const summary = wanted ? plans.find(({ id }) => id === wanted) : latest;
  if (wanted && !summary) return notice("bad", `There is no plan ${wanted}. `, h("a", { href: "#/today" }, "Show the latest"));
  if (!summary) return h("div", { class: "card" }, empty("There is no plan yet. The first appears when a run ends. To bring in data, see ", h("a", { href: link("upload") }, "Upload"), "."));
  if (loaded?.id !== summary.id) loaded = { id: summary.id, view: await get(`console/plans/${encodeURIComponent(summary.id)}`) };
  signal.throwIfAborted();
  const choice = select("plan", plans.map((plan) => (plan === latest ? ["", `${plan.id} (${plan.proposal ? "proposal" : "latest"})`] : [plan.id, plan.id + (plan.trial ? " (trial)" : plan.proposal ? " (proposal)" : "")])), summary === latest ? "" : wanted);
  choice.addEventListener("change", () => (location.hash = link(currentPath(), { plan: choice.value })));
  fill(subject, field("Plan", choice), signOutButton);
  const plan = loaded.view;
  /** @type {(route?: Route, shortage?: Shortage) => void} */
  const edit = (route, shortage) => editTruck(plan, summary, { route, shortage }, edited);
  /** @type {PlanContext} */
  const context = {
    plan,
    outlines: async () => (outlines ??= await get("outlines.json")),
    routeTools: (route) => routeTools(route, summary, summary === latest ? () => edit(route) : undefined),
    addTruck: summary === latest ? (shortage) => edit(undefined, shortage) : undefined,
    risks: () => risks(plan, summary),
  };
  return [summary === latest && planBanner(summary, () => redraw()), await view(context, summary)];
}

/** @param {string} route */
function edited(route) {
  const address = link("trucks", { plan: "", route, q: route });
  if (location.hash === address) redraw();
  else location.hash = address;
}

/** @param {Summary} summary */
const changes = (summary) => summary.predecessor && h("p", { class: "changes" },
  `Since the plan before, ${counted(summary.new, "truck")} new, ${summary.changed} changed and ${summary.withdrawn} withdrawn. `,
  h("a", { href: link("history", { from: summary.predecessor, to: summary.id }) }, "What changed"));

/** @param {Summary} summary */
function exports({ id }) {
  const outcome = h("div");
  return card("Export", h("div", { class: "toolbar" }, EXPORTS.map(([format, label]) => action(label, outcome, () => download(planPath(id), format)))), outcome);
}

/**
 * @param {() => Promise<Child>} render
 * @returns {Page["render"]}
 */
const withoutPlan = (render) => () => {
  fill(subject, signOutButton);
  return render();
};

if (options.tokens && !signedIn()) await signIn();
fill(subject, signOutButton);

const redraw = startShell([
  {
    path: "today", title: "Today", icon: OVERVIEW_ICON,
    render: (signal) => Promise.all([runPanel(signal, () => redraw()), withPlan((context, summary) => [changes(summary), overview(context), exports(summary)], signal)]),
  },
  ...planPages(withPlan),
  { path: "what-if", title: "What if", icon: "M9 9a3 3 0 115 2.2c-1.2 1-2 1.5-2 3M12 18v.1M12 2a10 10 0 100 20 10 10 0 100-20", render: (signal) => withPlan(whatIf, signal) },
  { path: "look-back", title: "Look back", icon: "M4 20V10M10 20V4M16 20v-7M22 20H2", render: withoutPlan(lookBack) },
  { path: "history", title: "History", icon: "M4 12a8 8 0 102.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4l3 2", render: withoutPlan(async () => planHistory(await getPlans())) },
  { path: "events", title: "Events", icon: "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1", render: withoutPlan(() => journal(options)) },
  { path: "upload", title: "Upload", icon: "M12 15V4M7 9l5-5 5 5M4 15v5h16v-5", render: withoutPlan(async () => upload(options)) },
], subject);
