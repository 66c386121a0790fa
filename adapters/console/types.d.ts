// The plan as view.go writes it, and what a page is given. Sites, commodities and days go by index.

interface Cost {
  trucks: number;
  stops: number;
  km: number;
  depot_excess: number;
  customer_excess: number;
  shortage: number;
  holding?: number;
  waiting?: number;
  co2?: number;
}

interface PlanView {
  title: string;
  days: string[];
  cost: Cost;
  currency?: string;
  bound: number;
  warnings: Warning[];
  service: { demanded: number; short: number };
  service_level: number;
  commodities: string[];
  sites: Site[];
  routes: Route[];
  shortages: Shortage[];
  vehicles: Vehicle[];
  on_road: Truck[];
  expected_cost: number;
}

/** A route as events have it, with codes and dates. */
interface Truck {
  id?: string;
  date: string;
  depot: string;
  vehicle?: string;
  stops: { site: string; date?: string; wait_nights?: number; chosen_wait_nights?: number; load: { commodity: string; quantity: number }[] }[];
}

interface Vehicle {
  code: string;
  length: number;
  payload?: number;
}

/** A limit for each day, or -1 on a day without one. */
type Quota = number[];

interface Site {
  code: string;
  name?: string;
  depot?: boolean;
  latitude: number;
  longitude: number;
  closed?: boolean[];
  stocks: Stock[];
  refuses?: boolean[];
  max_trucks?: Quota;
  fleet?: (Quota | null)[];
}

interface Stock {
  commodity: number;
  initial: number;
  flow?: number[];
  limit?: number[];
  moved?: number[];
  arrivals?: number[];
  evening: number[];
  short?: number[];
  excess_cost: number;
  shortage_cost: number;
  capacity?: Quota;
  holding_cost?: number;
}

interface Route {
  id: string;
  day: number;
  depot: number;
  km: number;
  fill: number;
  stops: { site: number; day: number; wait?: number; chosen_wait?: number; load: { commodity: number; quantity: number }[] }[];
  cost: number;
  currency?: string;
  shortage_saved: number;
  depot_excess_saved: number;
  customer_excess_saved: number;
  plan_cost: number;
  plan_cost_without: number;
  prevents: { customer: string; commodity: string; from: string; quantity: number; cost: number }[];
  pinned?: boolean;
  path_pinned?: boolean;
  frozen?: boolean;
  vehicle?: string;
  weight?: number;
  co2_kg?: number;
  last_day: number;
  returns?: string;
  holding_saved?: number;
  overflow_saved?: number;
  standstills?: string[];
  other_types?: { vehicle: string; reason: string; detail: string }[];
}

interface Warning {
  kind: string;
  site?: string;
  commodity?: string;
  route?: string;
  detail: string;
}

type Reason = "no-stock" | "too-late" | "site-closed" | "cheaper-than-truck"
  | "driving-ban" | "no-truck-left" | "dock-full" | "no-room" | "too-heavy" | "no-vehicle"
  | "does-not-fit" | "no-shortage-cost" | "unreachable" | "suspect-coordinates";

interface Shortage {
  customer: string;
  commodity: string;
  days: string[];
  quantity: number;
  cost: number;
  reason: Reason;
  detail: string;
}

interface Outlines {
  credit: string;
  steps_per_degree: number;
  rings: number[][];
}

/** What a plan view draws from. */
interface PlanContext {
  plan: PlanView;
  outlines: () => Promise<Outlines>;
  /** Controls that need the daemon, shown below a truck. The report has none. */
  routeTools?: (route: Route) => Node;
  /** Opens the form for a new truck, if this plan can be edited. */
  addTruck?: (shortage?: Shortage) => void;
  risks?: () => Promise<Child>;
}

interface Page {
  path: string;
  title: string;
  /** An SVG path on a 24 by 24 grid. */
  icon: string;
  /** The signal ends when the user leaves the page. */
  render: (signal: AbortSignal) => Promise<Child>;
}

type Child = Node | string | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: any) => unknown)>;
