// The entry point of the console.
import { currentPath, link, parameter } from "./address.js";
import { download, get, planPath, signedIn, signIn, signOut } from "./api.js";
import { fill, h } from "./dom.js";
import { planHistory } from "./history.js";
import { journal } from "./journal.js";
import { overview } from "./overview.js";
import { OVERVIEW_ICON, planPages } from "./pages.js";
import { runPanel } from "./run.js";
import { startShell } from "./shell.js";
import { routeTools } from "./tools.js";
import { upload } from "./upload.js";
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
 * Loads the plan that the address names, else the latest, and draws a view of it.
 * @param {(context: PlanContext, summary: Summary) => Child | Promise<Child>} view
 * @param {AbortSignal} signal
 */
async function withPlan(view, signal) {
  const plans = await getPlans();
  const wanted = parameter("plan");
  const latest = plans.find(({ trial }) => !trial);
  const summary = wanted ? plans.find(({ id }) => id === wanted) : latest;
  if (wanted && !summary) return notice("bad", `There is no plan ${wanted}. `, h("a", { href: "#/today" }, "Show the latest"));
  if (!summary) return h("div", { class: "card" }, empty("There is no plan yet. The first appears when a run ends. To bring in data, see ", h("a", { href: link("upload") }, "Upload"), "."));
  if (loaded?.id !== summary.id) loaded = { id: summary.id, view: await get(`console/plans/${encodeURIComponent(summary.id)}`) };
  signal.throwIfAborted();
  const choice = select("plan", plans.map((plan) => (plan === latest ? ["", `${plan.id} (latest)`] : [plan.id, plan.id + (plan.trial ? " (trial)" : "")])), summary === latest ? "" : wanted);
  choice.addEventListener("change", () => (location.hash = link(currentPath(), { plan: choice.value })));
  fill(subject, field("Plan", choice), signOutButton);
  const context = {
    plan: loaded.view,
    outlines: async () => (outlines ??= await get("outlines.json")),
    routeTools: (/** @type {Route} */ route) => routeTools(route, summary, summary === latest),
  };
  return view(context, summary);
}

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
    render: (signal) => Promise.all([runPanel(signal, () => redraw()), withPlan((context, summary) => [overview(context), exports(summary)], signal)]),
  },
  ...planPages(withPlan),
  { path: "history", title: "History", icon: "M4 12a8 8 0 102.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4l3 2", render: withoutPlan(async () => planHistory(await getPlans())) },
  { path: "events", title: "Events", icon: "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1", render: withoutPlan(() => journal(options)) },
  { path: "upload", title: "Upload", icon: "M12 15V4M7 9l5-5 5 5M4 15v5h16v-5", render: withoutPlan(async () => upload(options)) },
], subject);
