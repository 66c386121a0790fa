// Calls the daemon. Addresses are relative, so that a proxy may serve the console under a prefix.
import { h } from "./dom.js";
import { field, notice } from "./widgets.js";

const TOKEN_KEY = "backhaul-token";

/** @type {Promise<void> | undefined} */
let signingIn;

/**
 * Asks for a token, which lasts as long as the browser's tab.
 * @param {string} [problem]
 */
export function signIn(problem) {
  return (signingIn ??= new Promise((resolve) => {
    const token = h("input", { type: "password", name: "token", required: true, pattern: "[ -~]+", autocomplete: "off" });
    const dialog = h("dialog", { class: "card", "aria-label": "Sign in" },
      h("h2", {}, "Sign in to Backhaul"), problem && notice("bad", problem),
      h("form", { method: "dialog", class: "content" }, field("Read or write token", token), h("button", { class: "primary" }, "Sign in")));
    dialog.addEventListener("close", () => {
      if (token.checkValidity()) sessionStorage.setItem(TOKEN_KEY, token.value.trim());
      dialog.remove();
      signingIn = undefined;
      resolve();
    });
    document.body.append(dialog);
    dialog.showModal();
  }));
}

export const signedIn = () => sessionStorage.getItem(TOKEN_KEY) !== null;

export function signOut() {
  sessionStorage.removeItem(TOKEN_KEY);
  location.reload();
}

/**
 * @param {string} path
 * @param {Record<string, string | number | boolean | string[]>} query empty values are left out, and a list repeats its name
 * @param {RequestInit} request
 * @returns {Promise<Response>}
 */
async function call(path, query, request) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const search = new URLSearchParams(Object.entries(query).flatMap(([name, values]) =>
    [values].flat().filter(Boolean).map((value) => [name, String(value)])));
  const response = await fetch(`${path}?${search}`, { ...request, headers: token ? { Authorization: `Bearer ${token}` } : {} })
    .catch(() => Promise.reject(new Error("The daemon does not answer.")));
  if (response.status === 401) {
    await signIn("That token is not valid.");
    return call(path, query, request);
  }
  if (response.ok) return response;
  const body = await response.clone().json().catch(() => ({}));
  // Rejected events come with a full account, for the page to show.
  if (body.rejected > 0) return response;
  throw new Error(body.error ?? `The server answered ${response.status} ${response.statusText}.`);
}

/**
 * @param {string} path
 * @param {Parameters<typeof call>[1]} [query]
 */
export const get = async (path, query = {}) => (await call(path, query, {})).json();

/**
 * @param {string} path
 * @param {Parameters<typeof call>[1]} [query]
 * @param {BodyInit} [body]
 */
export async function post(path, query = {}, body = undefined) {
  const response = await call(path, query, { method: "POST", body });
  return response.status === 202 ? undefined : response.json();
}

/**
 * Saves a file. A plain link could not carry the token.
 * @param {string} path
 * @param {string} format
 */
export async function download(path, format) {
  const response = await call(path, { format }, {});
  const name = response.headers.get("Content-Disposition")?.match(/filename="?([^"]+)/)?.[1];
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: name ?? `${path.split("/").pop()}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return null;
}

/** @param {string} id */
export const planPath = (id) => `v1/plans/${encodeURIComponent(id)}`;

/** @returns {Promise<Status>} */
export const getStatus = () => get("v1/status");

/** @param {Summary} plan */
export const announced = (plan) => !plan.trial && !plan.proposal;

/**
 * Returns the plan that edits apply to: the proposal while one waits, and else the plan in force.
 * @param {Summary[]} plans newest first
 */
export const currentPlan = (plans) => plans.find(({ trial }) => !trial);
