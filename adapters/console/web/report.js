// The entry point of the self-contained report.
import { h } from "./dom.js";
import { overview } from "./overview.js";
import { OVERVIEW_ICON, planPages } from "./pages.js";
import { startShell } from "./shell.js";

/** @param {string} id */
const embedded = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "");

/** @type {PlanContext} */
const context = { plan: embedded("plan"), outlines: async () => embedded("outlines") };

startShell([
  { path: "overview", title: "Overview", icon: OVERVIEW_ICON, render: async () => overview(context) },
  ...planPages(async (view) => view(context)),
], h("span", { class: "muted" }, context.plan.title));
