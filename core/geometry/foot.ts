import { evaluate, planeMetric, X, XU, XUU, XUV, XV, XVV } from './expansion.ts';
import { addScaled, cross, dot, norm, pointAt, scale, subtract, unit, type Vec3 } from './vector.ts';

/** The point of one chart that is nearest to a query. */
export interface Foot {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly distance: number;
  /** The angle that the chart fills around the point: 2π inside it, π on a side, less at a corner. */
  readonly angle: number;
  readonly u: number;
  readonly v: number;
}

/** Next to a collapsed edge ∂v vanishes. Newton's method stays this far off it. */
const POLE_GAP = 1e-8;
/** After a step this short, Newton's method and the jet's own slopes both err by its square, which is rounding. */
const LAST_STEP = 2e-8;
const jet = new Float64Array(18);

const jetDot = (a: number, b: number): number => jet[a] * jet[b] + jet[a + 1] * jet[b + 1] + jet[a + 2] * jet[b + 2];
const angleBetween = (a: Vec3, b: Vec3): number => Math.atan2(norm(cross(a, b)), dot(a, b));
const clamp = (value: number, low: number): number => Math.min(1, Math.max(low, value));

/** The nearest point of a polynomial patch, by Newton's method projected on the square. */
export function curvedFoot(series: Float64Array, offset: number, order: number, collapsed: boolean, query: Vec3): Foot {
  const squaredDistance = (u: number, v: number): number => {
    evaluate(series, offset, order, u, v, jet);
    for (let c = 0; c < 3; c++) jet[X + c] -= query[c];
    return jetDot(X, X);
  };
  const lowU = collapsed ? -1 + POLE_GAP : -1;
  let [u, v] = collapsed ? [0, 0] : planeFoot(series, offset, order, query);
  let best = squaredDistance(u, v);
  const rounding = 4 * Number.EPSILON * (norm(query) + Math.sqrt(best));
  for (let iteration = 0; iteration < 40; iteration++) {
    let [du, dv] = newtonStep(u, v, lowU);
    if (!collapsed && Math.abs(du) + Math.abs(dv) < LAST_STEP) {
      const nextU = clamp(u + du, -1), nextV = clamp(v + dv, -1); // prettier-ignore
      shiftJet(nextU - u, nextV - v);
      u = nextU;
      v = nextV;
      break;
    }
    const slack = rounding * (Math.sqrt(best) + rounding);
    let moved = 0;
    for (let cut = 0; cut < 12; cut++, du /= 3, dv /= 3) {
      const [nextU, nextV] = [clamp(u + du, lowU), clamp(v + dv, -1)];
      const change = Math.abs(nextU - u) + Math.abs(nextV - v);
      if (change < 1e-14) break;
      const value = squaredDistance(nextU, nextV);
      if (value > best + slack) continue;
      [u, v, best, moved] = [nextU, nextV, value, change];
      break;
    }
    if (moved === 0) squaredDistance(u, v);
    if (moved < 1e-9) break;
  }
  const atPole = collapsed && u === lowU;
  if (atPole) squaredDistance((u = -1), v);
  const [alongU, alongV] = [pointAt(jet, XU / 3), pointAt(jet, (collapsed && u < -1 + 1e-7 ? XUV : XV) / 3)];
  const separation = pointAt(jet, X / 3);
  const sides = Number(Math.abs(u) === 1) + Number(Math.abs(v) === 1);
  let angle = sides === 2 ? angleBetween(scale(alongU, u), scale(alongV, v)) : Math.PI * (2 - sides);
  if (atPole) angle = poleAngle(series, offset, order);
  const point = addScaled(query, 1, separation);
  return { point, normal: unit(cross(alongU, alongV)), distance: norm(separation), angle, u, v };
}

/** The nearest point of the plane that the series' first terms span, brought into the square. */
function planeFoot(series: Float64Array, offset: number, n: number, query: Vec3): [number, number] {
  const { uu, uv, vv } = planeMetric(series, offset, n);
  let gu = 0, gv = 0; // prettier-ignore
  for (let c = 0, at = offset; c < 3; c++, at += n * n) {
    gu += series[at + n] * (query[c] - series[at]);
    gv += series[at + 1] * (query[c] - series[at]);
  }
  const area = uu * vv - uv * uv;
  return area > 0 ? [clamp((vv * gu - uv * gv) / area, -1), clamp((uu * gv - uv * gu) / area, -1)] : [0, 0];
}

