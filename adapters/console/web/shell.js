import { currentPath, link } from "./address.js";
import { fill, h, svg } from "./dom.js";
import { failure } from "./widgets.js";

/** @param {string} path */
const icon = (path) => svg("svg", { viewBox: "0 0 24 24", class: "icon", "aria-hidden": "true" }, svg("path", { d: path }));

/**
 * Draws the frame and follows the address from page to page.
 * @param {Page[]} pages
 * @param {Child} subject what the header shows beside the page's title
 * @returns {() => Promise<void>} draws the current page again
 */
export function startShell(pages, subject) {
  const links = h("div", { class: "links" });
  const title = h("h1", { tabindex: -1 });
  const content = h("div", { class: "content" });
  const main = h("main", {}, h("header", {}, title, subject), content);
  const brand = h("div", { class: "brand" }, icon("M10 5l-4 4 4 4M6 9h8.5a4.5 4.5 0 010 9H10"), "Backhaul");
  document.body.append(h("nav", { "aria-label": "Pages" }, brand, links), main);
  let visit = new AbortController();

  async function draw() {
    visit.abort();
    const { signal } = (visit = new AbortController());
    const page = pages.find(({ path }) => path === currentPath()) ?? pages[0];
    fill(links, pages.map((each) =>
      h("a", { href: link(each.path), "aria-current": each === page && "page" }, icon(each.icon), each.title)));
    title.textContent = page.title;
    document.title = `${page.title} · Backhaul`;
    main.ariaBusy = "true";
    const drawn = await page.render(signal).catch(failure);
    if (signal.aborted) return;
    fill(content, drawn);
    main.ariaBusy = null;
    main.dataset.page = page.path;
  }

  addEventListener("hashchange", () => {
    scrollTo(0, 0);
    title.focus();
    draw();
  });
  draw();
  return draw;
}
