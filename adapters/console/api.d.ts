// The parts of the HTTP API that the console reads; ../httpapi/openapi.yaml has the whole.

interface Options {
  tokens: boolean;
  tables: string[];
  types: string[];
}

interface Summary {
  id: string;
  date: string;
  published: string;
  scheduled: boolean;
  routes: number;
  new: number;
  changed: number;
  withdrawn: number;
  cost: number;
  costs: Cost;
  currency?: string;
  service_level: number;
  no_demand?: boolean;
  incomplete?: boolean;
  trial?: boolean;
  proposal?: boolean;
  publish_by?: string;
  amends?: string;
  predecessor?: string;
  seen: number;
}

interface Progress {
  date: string;
  started: string;
  deadline: string;
  routes: number;
  cost: number;
  curve: { seconds: number; cost: number }[] | null;
}

interface Status {
  time: string;
  today: string;
  position: number;
  accepted: number;
  rejected: number;
  waiting: number;
  sites: number;
  commodities: number;
  outbox: number;
  role: "leader" | "standby" | "isolated";
  standbys: number;
  next_run?: string;
  latest?: Summary;
  proposal?: Summary;
  last_failure?: { date: string; reason: string; time: string };
  running?: Progress;
  input?: { warnings: Warning[]; counts: Record<string, number> };
}

interface Entry {
  position: number;
  time: string;
  kind: string;
  source?: string;
  id?: string;
  type?: string;
  site?: string;
  commodity?: string;
  route?: string;
  waiting?: boolean;
  retracted?: boolean;
  warning?: string;
  reason?: string;
  origin?: string;
  by?: string;
  data?: any;
}

interface JournalPage {
  entries: Entry[];
  next?: number;
}

interface RouteChange {
  id: string;
  change: string;
  before?: Truck;
  after?: Truck;
  outside?: boolean;
}

type TotalCost = Cost & { total: number };

interface Comparison {
  from: string;
  days: number;
  before: { cost: TotalCost; currency?: string; trucks: number; short: number };
  after: Comparison["before"];
  cost_change: TotalCost;
  shortages: { customer: string; commodity: string; from: string; before: number; after: number; cost_change: number }[];
}

interface Effect extends Comparison {
  routes: RouteChange[];
}

interface WhatIf extends Effect {
  later_change: number;
  no_input_changes?: boolean;
  intake: Intake;
}

interface EditResult extends Effect {
  route: string;
  broken: string[];
  exceeded: string[];
  plan?: Summary;
}

interface PastFigures {
  cost: TotalCost;
  trucks: number;
  truck_fill: number;
  co2_kg: number;
  deliveries: number;
  late: number;
  short: number;
  service_level: number;
}

interface LookBack {
  from: string;
  to: string;
  currency?: string;
  planned: PastFigures;
  actual: PastFigures;
  unreported: number;
  unplanned: number;
  observed_share: number;
  days: { date: string; plan: string; planned: PastFigures; actual: PastFigures }[];
  forecasts: { site: string; name?: string; forecast: number; actual: number; error: number }[];
}

interface Risks {
  late_share: number;
  stocks: {
    site: string; commodity: string; stated: number; planned: number; observed_days: number; bias: number;
    deviations: number[]; short: number; chance: number; day?: string;
  }[];
}

interface Diff {
  a: Summary;
  b: Summary;
  cost: number;
  routes: RouteChange[] | null;
  shared?: Comparison;
  unchanged: number;
  departed: number;
  event_counts: Record<string, number>;
  events: JournalPage;
}

interface Verdict {
  plan: string;
  ok: boolean;
  checks: { name: string; ok: boolean; detail: string }[];
  decisions?: { position: number; time: string; action: string; subject: string; by?: string }[];
}

interface Intake {
  stored: boolean;
  accepted: number;
  duplicate: number;
  waiting: number;
  rejected: number;
  warned?: number;
  types: Record<string, number>;
  problems: { line?: number; place?: string; outcome: string; warning?: string; reason: string }[];
  notes?: string[];
  changes?: TableChanges[];
  unknown_codes?: { kind: string; code: string; place: string; count: number; nearest?: string }[];
}

interface TableChanges {
  table: string;
  new: number;
  changed: number;
  removed: number;
  unchanged: number;
  values: Change[];
}

interface Change {
  status: "new" | "changed" | "removed" | "unchanged";
  row?: number;
  subject?: string;
  field: string;
  before?: string;
  after?: string;
}

interface Retracted {
  stored: boolean;
  count: number;
  types: Record<string, number>;
}
