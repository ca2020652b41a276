import type { Domain, WallPoint } from '../../geometry/body.ts';
import { visitNear } from '../../geometry/box-tree.ts';
import { shareBody } from '../../geometry/domain.ts';
import { evaluate, X, XU, XV } from '../../geometry/expansion.ts';
import { addScaled, distance, dot, norm, pointAt, tangents, type Vec3 } from '../../geometry/vector.ts';
import type { Height } from './graph.ts';

/** Newton's method on a chart gives up this far out in its coordinates, and a point may lie this far out. */
const [ASTRAY, EDGE] = [1.5, 1 + 1e-9];
/** The error after a step this short, in a chart's coordinates, is below rounding. */
const LAST_STEP = 3e-8;
const ITERATIONS = 8;
/** Charts that are tried when the last one fails, nearest first. */
const RIVALS = 4;
const jet = new Float64Array(18);

/** A chart, with the coordinates at which its last search ended. */
interface Visit {
  readonly chart: number;
  readonly centre: Vec3;
  u: number;
  v: number;
}

/**
 * The wall's height over its tangent plane, within `reach` along each of `tangents(normal)`. Newton's method on a chart
 * finds it, from where the last search there ended. Poles and other hard places fall to the body's nearest points.
 */
export function heightsAround(domain: Domain, wall: WallPoint, reach: number): Height {
  const [{ series, charts, coins, tree }, { point, normal }] = [shareBody(domain), wall];
  const [first, second] = tangents(normal);
  const visits: Visit[] = [];
  visitNear(tree, ...point, 1.5 * reach, (chart) => {
    const centre = pointAt(coins.subarray(8 * chart), 0);
    const facing = dot(pointAt(coins.subarray(8 * chart), 1), normal) > 0;
    if (facing && distance(centre, point) < coins[8 * chart + 6] + 1.5 * reach)
      visits.push({ chart, centre, u: 0, v: 0 });
    return 1.5 * reach;
  });
  const part = (at: number, axis: Vec3): number => jet[at] * axis[0] + jet[at + 1] * axis[1] + jet[at + 2] * axis[2];
  const onChart = (visit: Visit, p1: number, p2: number): number | undefined => {
    let { u, v } = visit;
    visit.u = visit.v = 0;
    for (let iteration = 0; iteration < ITERATIONS && Math.abs(u) < ASTRAY && Math.abs(v) < ASTRAY; iteration++) {
      evaluate(series, charts[3 * visit.chart], charts[3 * visit.chart + 1], u, v, jet);
      for (let c = 0; c < 3; c++) jet[X + c] -= point[c];
      const [a, b, c, d] = [part(XU, first), part(XV, first), part(XU, second), part(XV, second)];
      const [miss1, miss2] = [p1 - part(X, first), p2 - part(X, second)];
      const [du, dv] = [(d * miss1 - b * miss2) / (a * d - b * c), (a * miss2 - c * miss1) / (a * d - b * c)];
      u += du;
      v += dv;
      if (!(Math.abs(du) + Math.abs(dv) < LAST_STEP)) continue;
      const height = part(X, normal) + du * part(XU, normal) + dv * part(XV, normal);
      if (Math.abs(u) > EDGE || Math.abs(v) > EDGE || Math.abs(height) > Math.hypot(p1, p2) / 2) return undefined;
      [visit.u, visit.v] = [u, v];
      return height;
    }
    return undefined;
  };
  const { values, directions } = domain.curvature(point);
  return (p1, p2) => {
    const quick = visits.length > 0 ? onChart(visits[0], p1, p2) : undefined;
    if (quick !== undefined) return quick;
    const offset = addScaled(addScaled([0, 0, 0], p1, first), p2, second);
    const above = addScaled(point, 1, offset);
    visits.sort((a, b) => distance(a.centre, above) - distance(b.centre, above));
    for (const [k, visit] of visits.slice(0, RIVALS).entries()) {
      const height = onChart(visit, p1, p2);
      if (height === undefined) continue;
      visits.unshift(...visits.splice(k, 1));
      return height;
    }
    let q = (values[0] * dot(offset, directions[0]) ** 2 + values[1] * dot(offset, directions[1]) ** 2) / 2;
    // Newton's method on the signed distance; the step after a small one would be below rounding.
    for (
      let iteration = 0, step = Infinity;
      iteration < ITERATIONS && !(Math.abs(step) < 3e-7 * norm(offset));
      iteration++
    ) {
      const near = domain.nearest(addScaled(above, q, normal));
      q -= step = near.signedDistance / dot(near.normal, normal);
    }
    return q;
  };
}
