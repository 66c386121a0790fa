// The dialog in which a truck is added or changed. The price is shown before anything is stored.
import { post } from "./api.js";
import { comparedCosts, routeChanges, shortageChanges } from "./changes.js";
import { fill, h } from "./dom.js";
import { day, siteName } from "./format.js";
import { action, card, field, notice, select } from "./widgets.js";

/**
 * @param {PlanView} plan
 * @param {Route} route
 * @returns {Truck}
 */
const truckOf = (plan, route) => ({
  date: plan.days[route.day], depot: plan.sites[route.depot].code, vehicle: route.vehicle,
  stops: route.stops.map((stop) => ({
    site: plan.sites[stop.site].code, chosen_wait_nights: stop.chosen_wait,
    load: stop.load.map(({ commodity, quantity }) => ({ commodity: plan.commodities[commodity], quantity })),
  })),
});

/**
 * Suggests a truck for today, from the depot that has the most of what is short.
 * @param {PlanView} plan
 * @param {Shortage | undefined} shortage
 * @returns {Truck}
 */
function newTruck(plan, shortage) {
  /** @param {Site} site */
  const held = (site) => site.stocks.find((stock) => plan.commodities[stock.commodity] === shortage?.commodity)?.evening[0] ?? 0;
  const [depot] = plan.sites.filter((site) => site.depot).sort((a, b) => held(b) - held(a));
  const stops = shortage ? [{ site: shortage.customer, load: [{ commodity: shortage.commodity, quantity: shortage.quantity }] }] : [newStop(plan)];
  return { date: plan.days[0], depot: depot.code, vehicle: plan.vehicles[0]?.code, stops };
}

/** @param {PlanView} plan */
const newStop = (plan) => ({ site: plan.sites.filter((site) => !site.depot)[0].code, load: [] });

/**
 * A list whose choice is written to a field of the truck.
 * @template {object} T
 * @param {T} target
 * @param {keyof T & string} key
 * @param {string[][]} options
 */
function bound(target, key, options) {
  const control = select(key, options, String(target[key]));
  control.addEventListener("input", () => Object.assign(target, { [key]: control.value }));
  return control;
}

/**
 * @param {PlanView} plan
 * @param {boolean} depots
 */
const siteOptions = (plan, depots) => plan.sites.filter((site) => Boolean(site.depot) === depots).map((site) => [site.code, siteName(site)]);

/**
 * One field for each commodity that the customer has.
 * @param {PlanView} plan
 * @param {Truck["stops"][number]} stop
 */
function loadFields(plan, stop) {
  const codes = plan.sites.find((site) => site.code === stop.site)?.stocks.map((stock) => plan.commodities[stock.commodity]) ?? [];
  stop.load = codes.map((commodity) => ({ commodity, quantity: stop.load.find((item) => item.commodity === commodity)?.quantity ?? 0 }));
  return stop.load.map((item) => field(item.commodity, h("input", {
    type: "number", name: "quantity", min: 0, value: item.quantity || "", placeholder: "0",
    oninput: (/** @type {Event & { target: HTMLInputElement }} */ event) => (item.quantity = Number(event.target.value)),
  })));
}

/**
 * @param {PlanView} plan
 * @param {Truck} truck
 * @param {() => void} changed is called when stops are added, moved or removed
 */
function stopList(plan, { stops }, changed) {
  const list = h("div", { class: "content", tabindex: -1 });
  /**
   * @param {string} label
   * @param {() => unknown} change
   */
  const button = (label, change) => h("button", { type: "button", "data-action": label, onclick: () => (change(), draw(), list.focus(), changed()) }, label);
  function draw() {
    fill(list, stops.map((stop, i) => {
      const [site, load] = [bound(stop, "site", siteOptions(plan, false)), h("div", { class: "toolbar" }, loadFields(plan, stop))];
      site.addEventListener("input", () => fill(load, loadFields(plan, stop)));
      return h("div", { class: "stop" },
        h("div", { class: "toolbar" }, field(`Stop ${i + 1}`, site), i > 0 && button("Earlier", () => stops.splice(i - 1, 2, stop, stops[i - 1])),
          stops.length > 1 && button("Remove", () => stops.splice(i, 1))),
        load);
    }), h("div", {}, button("Add a stop", () => stops.push(newStop(plan)))));
  }
  draw();
  return list;
}

/**
 * @param {PlanView} plan
 * @param {Summary} summary
 * @param {{ route?: Route, shortage?: Shortage }} subject the truck to change, or else what a new one is for
 * @param {(route: string) => void} edited
 */
export function editTruck(plan, summary, { route, shortage }, edited) {
  const truck = route ? truckOf(plan, route) : newTruck(plan, shortage);
  const [outcome, refusal] = [h("div", { class: "content", "aria-live": "polite" }), h("div")];
  const pin = select("pin", [["", "Path and load"], ["path", "Path only"]], route?.path_pinned ? "path" : "");
  const reason = h("input", { name: "reason", maxlength: 250 });
  const forgetPrice = () => fill(outcome);

  async function price() {
    const stops = truck.stops.map((stop) => ({ ...stop, load: stop.load.filter((item) => item.quantity !== 0) }));
    // What is confirmed is what was priced, whatever is typed meanwhile.
    const body = JSON.stringify({ ...truck, stops, route: route?.id, path_only: pin.value === "path", reason: reason.value.trim() });
    /** @type {EditResult} */
    const priced = await post("v1/edits", { plan: summary.id, dry_run: true }, body);
    fill(refusal);
    return [
      priced.broken.length > 0 && notice("bad", h("strong", {}, "This truck breaks a rule, so it cannot be saved.\n"), priced.broken.join("\n")),
      priced.exceeded.length > 0 && notice("warn", h("strong", {}, "It exceeds a limit, which a pinned truck may.\n"), priced.exceeded.join("\n")),
      priced.broken.length === 0 && h("div", {}, action(summary.proposal ? "Pin it in the proposal" : "Pin and publish", refusal, () => confirm(body), "primary")),
      refusal, card("Price", comparedCosts(priced, ["Without the edit", "With it"])),
      routeChanges(priced.routes, ({ id }) => (id === priced.route && !route ? "New truck" : id)), shortageChanges(priced),
    ];
  }
  /** @param {string} body */
  async function confirm(body) {
    /** @type {EditResult} */
    const result = await post("v1/edits", { plan: summary.id }, body);
    if (!result.plan) {
      fill(outcome, notice("good", h("strong", {}, "Stored. "), "A run is under way, and the edit follows its plan."));
      return null;
    }
    dialog.close();
    edited(result.route);
    return null;
  }

  const title = route ? `Edit truck ${route.id}` : "Add a truck";
  /** @type {HTMLDialogElement} */
  const dialog = h("dialog", { class: "card editor", "aria-label": title }, h("h2", {}, title),
    h("div", { class: "content" },
      h("div", { class: "content", oninput: forgetPrice },
        h("div", { class: "toolbar" },
          field("Leaves on", bound(truck, "date", plan.days.map((name) => [name, day(name)]))), field("Depot", bound(truck, "depot", siteOptions(plan, true))),
          plan.vehicles.length > 0 && field("Type", bound(truck, "vehicle", plan.vehicles.map(({ code }) => [code, code]))),
          field("Later plans keep", pin), field("Reason (optional)", reason)),
        stopList(plan, truck, forgetPrice)),
      h("div", { class: "toolbar" }, action("See the price", outcome, price), h("button", { type: "button", onclick: () => dialog.close() }, "Close")),
      outcome));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
