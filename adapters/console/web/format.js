const LOCALE = "en-GB";
const wholeNumbers = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 0 });
const amounts = new Intl.NumberFormat(LOCALE, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const compactNumbers = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const dates = new Intl.DateTimeFormat(LOCALE, { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
const moments = new Intl.DateTimeFormat(LOCALE, { dateStyle: "medium", timeStyle: "short" });

/** @param {number} value */
export const number = (value) => wholeNumbers.format(value);

/** @param {number} value */
const sign = (value) => (value > 0 ? "+" : value < 0 ? "−" : "");

/** @param {number} value */
export const signed = (value) => sign(value) + number(Math.abs(value));

/** @param {number} value */
export const compact = (value) => compactNumbers.format(value);

/**
 * Money always has two decimals, so that it never looks like a count of units.
 * @param {number} amount
 * @param {string | undefined} currency
 */
export const money = (amount, currency) => amounts.format(amount) + (currency ? `\u00a0${currency}` : "");

/** @type {typeof money} */
export const signedMoney = (amount, currency) => sign(amount) + money(Math.abs(amount), currency);

/**
 * Reads a field that the API gives rounded, with an exact field beside it if it has decimals.
 * @template {object} T
 * @template {keyof T & string} K
 * @param {T} record
 * @param {K} field
 * @returns {T[K]}
 */
export const exact = (record, field) => /** @type {any} */ (record)[`exact_${field}`] ?? record[field];

/** @param {number} share */
export const percent = (share, digits = 1) => `${(100 * share).toFixed(digits)}%`;

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} name a date, or "day 3" in a plan without dates */
export const day = (name) => (name.startsWith("day") ? name : dates.format(new Date(name)).replace(",", ""));

/** @param {string} name */
export const dayNumber = (name) => String(Number(name.slice(-2)));

/** @param {string} timestamp */
export const moment = (timestamp) => moments.format(new Date(timestamp));

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  if (whole < 120) return `${whole} s`;
  if (whole < 7200) return `${Math.round(whole / 60)} min`;
  return whole < 172800 ? `${Math.round(whole / 3600)} h` : `${Math.round(whole / 86400)} days`;
}

/** @param {string} term such as "stale-forecast" */
export const words = (term) => term.charAt(0).toUpperCase() + term.slice(1).replaceAll("-", " ");

/** @param {Site} site */
export const siteName = (site) => (site.name && site.name !== site.code ? `${site.name} (${site.code})` : site.code);

/**
 * @param {PlanView} plan
 * @param {string} code
 */
export function nameOf(plan, code) {
  const site = plan.sites.find((each) => each.code === code);
  return site ? siteName(site) : code;
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} value
 */
export const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

/** @param {Cost} cost */
export const total = (cost) => sum(Object.values(cost), Number);

/** @type {[keyof Cost, string][]} */
const COMPONENTS = [
  ["km", "Distance"],
  ["trucks", "Trucks"],
  ["stops", "Stops"],
  ["waiting", "Waiting"],
  ["co2", "CO₂"],
  ["holding", "Holding"],
  ["depot_excess", "Excess at depots"],
  ["customer_excess", "Excess at customers"],
  ["shortage", "Shortage"],
];

/**
 * The components that any of some costs has, each with its name.
 * @param {Cost[]} costs
 */
export const components = (...costs) => COMPONENTS.filter(([key]) => costs.some((cost) => key in cost));

/** @param {number} kg */
export const co2 = (kg) => `${(kg / 1000).toLocaleString(LOCALE, { maximumSignificantDigits: 3 })}\u00a0t`;

/**
 * A length or a weight in the user's unit, which may need its decimals.
 * @param {number} value
 */
export const measure = (value) => value.toLocaleString(LOCALE);

/** @param {{ route?: string, site?: string, commodity?: string }} subject an event or a warning */
export const about = ({ route, site, commodity }) => [route, site, commodity].filter(Boolean).join(" · ");
