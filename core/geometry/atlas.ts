import { InputError } from '../errors.ts';
import { evaluateGrid, expand, tails, XU, XV } from './expansion.ts';
import type { Patch, Surface } from './surface.ts';
import { type Motion, motions, move, reversesOrientation } from './symmetry.ts';
import { Tile } from './tile.ts';
import { cross, distance, dot, formatPoint, norm, pointAt, subtract, unit, type Vec3 } from './vector.ts';

/** A nearly flat piece of the wall as a polynomial. Order 2 means a flat triangle. */
export interface Chart {
  readonly series: Float64Array;
  readonly order: number;
  readonly collapsed: boolean;
}

const FIT_ORDER = 16;
/** The normal turns by less than this across a chart, so the distance to it has one local minimum. */
const MAX_TURN = 0.5;
/** A map that is not analytic never converges; its charts stop here. */
const MAX_SPLITS = 14;
const MAX_CHARTS_PER_PATCH = 2048;
const SAMPLES = Float64Array.of(-0.98, -0.5, 0, 0.5, 0.98);

/** Polynomial charts that reproduce the whole wall to rounding, each with the patch that it, or its original, came from. */
export function chartWall(surface: Surface): (Chart & { readonly patch: Patch })[] {
  const charts = surface.patches.flatMap((patch) =>
    (flatCharts(patch) ?? curvedCharts(patch)).map((chart) => ({ ...chart, patch })),
  );
  return motions(surface.symmetry).flatMap((motion, index) =>
    index === 0 ? charts : charts.map((chart) => moveChart(chart, motion)),
  );
}

/** Whether the patch is a plane triangle or quadrilateral with straight sides. */
export function isFlat(patch: Patch): boolean {
  if (patch.degree !== 1) return false;
  if (patch.collapsed) return true;
  const [a, b, c, d] = corners(patch);
  const normal = unit(cross(subtract(c, a), subtract(d, b)));
  return Math.abs(dot(subtract(b, a), normal)) <= 1e-12 * distance(a, c) + 4 * Number.EPSILON * norm(a);
}

const corners = (patch: Patch): Vec3[] => [
  patch.point(-1, -1),
  patch.point(1, -1),
  patch.point(1, 1),
  patch.point(-1, 1),
];

function flatCharts(patch: Patch): Chart[] | undefined {
  if (!isFlat(patch)) return undefined;
  if (patch.collapsed) return [{ series: expand(patch, 2), order: 2, collapsed: true }];
  const [a, b, c, d] = corners(patch);
  const triangle = (first: Vec3, second: Vec3): Chart => ({
    series: expand({ point: (u, v) => (u < 0 ? a : v < 0 ? first : second) }, 2),
    order: 2,
    collapsed: true,
  });
  return [triangle(b, c), triangle(c, d)];
}

function curvedCharts(patch: Patch): Chart[] {
  const order = patch.degree === undefined ? FIT_ORDER : Math.max(3, patch.degree + 1);
  const charts: Chart[] = [];
  let tiles = [new Tile(patch)];
  for (let splits = 0; tiles.length > 0; splits++) {
    const last = splits === MAX_SPLITS || charts.length + 2 * tiles.length > MAX_CHARTS_PER_PATCH;
    tiles = tiles.flatMap((tile) => {
      const series = expand(tile, order);
      if (!series.every(Number.isFinite)) {
        throw new InputError(`The surface is not a number near ${formatPoint(tile.point(0, 0))}: check its formula.`);
      }
      const noise = 8 * Number.EPSILON * series.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const [tailU, tailV] = patch.degree === undefined ? tails(series, order, order - 2) : [0, 0];
      const [turnU, turnV] = turning(series, order);
      const unresolved = Math.max(tailU, tailV) > 20 * noise;
      if (!last && unresolved) return tile.split(tailU > tailV ? 0 : 1);
      if (!last && Math.max(turnU, turnV) > MAX_TURN) return tile.split(turnU > turnV ? 0 : 1);
      charts.push({ ...truncate(series, order, noise), collapsed: tile.collapsed });
      return [];
    });
  }
  return charts;
}

/** The largest angle through which the normal turns along a line of constant v, and of constant u. */
function turning(series: Float64Array, order: number): [number, number] {
  const n = SAMPLES.length;
  const grid = evaluateGrid(series, order, SAMPLES, SAMPLES);
  const normals = Array.from({ length: n * n }, (_, i) =>
    unit(cross(pointAt(grid, 3 * i + XU / 3), pointAt(grid, 3 * i + XV / 3))),
  );
  const along = (step: number, lineStep: number): number => {
    let most = 0;
    for (let line = 0; line < n; line++) {
      let sum = 0;
      for (let i = 1, at = line * lineStep; i < n; i++, at += step) sum += distance(normals[at], normals[at + step]);
      most = Math.max(most, sum);
    }
    return most;
  };
  return [along(n, 1), along(1, n)];
}

/** Drops the degrees that hold only rounding noise, which derivatives would amplify. */
function truncate(series: Float64Array, n: number, noise: number): { series: Float64Array; order: number } {
  let order = n;
  while (order > 3 && Math.max(...tails(series, n, order - 1)) <= noise) order--;
  const kept = new Float64Array(3 * order * order);
  for (let row = 0; row < 3 * order; row++) {
    const from = (Math.floor(row / order) * n + (row % order)) * n;
    kept.set(series.subarray(from, from + order), row * order);
  }
  return { series: kept, order };
}

function moveChart<C extends Chart>(chart: C, motion: Motion): C {
  const size = chart.order ** 2;
  const series = new Float64Array(3 * size);
  for (let i = 0; i < size; i++) {
    const sign = reversesOrientation(motion) && (i % chart.order) % 2 === 1 ? -1 : 1;
    const moved = move(motion, [chart.series[i], chart.series[size + i], chart.series[2 * size + i]]);
    for (let c = 0; c < 3; c++) series[c * size + i] = sign * moved[c];
  }
  return { ...chart, series };
}
