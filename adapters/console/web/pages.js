import { map } from "./map.js";
import { shortages } from "./shortages.js";
import { stock } from "./stock.js";
import { trucks } from "./trucks.js";

export const OVERVIEW_ICON = "M4 4h7v9H4zM15 4h5v5h-5zM15 13h5v7h-5zM4 17h7v3H4z";

/**
 * The pages that need only a plan, which the console and the report share.
 * @param {(view: (context: PlanContext) => Child | Promise<Child>, signal: AbortSignal) => Promise<Child>} withPlan
 * @returns {Page[]}
 */
export function planPages(withPlan) {
  return [
    { path: "map", title: "Map", icon: "M9 4L3 6v14l6-2 6 2 6-2V4l-6 2zM9 4v14M15 6v14", render: (signal) => withPlan(map, signal) },
    {
      path: "trucks", title: "Trucks", render: (signal) => withPlan(trucks, signal),
      icon: "M5 17H2V6h12v11H9M14 9h4l4 4v4h-3M14 17h1M5 17a2 2 0 104 0 2 2 0 10-4 0M15 17a2 2 0 104 0 2 2 0 10-4 0",
    },
    { path: "stock", title: "Stock", icon: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9", render: (signal) => withPlan(stock, signal) },
    { path: "shortages", title: "Shortages", icon: "M12 4l9 16H3zM12 10v4M12 17v.1", render: (signal) => withPlan(shortages, signal) },
  ];
}
