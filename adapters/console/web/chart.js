import { h, svg } from "./dom.js";
import { compact } from "./format.js";

const MARGIN = { left: 48, right: 12, top: 10, bottom: 22 };

/**
 * @param {number} low
 * @param {number} high
 * @returns {number[]} round values that span the range
 */
function ticks(low, high) {
  const rough = Math.max(1, (high - low) / 4);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(2, Math.ceil(high / step) - first + 1) }, (_, i) => (first + i) * step);
}

/**
 * Draws axes, and marks on them.
 * @param {{ label: string, width: number, height: number, across: number, low?: number, high: number, labels: [number, string][] }} frame
 *   x runs from 0 to `across`, and `labels` name places on it
 * @param {(x: (value: number) => number, y: (value: number) => number) => Child} marks
 */
export function chart({ label, width, height, across, low = 0, high, labels }, marks) {
  const levels = ticks(low, high);
  const [bottom, top] = [levels[0], levels[levels.length - 1]];
  /** @param {number} value */
  const x = (value) => MARGIN.left + (value / across) * (width - MARGIN.left - MARGIN.right);
  /** @param {number} value */
  const y = (value) => MARGIN.top + ((top - value) / (top - bottom)) * (height - MARGIN.top - MARGIN.bottom);
  return svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    levels.map((level) => [
      svg("path", { class: "grid", d: `M${x(0)} ${y(level)}H${x(across)}` }),
      svg("text", { x: x(0) - 6, y: y(level) + 4, "text-anchor": "end" }, compact(level)),
    ]),
    labels.map(([at, text]) => svg("text", { x: x(at), y: height - 6, "text-anchor": "middle" }, text)),
    marks(x, y));
}

/**
 * One bar per day.
 * @param {number[] | undefined} values
 * @param {string} tone
 * @param {(value: number) => number} x
 * @param {(value: number) => number} y
 * @param {(day: number) => string} describe
 */
export const bars = (values, tone, x, y, describe) =>
  (values ?? []).map((value, day) => value > 0 &&
    svg("rect", { class: tone, x: x(day + 0.16), width: x(0.68) - x(0), y: y(value), height: y(0) - y(value), rx: 1.5 },
      svg("title", {}, describe(day))));

/** @param {string[][]} entries tones with their meanings */
export const legend = (entries) =>
  h("div", { class: "legend" }, entries.map(([tone, text]) => h("span", {}, h("i", { class: tone }), text)));
