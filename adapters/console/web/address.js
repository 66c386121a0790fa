// The page and its filters live in the address, so that any view can be bookmarked and sent on.

export const currentPath = () => location.hash.slice(2).split("?")[0];

const parameters = () => new URLSearchParams(location.hash.split("?")[1]);

/** @param {string} name */
export const parameter = (name) => parameters().get(name) ?? "";

/**
 * Returns the address of a page of the plan on show.
 * @param {string} path
 * @param {Record<string, string>} [values]
 */
export function link(path, values = {}) {
  const query = String(new URLSearchParams(Object.entries({ plan: parameter("plan"), ...values }).filter(([, value]) => value)));
  return `#/${path}${query && "?"}${query}`;
}

/**
 * Notes values in the address without drawing the page again.
 * @param {Record<string, string>} values
 */
export function remember(values) {
  history.replaceState(null, "", link(currentPath(), { ...Object.fromEntries(parameters()), ...values }));
}
