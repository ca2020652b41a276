import { cross, distance, dot, norm, subtract, tangents, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { areaVector } from './mesh.ts';

/**
 * The least height of an ear over its diagonal, in each round of clipping. Corners that are straight but for rounding
 * wait until no proper ear is left, as they would give slivers.
 */
const FLATNESSES = [1e-4, 1e-4, 1e-7, 1e-12];
/** Diagonals within this share of each other are equal, so that rounding does not decide between them. */
const TIE = 1e-9;

/** The angle of a polygon at corner k, from 0 to π. */
export function angleAt(points: readonly Vec3[], k: number): number {
  const back = subtract(points[(k + points.length - 1) % points.length], points[k]);
  const on = subtract(points[(k + 1) % points.length], points[k]);
  return Math.atan2(norm(cross(on, back)), dot(on, back));
}

/** How far the corners spread along the polygon's normal. */
export function warpOf(points: readonly Vec3[]): number {
  const normal = unit(areaVector(points));
  const heights = points.map((point) => dot(subtract(point, points[0]), normal));
  return heights.reduce((a, b) => Math.max(a, b)) - heights.reduce((a, b) => Math.min(a, b));
}

/** The largest angle of a polygon, seen along its normal: above π at a reflex corner. */
export function widestAngle(points: readonly Vec3[]): number {
  const normal = areaVector(points);
  const angles = points.map((point, k) => {
    const turn = cross(subtract(point, points.at(k - 1)!), subtract(points[(k + 1) % points.length], point));
    return dot(turn, normal) > 0 ? angleAt(points, k) : 2 * Math.PI - angleAt(points, k);
  });
  return Math.max(...angles);
}

/**
 * Triangles, as indices into `points`, that cover a simple polygon; undefined if its outline crosses itself.
 * Ears are clipped shortest diagonal first, which keeps them fat and gives a warped quadrilateral its lesser fold.
 */
export function triangulatePolygon(points: readonly Vec3[]): [number, number, number][] | undefined {
  const [first, second] = tangents(unit(areaVector(points)));
  const [xs, ys] = [first, second].map((axis) => points.map((point) => dot(subtract(point, points[0]), axis)));
  const next = points.map((_, k) => (k + 1) % points.length);
  const previous = points.map((_, k) => (k + points.length - 1) % points.length);
  const twiceArea = (a: number, b: number, c: number): number =>
    (xs[b] - xs[a]) * (ys[c] - ys[a]) - (ys[b] - ys[a]) * (xs[c] - xs[a]);
  const earCost = (k: number, flatness: number): number => {
    const [a, c] = [previous[k], next[k]];
    const diagonal = distance(points[a], points[c]);
    const slack = flatness * diagonal ** 2;
    if (!(twiceArea(a, k, c) > slack)) return Infinity;
    for (let other = next[c]; other !== a; other = next[other]) {
      const blocks = twiceArea(c, a, other) >= -slack && twiceArea(a, k, other) >= 0 && twiceArea(k, c, other) >= 0;
      // The bridge to a hole passes twice through its end points.
      if (blocks && [a, k, c].every((corner) => distance(points[corner], points[other]) > 0)) return Infinity;
    }
    return diagonal;
  };

  const triangles: [number, number, number][] = [];
  const left = new Set(points.keys());
  for (const flatness of FLATNESSES) {
    const costs = points.map((_, k) => (left.has(k) ? earCost(k, flatness) : Infinity));
    while (left.size > 2) {
      const k = costs.reduce((best, cost, at) => (cost < costs[best] * (1 - TIE) ? at : best), 0);
      if (costs[k] === Infinity) break;
      const [a, c] = [previous[k], next[k]];
      triangles.push([a, k, c]);
      left.delete(k);
      [next[a], previous[c], costs[k]] = [c, a, Infinity];
      for (const neighbour of [a, c]) costs[neighbour] = earCost(neighbour, flatness);
    }
  }
  return left.size === 2 ? triangles : undefined;
}