function shiftJet(du: number, dv: number): void {
  for (let c = 0; c < 3; c++) {
    jet[X + c] += du * jet[XU + c] + dv * jet[XV + c];
    jet[XU + c] += du * jet[XUU + c] + dv * jet[XUV + c];
    jet[XV + c] += du * jet[XUV + c] + dv * jet[XVV + c];
  }
}

function poleAngle(series: Float64Array, offset: number, order: number): number {
  const [first, second] = [-1, 1].map((v) => {
    evaluate(series, offset, order, -1, v, jet);
    return pointAt(jet, XU / 3);
  });
  return angleBetween(first, second);
}

/** A descent step for |x − query|²/2 that leaves alone a variable held by a side of the square. */
function newtonStep(u: number, v: number, lowU: number): [number, number] {
  const [gu, gv] = [jetDot(X, XU), jetDot(X, XV)];
  const [e, f, g] = [jetDot(XU, XU), jetDot(XU, XV), jetDot(XV, XV)];
  const [huu, huv, hvv] = [e + jetDot(X, XUU), f + jetDot(X, XUV), g + jetDot(X, XVV)];
  const heldU = (step: number): boolean => (u === lowU && step < 0) || (u === 1 && step > 0);
  const heldV = (step: number): boolean => (v === -1 && step < 0) || (v === 1 && step > 0);
  // Where the distance is concave its minimum is on a side.
  const alone = (slope: number, bend: number): number => (bend > 0 ? -slope / bend : -2 * Math.sign(slope));
  if (heldU(-gu)) return [0, alone(gv, hvv)];
  if (heldV(-gv)) return [alone(gu, huu), 0];
  const convex = huu > 0 && huu * hvv > huv * huv;
  const [a, b, c] = convex ? [huu, huv, hvv] : [e / 4, f / 4, g / 4];
  const [du, dv] = [(b * gv - c * gu) / (a * c - b * b), (b * gu - a * gv) / (a * c - b * b)];
  if (heldU(du)) return [0, alone(gv, hvv)];
  if (heldV(dv) || !Number.isFinite(dv)) return [alone(gu, huu), 0];
  return [du, dv];
}

/** The corners of a flat triangle's order-2 series: the apex, then (1, −1) and (1, 1). */
export function triangleCorners(series: Float64Array, offset: number): [Vec3, Vec3, Vec3] {
  const corner = (u: number, v: number): Vec3 => {
    const at = (c: number): number => series[c] + (v * series[c + 1] + u * series[c + 2] + u * v * series[c + 3]);
    return [at(offset), at(offset + 4), at(offset + 8)];
  };
  return [corner(-1, 0), corner(1, -1), corner(1, 1)];
}

export function flatFoot(series: Float64Array, offset: number, normal: Vec3, query: Vec3): Foot {
  const corners = triangleCorners(series, offset);
  let [point, gap, angle] = [query, Infinity, 2 * Math.PI];
  for (let k = 0; k < 3; k++) {
    const side = subtract(corners[(k + 1) % 3], corners[k]);
    const offsetFromCorner = subtract(query, corners[k]);
    if (dot(cross(side, offsetFromCorner), normal) > 0) continue;
    const t = clamp(dot(offsetFromCorner, side) / dot(side, side), 0);
    const onSide = addScaled(corners[k], t, side);
    const length = norm(subtract(query, onSide));
    if (length >= gap) continue;
    [point, gap, angle] = [onSide, length, Math.PI];
    if (t === 0 || t === 1) {
      const [at, next, previous] = [0, 1, 2].map((step) => corners[(k + t + step) % 3]);
      angle = angleBetween(subtract(next, at), subtract(previous, at));
    }
  }
  if (gap === Infinity) {
    const height = dot(subtract(query, corners[0]), normal);
    [point, gap] = [addScaled(query, -height, normal), Math.abs(height)];
  }
  return { point, normal, distance: gap, angle, u: 0, v: 0 };
}
