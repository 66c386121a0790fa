// The trucks that had left when the plan was made. They are no part of its cost.
import { parameter } from "./address.js";
import { h } from "./dom.js";
import { counted, day, nameOf, number } from "./format.js";
import { card, table } from "./widgets.js";

/** @param {PlanView} plan */
export function filteredOnRoad(plan) {
  const [leaves, depot, commodity, vehicle] = ["day", "depot", "commodity", "vehicle"].map(parameter);
  return plan.on_road.filter((truck) =>
    (!leaves || truck.date === leaves) && (!depot || truck.depot === depot) && (!vehicle || truck.vehicle === vehicle) &&
    (!commodity || truck.stops.some((stop) => stop.load.some((item) => item.commodity === commodity))));
}

/**
 * @param {PlanView} plan
 * @param {string} text in lower case, that the truck or one of its customers must have
 */
export function onRoadCard(plan, text) {
  const trucks = filteredOnRoad(plan).filter((truck) =>
    [truck.id ?? "", ...truck.stops.map((stop) => nameOf(plan, stop.site))].some((name) => name.toLowerCase().includes(text)));
  return trucks.length > 0 && card(`${counted(trucks.length, "truck")} on the road`, table([
    { head: "Truck", class: "name", cell: (truck) => [truck.id, h("small", {}, truck.vehicle)] },
    { head: "Left", cell: (truck) => `${nameOf(plan, truck.depot)} on ${day(truck.date)}` },
    {
      head: "Stops",
      cell: (truck) => truck.stops.map((stop) => h("div", {}, `${nameOf(plan, stop.site)} on ${day(stop.date ?? truck.date)}`,
        h("small", {}, stop.load.map((item) => `${number(item.quantity)} × ${item.commodity}`).join(", ")))),
    },
  ], trucks, 10));
}
