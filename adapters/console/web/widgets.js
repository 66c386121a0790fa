import { parameter, remember } from "./address.js";
import { fill, h } from "./dom.js";
import { number } from "./format.js";

/**
 * @param {string} title
 * @param {Child[]} children
 */
export const card = (title, ...children) => h("section", { class: "card" }, h("h2", {}, title), children);

/**
 * @param {string} label
 * @param {Child} value
 * @param {string} [note]
 */
export const figure = (label, value, note) =>
  h("div", { class: "figure" }, h("span", {}, label), h("strong", {}, value), note && h("small", {}, note));

/**
 * A figure for money. Its cents and currency are set smaller, so that millions still fit.
 * @param {string} label
 * @param {string} amount as format.js writes it
 * @param {string} [note]
 */
export function moneyFigure(label, amount, note) {
  const [whole, rest] = amount.split(/(?=\.)/);
  return figure(label, [whole, h("span", { class: "cents" }, rest)], note);
}

/**
 * @param {string} tone
 * @param {string} text
 */
export const badge = (tone, text) => h("span", { class: `badge ${tone}` }, text);

/**
 * @param {"good" | "warn" | "bad"} tone
 * @param {Child[]} children
 */
export const notice = (tone, ...children) => h("div", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : "status" }, children);

/** @param {unknown} error */
export const failure = (error) => notice("bad", error instanceof Error ? error.message : String(error));

/** @param {Child[]} children */
export const empty = (...children) => h("p", { class: "empty" }, children);

/**
 * @param {number} share
 * @param {string} [tone]
 */
export const meter = (share, tone = "") => h("span", { class: `meter ${tone}`, "--share": share });

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export const field = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/**
 * @param {string} name
 * @param {string[][]} options values with their labels
 * @param {string} chosen
 */
export const select = (name, options, chosen) =>
  h("select", { name }, options.map(([value, text]) => h("option", { value, selected: value === chosen }, text)));

/**
 * A control whose value is kept in the address.
 * @param {string} label
 * @param {string} name
 * @param {string[][] | string} options the choices, or the placeholder of a search box
 * @param {() => unknown} changed
 */
export function filter(label, name, options, changed) {
  const control = typeof options === "string"
    ? h("input", { name, type: "search", placeholder: options, value: parameter(name) })
    : select(name, options, parameter(name));
  control.addEventListener("input", () => {
    remember({ [name]: control.value });
    changed();
  });
  return field(label, control);
}

/**
 * @param {PlanView} plan
 * @param {() => unknown} changed
 */
export const commodityFilter = (plan, changed) =>
  filter("Commodity", "commodity", [["", "All commodities"], ...plan.commodities.map((code) => [code, code])], changed);

/**
 * A button that does one thing at a time and shows the outcome.
 * @param {string} label
 * @param {HTMLElement} outcome
 * @param {() => Promise<Child>} work
 * @param {string} [style]
 */
export function action(label, outcome, work, style = "") {
  const button = h("button", { type: "button", class: style, "data-action": label }, label);
  button.addEventListener("click", async () => {
    // Disabling the button would take the keyboard focus away.
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    fill(outcome, await work().catch(failure));
    button.ariaBusy = null;
  });
  return button;
}

/**
 * @template T
 * @typedef {{ head: Child, cell: (row: T) => Child, class?: string }} Column
 */

/**
 * A table that shows long lists a page at a time.
 * @template T
 * @param {Column<T>[]} columns
 * @param {T[]} rows
 * @param {number} [pageSize]
 */
export function table(columns, rows, pageSize = 50) {
  const body = h("tbody");
  const more = h("button", { type: "button", class: "more", onclick: showMore });
  function showMore() {
    const shown = body.rows.length;
    body.append(...rows.slice(shown, shown + pageSize).map((row) =>
      h("tr", {}, columns.map((column) => h("td", { class: column.class }, column.cell(row))))));
    more.textContent = `Show more (${number(rows.length - body.rows.length)} left)`;
    more.hidden = body.rows.length === rows.length;
    if (shown > 0) body.rows[shown].querySelector("a")?.focus();
  }
  showMore();
  const head = h("tr", {}, columns.map((column) => h("th", { scope: "col", class: column.class }, column.head)));
  return h("div", { class: "table" }, h("table", {}, h("thead", {}, head), body), more);
}
