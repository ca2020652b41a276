import type { Body } from '../../geometry/body.ts';
import { buildBoxTree, type BoxTree } from '../../geometry/box-tree.ts';
import { sharedFloats } from '../../parallel/shared.ts';
import type { Side } from '../../geometry/side.ts';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  norm,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../geometry/vector.ts';
import { stitch } from '../../triangles/stitch.ts';
import { weld } from '../../triangles/weld.ts';

/** Flat triangles, in shared memory, with the body's centre as origin and its length as unit. */
export interface Facets {
  /** A corner, the two edges that leave it, and the outward unit normal: `STRIDE` numbers a facet. */
  readonly data: Float64Array;
  readonly tree: BoxTree;
}

export const STRIDE = 12;

/** A ball or a window. */
export interface Site {
  readonly centre: Vec3;
  readonly radius: number;
}

export type Triangle = readonly [Vec3, Vec3, Vec3];

/** The share of the volume that the facets may lose. The mean time is scaled by it, as its leading term is. */
const VOLUME_ERROR = 3e-3;
const FIRST_COUNT = 8000;
const LAST_COUNT = 400_000;
/** Longest edge of a curved facet, over its distance from a site's centre or that site's radius if larger. */
const GRADING = 0.25;

export const toUnits = (body: Body, point: Vec3): Vec3 => scale(subtract(point, body.centre), 1 / body.length);

export const fromUnits = (body: Body, point: Vec3): Vec3 => addScaled(body.centre, body.length, point);

const volumeOf = (triangles: readonly Triangle[]): number =>
  triangles.reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)), 0) / 6;

/** Triangles enough to hold the body's volume. */
function triangulate(body: Body, tolerance: number): Triangle[] {
  for (let count = FIRST_COUNT; ;) {
    const patches = body.triangulate(count);
    const { vertices, triangles } = stitch(weld(patches.vertices, patches.triangles));
    const corner = (at: number): Vec3 => toUnits(body, pointAt(vertices, triangles[at]));
    const all = Array.from({ length: triangles.length / 3 }, (_, k): Triangle => [
      corner(3 * k),
      corner(3 * k + 1),
      corner(3 * k + 2),
    ]);
    const error = Math.abs(volumeOf(all) - 1);
    if (error <= tolerance || count === LAST_COUNT) return all;
    count = Math.min(LAST_COUNT, Math.ceil((1.2 * count * error) / tolerance));
  }
}

/**
 * Bisects curved edges toward the sites, whose flux feels the curvature on every scale down to their radius. Whether an
 * edge is cut depends on that edge alone, so neighbours stay joined.
 */
function refineToward(sites: readonly Site[], body: Body, triangles: Triangle[]): Triangle[] {
  const cut = (a: Vec3, b: Vec3): Vec3 | undefined => {
    const [middle, length] = [scale(add(a, b), 0.5), distance(a, b)];
    if (sites.every((site) => length <= GRADING * Math.max(site.radius, distance(middle, site.centre)))) return;
    const onWall = toUnits(body, body.nearest(fromUnits(body, middle)).point);
    const bulge = distance(onWall, middle) / length;
    return bulge > 1e-6 && bulge < 0.25 ? onWall : undefined;
  };
  const finished: Triangle[] = [];
  for (let triangle; (triangle = triangles.pop());) {
    const [a, b, c] = triangle;
    const turns: Triangle[] = [triangle, [b, c, a], [c, a, b]];
    turns.sort((p, q) => distance(q[0], q[1]) - distance(p[0], p[1]));
    const split = turns.some(([from, to, apex]) => {
      const middle = cut(from, to);
      return middle && triangles.push([from, middle, apex], [middle, to, apex]);
    });
    if (!split) finished.push(triangle);
  }
  return finished;
}

export const areaNormal = ([a, b, c]: Triangle): Vec3 => cross(subtract(b, a), subtract(c, a));

/** A sliver's normal is rounding noise. */
export const isSound = (t: Triangle): boolean =>
  norm(areaNormal(t)) > 1e-9 * (distance(t[0], t[1]) + distance(t[0], t[2])) ** 2;

/**
 * The wall's triangles, facing out of the region, and what they enclose: a little below 1 if the wall is curved.
 * @param sites In the facets' units.
 */
export function wallTriangles(
  body: Body,
  side: Side,
  sites: readonly Site[],
  balls: boolean,
): { triangles: Triangle[]; volume: number } {
  // Traps that nearly fill the body leave a thin layer, which needs finer facets.
  const filled = balls ? sites.reduce((sum, { radius }) => sum + (4 / 3) * Math.PI * radius ** 3, 0) : 0;
  const tolerance = VOLUME_ERROR * Math.min(1, 2 * (1 - Math.cbrt(filled)));
  const outward = refineToward(sites, body, triangulate(body, tolerance)).filter(isSound);
  const triangles = side === 'interior' ? outward : outward.map(([a, b, c]): Triangle => [a, c, b]);
  return { triangles, volume: volumeOf(outward) };
}

export function packFacets(triangles: readonly Triangle[]): Facets {
  const data = sharedFloats(STRIDE * triangles.length);
  const bounds = new Float64Array(6 * triangles.length);
  triangles.forEach((triangle, k) => {
    const [a, b, c] = triangle;
    const normal = areaNormal(triangle);
    data.set([...a, ...subtract(b, a), ...subtract(c, a), ...scale(normal, 1 / norm(normal))], STRIDE * k);
    for (let axis = 0; axis < 3; axis++) {
      bounds[6 * k + axis] = Math.min(a[axis], b[axis], c[axis]) - 1e-9;
      bounds[6 * k + 3 + axis] = Math.max(a[axis], b[axis], c[axis]) + 1e-9;
    }
  });
  return { data, tree: buildBoxTree(bounds) };
}
