import { cross, distance, dot, norm, subtract, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { areaVector } from '../mesh.ts';

/** A cap's face that makes a sharper wedge with the wall than this, 15°, all but lies on it. */
const SHARPEST_WEDGE = Math.cos(Math.PI / 12);
/** What such a face costs, in squares of the rim's length: more than any cap without one. */
const WEDGE_COST = 1;
/** The weight of a face's squared sides beside its area: enough to prefer fat faces among caps of equal area. */
const SIDE_COST = 0.01;
/** A face whose area is less than this share of its squared sides has its corners on a line. */
const LEAST_AREA = 1e-7;

/**
 * The triangles of least area that span a ring of points in space, by dynamic programming in n³/6 steps; undefined if
 * there are none. Triangles follow the ring's direction.
 * @param walls A vector along the wall, away from the side that starts at each point.
 * @param isFree Whether two points may be joined.
 */
export function leastSpan(
  points: readonly Vec3[],
  walls: readonly Vec3[],
  isFree: (i: number, j: number) => boolean,
): [number, number, number][] | undefined {
  const n = points.length;
  const squares = new Float64Array(n * n).map((_, at) => distance(points[Math.floor(at / n)], points[at % n]) ** 2);
  const perimeter = points.reduce((sum, point, k) => sum + distance(point, points.at(k - 1)!), 0);
  const wedgeCost = (side: number, apex: number): number => {
    const along = subtract(points[(side + 1) % n], points[side]);
    const [wall, cap] = [walls[side], subtract(points[apex], points[side])].map((arm) => unit(cross(along, arm)));
    return dot(wall, cap) > SHARPEST_WEDGE ? WEDGE_COST * perimeter ** 2 : 0;
  };
  const [costs, apexes] = [new Float64Array(n * n), new Int32Array(n * n)];
  for (let gap = 2; gap < n; gap++) {
    for (let i = 0, j = gap; j < n; i++, j++) {
      costs[i * n + j] = Infinity;
      if (gap < n - 1 && !isFree(i, j)) continue;
      for (let k = i + 1; k < j; k++) {
        const sides = squares[i * n + k] + squares[k * n + j] + squares[i * n + j];
        let cost = costs[i * n + k] + costs[k * n + j] + SIDE_COST * sides;
        if (cost >= costs[i * n + j]) continue;
        const area = norm(areaVector([points[i], points[k], points[j]]));
        cost += area > LEAST_AREA * sides ? area : Infinity;
        if (k === i + 1) cost += wedgeCost(i, j);
        if (j === k + 1) cost += wedgeCost(k, i);
        if (gap === n - 1) cost += wedgeCost(j, k);
        if (cost < costs[i * n + j]) [costs[i * n + j], apexes[i * n + j]] = [cost, k];
      }
    }
  }
  if (costs[n - 1] === Infinity) return undefined;
  const between = (i: number, j: number, k = apexes[i * n + j]): [number, number, number][] =>
    j - i < 2 ? [] : [...between(i, k), [i, k, j], ...between(k, j)];
  return between(0, n - 1);
}
