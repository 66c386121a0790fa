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
  data?: any;
}

interface JournalPage {
  entries: Entry[];
  next?: number;
}

interface Truck {
  date: string;
  depot: string;
  vehicle?: string;
  stops: { site: string; wait_nights?: number; load: { commodity: string; quantity: number }[] }[];
}

interface Diff {
  a: Summary;
  b: Summary;
  cost: number;
  routes: { id: string; change: string; before?: Truck; after?: Truck }[] | null;
  unchanged: number;
  departed: number;
  event_counts: Record<string, number>;
  events: JournalPage;
}

interface Verdict {
  plan: string;
  ok: boolean;
  checks: { name: string; ok: boolean; detail: string }[];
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
