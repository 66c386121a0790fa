// Derives web/outlines.json from Natural Earth's 1:50m countries (public domain), as packed by the
// npm package world-atlas. Each ring is a list of steps in longitude and latitude, in 1/50 degree.
import { readFileSync, writeFileSync } from "node:fs";
import { feature } from "topojson-client";
import { presimplify, simplify } from "topojson-simplify";

const STEPS_PER_DEGREE = 50;
const SMALLEST_DETAIL_SQUARE_DEGREES = 0.003;

/**
 * @param {number[][]} ring
 * @returns {number[]}
 */
function encode(ring) {
  const turn = 360 * STEPS_PER_DEGREE;
  const steps = [];
  let [x, y] = [0, 0];
  for (const [longitude, latitude] of ring) {
    let dx = Math.round(longitude * STEPS_PER_DEGREE) - x;
    const dy = Math.round(latitude * STEPS_PER_DEGREE) - y;
    // A ring that crosses the date line goes on past it instead of jumping across the map.
    dx -= Math.round(dx / turn) * turn;
    if (dx !== 0 || dy !== 0) steps.push(dx, dy);
    [x, y] = [x + dx, y + dy];
  }
  // Russia starts east of the date line; most of it belongs on the other side.
  let [at, west] = [0, 0];
  for (let i = 0; i < steps.length; i += 2) west = Math.min(west, (at += steps[i]));
  if (west < -turn / 2) steps[0] += turn;
  return steps;
}

const source = new URL(import.meta.resolve("world-atlas/countries-50m.json"));
const world = simplify(presimplify(JSON.parse(readFileSync(source, "utf8"))), SMALLEST_DETAIL_SQUARE_DEGREES);
const countries = /** @type {import("geojson").FeatureCollection<import("geojson").Polygon | import("geojson").MultiPolygon>} */ (
  feature(world, world.objects.countries)
);
const rings = countries.features
  .filter((country) => country.properties?.name !== "Antarctica")
  .flatMap(({ geometry }) => (geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat()))
  .map(encode)
  .filter((steps) => steps.length >= 10);
const outlines = { credit: "Made with Natural Earth", steps_per_degree: STEPS_PER_DEGREE, rings };
writeFileSync(new URL("../web/outlines.json", import.meta.url), JSON.stringify(outlines) + "\n");
