// A Mercator map that pans and zooms by mouse, touch and keyboard.
import { h, svg } from "./dom.js";

const UNITS_PER_DEGREE = 100;
const ZOOM_STEP = 1.4;
const DRAG_THRESHOLD_PIXELS = 4;

/**
 * @param {{ longitude: number, latitude: number }} place
 * @returns {[number, number]}
 */
export function project({ longitude, latitude }) {
  const radians = (Math.max(-85, Math.min(85, latitude)) * Math.PI) / 180;
  const north = (Math.log(Math.tan(Math.PI / 4 + radians / 2)) * 180) / Math.PI;
  return [Math.round(longitude * UNITS_PER_DEGREE * 10) / 10, Math.round(-north * UNITS_PER_DEGREE * 10) / 10];
}

/** @param {Outlines} outlines */
function land({ rings, steps_per_degree: scale }) {
  return rings.map((steps) => {
    const points = [];
    for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
      x += steps[i];
      y += steps[i + 1];
      points.push(project({ longitude: x / scale, latitude: y / scale }));
    }
    return svg("path", { d: `M${points.join("L")}Z` });
  });
}

/**
 * @param {[number, number][]} points
 * @returns {number[]} a view box around them
 */
function around(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - top];
  const margin = Math.max(UNITS_PER_DEGREE, 0.04 * Math.max(width, height));
  return [left - margin, top - margin, width + 2 * margin, height + 2 * margin];
}

/**
 * @param {Outlines} outlines
 * @param {Child} layers
 */
export function atlas(outlines, layers) {
  const canvas = svg("svg", { tabindex: 0, role: "application", "aria-label": "Map. Arrow keys move it, plus and minus zoom, 0 resets." },
    svg("g", { class: "land" }, land(outlines)), layers);
  let home = [0, 0, 1, 1];
  let box = home;

  /** @param {number[]} next */
  const look = (next) => canvas.setAttribute("viewBox", (box = next).join(" "));
  /**
   * @param {number} dx
   * @param {number} dy
   */
  const move = (dx, dy) => look([box[0] + dx, box[1] + dy, box[2], box[3]]);
  /** @param {number} factor */
  function zoom(factor, { x, y } = { x: box[0] + box[2] / 2, y: box[1] + box[3] / 2 }) {
    const width = Math.max(UNITS_PER_DEGREE / 4, Math.min(360 * UNITS_PER_DEGREE, box[2] / factor));
    const ratio = width / box[2];
    look([x - (x - box[0]) * ratio, y - (y - box[1]) * ratio, width, box[3] * ratio]);
  }
  /** @param {MouseEvent} event */
  const under = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(canvas.getScreenCTM()?.inverse());

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => move(-box[2] / 8, 0),
    ArrowRight: () => move(box[2] / 8, 0),
    ArrowUp: () => move(0, -box[3] / 8),
    ArrowDown: () => move(0, box[3] / 8),
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    0: () => look(home),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(ZOOM_STEP ** (-Math.sign(event.deltaY) / 2), under(event));
  }, { passive: false });
  followDrags(canvas, under, move);

  const buttons = [["+", "+", "Zoom in"], ["-", "−", "Zoom out"], ["0", "⌂", "Show everything"]]
    .map(([key, symbol, label]) => h("button", { type: "button", "aria-label": label, title: label, onclick: keys[key] }, symbol));
  return {
    element: h("div", { class: "atlas" }, canvas, h("div", { class: "zoom" }, buttons), h("small", { class: "credit" }, outlines.credit)),
    /** @param {[number, number][]} points */
    frame: (points) => look((home = around(points))),
  };
}

/**
 * @param {SVGSVGElement} canvas
 * @param {(event: MouseEvent) => DOMPoint} under
 * @param {(dx: number, dy: number) => void} move
 */
function followDrags(canvas, under, move) {
  /** @type {{ point: DOMPoint, event: PointerEvent } | undefined} */
  let grip;
  canvas.addEventListener("pointerdown", (event) => (grip = { point: under(event), event }));
  canvas.addEventListener("pointermove", (event) => {
    if (!grip || !event.buttons) return;
    if (Math.hypot(event.x - grip.event.x, event.y - grip.event.y) < DRAG_THRESHOLD_PIXELS) return;
    // Capturing also keeps the end of a drag from counting as a click on a route.
    canvas.setPointerCapture(event.pointerId);
    const now = under(event);
    move(grip.point.x - now.x, grip.point.y - now.y);
  });
  canvas.addEventListener("pointerup", () => (grip = undefined));
}
