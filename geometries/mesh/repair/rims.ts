import { distance, dot, norm, pointAt, subtract, tangents, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { OPEN, type Sides, sidesMarked } from '../edges.ts';
import { areaVector, meanOf } from '../mesh.ts';
import { warpOf } from '../polygons.ts';

/** A ring of open edges, by its vertices. */
export type Rim = readonly number[];

/** A hole, with the rims of any tubes that were cut open in the same plane within it. */
export interface Opening {
  readonly rim: Rim;
  readonly islands: readonly Rim[];
}

/** A rim within another's own warp of its plane, or within this share of its width, was made by the same cut. */
const SAME_CUT = 1e-3;

/** The open edges as rings that pass through no vertex twice. Edges that belong to no ring are left out. */
export function findRims(sides: Sides): Rim[] {
  const links = new Map<number, Set<number>>();
  const link = (a: number, b: number): unknown => links.get(a)?.add(b) ?? links.set(a, new Set([b]));
  for (const side of sidesMarked(sides, OPEN)) {
    link(sides.from[side], sides.to[side]);
    link(sides.to[side], sides.from[side]);
  }
  const rims: Rim[] = [];
  for (const start of links.keys()) {
    const [path, onPath] = [[start], new Set([start])];
    while (path.length > 0) {
      const here = path[path.length - 1];
      const [next] = links.get(here)!;
      if (next === undefined) {
        onPath.delete(path.pop()!);
        continue;
      }
      links.get(here)!.delete(next);
      links.get(next)!.delete(here);
      if (onPath.has(next)) {
        const ring = path.splice(path.lastIndexOf(next) + 1);
        for (const vertex of ring) onPath.delete(vertex);
        rims.push([next, ...ring]);
      } else {
        path.push(next);
        onPath.add(next);
      }
    }
  }
  return rims;
}

export const pointsOf = (vertices: ArrayLike<number>, rim: Rim): Vec3[] => rim.map((k) => pointAt(vertices, k));

/** The test of whether a point lies in the plane of an outline, and inside it. */
function surrounding(outline: readonly Vec3[]): (point: Vec3) => boolean {
  const [centre, area] = [meanOf(outline), areaVector(outline)];
  const axes = [...tangents(unit(area)), unit(area)];
  const local = (point: Vec3): number[] => axes.map((axis) => dot(subtract(point, centre), axis));
  const [corners, slab] = [outline.map(local), warpOf(outline) + SAME_CUT * Math.sqrt(norm(area))];
  return (point) => {
    const [x, y, z] = local(point);
    const passes = ([x1, y1]: number[], k: number, [x0, y0] = corners.at(k - 1)!): boolean =>
      y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0);
    return Math.abs(z) <= slab && corners.filter((corner, k) => passes(corner, k)).length % 2 === 1;
  };
}

export function findOpenings(vertices: ArrayLike<number>, rims: readonly Rim[]): Opening[] {
  const measured = rims.map((rim) => ({ rim, points: pointsOf(vertices, rim) }));
  const areas = new Map(measured.map((item) => [item, norm(areaVector(item.points))]));
  const placed: { rim: Rim; islands: Rim[]; isIsland: boolean; holds: (points: readonly Vec3[]) => boolean }[] = [];
  for (const { rim, points } of measured.sort((a, b) => areas.get(b)! - areas.get(a)!)) {
    const parent = placed.findLast(({ holds }) => holds(points));
    const isIsland = parent !== undefined && !parent.isIsland;
    if (isIsland) parent.islands.push(rim);
    const [centre, surrounds] = [meanOf(points), surrounding(points)];
    const reach = points.reduce((most, point) => Math.max(most, distance(point, centre)), 0);
    const holds = (inner: readonly Vec3[]): boolean => distance(inner[0], centre) < reach && inner.every(surrounds);
    placed.push({ rim, islands: [], isIsland, holds });
  }
  return placed.filter(({ isIsland }) => !isIsland);
}

/** One outline round an opening and its islands, which it reaches by the shortest bridges that cross no rim. */
export function bridged(vertices: ArrayLike<number>, { rim, islands }: Opening): number[] {
  const at = (vertex: number): Vec3 => pointAt(vertices, vertex);
  const normal = areaVector(pointsOf(vertices, rim));
  const turn = (corners: Rim): number => dot(areaVector(corners.map(at)), normal);
  const parts = (a: number, b: number, c: number, d: number): boolean => turn([a, b, c]) * turn([a, b, d]) < 0;
  const crosses = (a: number, b: number, ring: Rim): boolean =>
    ring.some((c, k) => {
      const d = ring.at(k - 1)!;
      return new Set([a, b, c, d]).size === 4 && parts(a, b, c, d) && parts(c, d, a, b);
    });
  let outline = [...rim];
  const used = new Set<number>();
  for (const given of islands) {
    const island = turn(given) > 0 ? given.toReversed() : given;
    const bridges = outline
      .flatMap((a, i) => (used.has(a) ? [] : island.map((b, j) => ({ a, b, i, j, length: distance(at(a), at(b)) }))))
      .sort((first, second) => first.length - second.length);
    const { a, b, i, j } =
      bridges.find(({ a, b }) => ![outline, ...islands].some((ring) => crosses(a, b, ring))) ?? bridges[0];
    used.add(a).add(b);
    outline = [...outline.slice(0, i + 1), ...island.slice(j), ...island.slice(0, j + 1), ...outline.slice(i)];
  }
  return outline;
}
