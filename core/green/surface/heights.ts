import type { Domain, WallPoint } from '../../geometry/body.ts';
import { visitNear } from '../../geometry/box-tree.ts';
import { shareBody } from '../../geometry/domain.ts';
import { evaluate, X, XU, XUU, XUV, XV, XVV } from '../../geometry/expansion.ts';
import { addScaled, distance, dot, norm, pointAt, tangents, type Vec3 } from '../../geometry/vector.ts';
import type { Height } from './graph.ts';

/** Newton's method on a chart gives up this far out in its coordinates, and a point may lie this far out. */
const [ASTRAY, EDGE] = [1.5, 1 + 1e-9];
/** A step of δ in a chart's coordinates leaves less than δ³ of its size. The last leaves this, if no accuracy is given. */
const ROUNDING = 1e-16;
const ITERATIONS = 8;
/** Charts that are tried when the last one fails, nearest first. */
const RIVALS = 4;
const jet = new Float64Array(18);

/** A chart, with its jet where its last search ended. If that failed, u is NaN. */
interface Visit {
  readonly chart: number;
  readonly centre: Vec3;
  readonly jet: Float64Array;
  u: number;
  v: number;
}

/** Component c of the point at (du, dv) from a jet's own, to second order. */
const taylor = (jet: Float64Array, c: number, du: number, dv: number): number =>
  jet[X + c] +
  du * (jet[XU + c] + (du / 2) * jet[XUU + c] + dv * jet[XUV + c]) +
  dv * (jet[XV + c] + (dv / 2) * jet[XVV + c]);

/**
 * The wall's height over its tangent plane, within `reach` along each of `tangents(normal)`. Newton's method on a chart
 * finds it, from where the last search there ended. Poles and other hard places fall to the body's nearest points.
 * @param accuracy Relative to the body's size, or 0 for rounding level.
 */
export function heightsAround(domain: Domain, wall: WallPoint, reach: number, accuracy: number): Height {
  const [{ series, charts, coins, tree }, { point, normal }] = [shareBody(domain), wall];
  const [first, second] = tangents(normal);
  const visits: Visit[] = [];
  visitNear(tree, ...point, 1.5 * reach, (chart) => {
    const centre = pointAt(coins.subarray(8 * chart), 0);
    const facing = dot(pointAt(coins.subarray(8 * chart), 1), normal) > 0;
    if (facing && distance(centre, point) < coins[8 * chart + 6] + 1.5 * reach)
      visits.push({ chart, centre, jet: new Float64Array(18), u: NaN, v: 0 });
    return 1.5 * reach;
  });
  const lastStep = Math.cbrt(Math.max(accuracy, ROUNDING));
  const axes = [first, second, normal];
  /** Takes the chart's jet at (u, v), along the tangents and the normal. */
  const sample = (visit: Visit, u: number, v: number): void => {
    evaluate(series, charts[3 * visit.chart], charts[3 * visit.chart + 1], u, v, jet);
    for (let c = 0; c < 3; c++) jet[X + c] -= point[c];
    for (let c = 0; c < 3; c++) {
      const axis = axes[c];
      for (let at = 0; at < 18; at += 3)
        visit.jet[at + c] = jet[at] * axis[0] + jet[at + 1] * axis[1] + jet[at + 2] * axis[2];
    }
    visit.u = u;
    visit.v = v;
  };
  const onChart = (visit: Visit, p1: number, p2: number): number | undefined => {
    const local = visit.jet;
    if (Number.isNaN(visit.u)) sample(visit, 0, 0);
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const inverse = 1 / (local[XU] * local[XV + 1] - local[XV] * local[XU + 1]);
      let du = 0;
      let dv = 0;
      // Newton's step, and then one more on the jet's quadratic.
      for (let pass = 0; pass < 2; pass++) {
        const miss1 = p1 - taylor(local, 0, du, dv);
        const miss2 = p2 - taylor(local, 1, du, dv);
        du += (local[XV + 1] * miss1 - local[XV] * miss2) * inverse;
        dv += (local[XU] * miss2 - local[XU + 1] * miss1) * inverse;
      }
      const u = visit.u + du;
      const v = visit.v + dv;
      if (!(Math.abs(u) < ASTRAY && Math.abs(v) < ASTRAY)) break;
      if (Math.abs(du) + Math.abs(dv) < lastStep) {
        const height = taylor(local, 2, du, dv);
        if (Math.abs(u) > EDGE || Math.abs(v) > EDGE || 4 * height * height > p1 * p1 + p2 * p2) break;
        return height;
      }
      sample(visit, u, v);
    }
    visit.u = NaN;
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
