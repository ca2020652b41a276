import type { Body, Domain, TriangleMesh } from '../geometry/body.ts';
import { shareBody } from '../geometry/domain.ts';
import { triangulateCharts } from '../geometry/triangulate.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import { levelOf, type Condition } from '../text/condition.ts';
import { clip, join } from './clip.ts';
import { HALVINGS, levelSurface, type Grid } from './level-surface.ts';
import { stitch } from './stitch.ts';
import { subdivide } from './subdivide.ts';
import { weld } from './weld.ts';

/** Cells along each side of the grids on which a region is found and then drawn. */
const CELLS = 20;
/** A wall is cut by a condition with edges no longer than the body's diagonal over this. */
const EDGES_ACROSS = 40;
/** Near a point that is known to satisfy it, with edges down to this share of that, so that a small region shows. */
const FINEST = 1 / 8;
/** So many known points refine the wall. */
const MOST_SEEDS = 20;

/** The triangles of a named part: about `count` on a curved wall, if the part were all of it. */
export function partTriangles(domain: Domain, name: string, count: number): TriangleMesh {
  const data = shareBody(domain);
  const named = data.labels.map((names) => names.includes(name));
  const charts = data.charts.filter((_, at) => named[data.chartLabels[Math.floor(at / 3)]]);
  const { vertices, triangles } = triangulateCharts({ ...data, charts }, count);
  return stitch(weld(vertices, triangles));
}

/** An `and` is clipped term by term, which keeps its corners sharp. */
function clipTo(mesh: TriangleMesh, condition: Condition): TriangleMesh {
  if (condition.kind === 'and') return condition.terms.reduce(clipTo, mesh);
  return clip(mesh, (point) => levelOf(condition, point), HALVINGS);
}

/**
 * The part of a wall where a condition holds.
 * @param seeds Points of the wall where it is known to hold.
 */
export function wallWhere(body: Body, wall: TriangleMesh, condition: Condition, seeds: readonly Vec3[]): TriangleMesh {
  const edge = distance(...body.bounds) / EDGES_ACROSS;
  const near = seeds.slice(0, MOST_SEEDS);
  const size = (point: Vec3): number =>
    near.reduce((least, seed) => Math.min(least, Math.max(FINEST * edge, distance(point, seed) / 2)), edge);
  return clipTo(subdivide(wall, size), condition);
}

/** A grid on a box and half a cell beyond it, with planes through `seed`, so that a thin region is not missed. */
function gridOn([low, high]: readonly [Vec3, Vec3], seed: Vec3): Grid {
  const planes = (c: number): number[] => {
    const step = (high[c] - low[c]) / (CELLS - 1);
    const even = Array.from({ length: CELLS + 1 }, (_, k) => low[c] + (k - 0.5) * step);
    return [...even.filter((at) => Math.abs(at - seed[c]) > step / 100), seed[c]].sort((a, b) => a - b);
  };
  return [planes(0), planes(1), planes(2)];
}

/** The box of the seeds and of the grid's nodes where the condition holds, a cell wider all round, within the body's. */
function boxOf({ bounds }: Body, condition: Condition, [xs, ys, zs]: Grid, seeds: readonly Vec3[]): [Vec3, Vec3] {
  const found = [...seeds];
  for (const x of xs)
    for (const y of ys) for (const z of zs) if (levelOf(condition, [x, y, z]) <= 0) found.push([x, y, z]);
  const corner = (side: 0 | 1): Vec3 => {
    const [outward, inward] = side ? [Math.max, Math.min] : [Math.min, Math.max];
    const [x, y, z] = [0, 1, 2].map((c) => {
      const reach = found.reduce((most, point) => outward(most, point[c]), found[0][c]);
      return inward(bounds[side][c], reach + (bounds[side][c] - bounds[1 - side][c]) / (CELLS - 1));
    });
    return [x, y, z];
  };
  return [corner(0), corner(1)];
}

/** Each comparison's own surface, where the other terms leave it on the region's boundary. */
function boundaryOf(condition: Condition, grid: Grid): TriangleMesh[] {
  if (condition.kind === 'comparison') return [levelSurface((point) => levelOf(condition, point), grid)];
  const sign = condition.kind === 'and' ? 1 : -1;
  const trim = (mesh: TriangleMesh, other: Condition): TriangleMesh =>
    clip(mesh, (point) => sign * levelOf(other, point), HALVINGS);
  return condition.terms.flatMap((term, k) =>
    boundaryOf(term, grid).map((mesh) => condition.terms.toSpliced(k, 1).reduce(trim, mesh)),
  );
}

/**
 * The surface of the part of a body where a condition holds, facing outward.
 * @param seeds Points of the body where it is known to hold.
 */
export function volumeWhere(
  body: Body,
  wall: TriangleMesh,
  condition: Condition,
  seeds: readonly Vec3[],
): TriangleMesh {
  const known = seeds.length > 0 ? seeds : [body.centre];
  // A site may sit on the region's boundary, so the one deepest inside is taken.
  const seed = known.reduce((a, b) => (levelOf(condition, b) < levelOf(condition, a) ? b : a));
  const grid = gridOn(boxOf(body, condition, gridOn(body.bounds, seed), known), seed);
  const inside = boundaryOf(condition, grid).map((mesh) => clip(mesh, (point) => body.signedDistance(point), 0));
  return join([wallWhere(body, wall, condition, []), ...inside]);
}
