// Q and ∂ₙQ at points of the wall. Near the source ∂ₙQ is a bounded sum of terms of size 1/ρ, and rounding in x − y
// would add ε/ρ³. There the wall is the series of its height, and the 1/ρ terms are cancelled by hand.
import { add, both, dot3, get, mac, mul, QUARTER_OVER_PI, splat, sub } from './lanes';
import {
  CURVATURE,
  MEAN,
  own1,
  own2,
  own3,
  POLAR,
  REACH,
  rest1,
  rest2,
  rest3,
  SERIES,
  SIGN,
  sumTerms,
} from './wall-source';
import { div, times } from './wall-cones';

/** Terms a variable, and waves in the angle, of the series in core/green/surface/graph.ts. */
const TERMS = 12;
const WAVES = 25;

/** The height's terms of degree three and more, and their two derivatives. */
let higher: v128 = splat(0);
let higher1: v128 = splat(0);
let higher2: v128 = splat(0);

function sumCartesian(source: usize, s: v128, t: v128): void {
  let sum = splat(0);
  let byS = sum;
  let byT = sum;
  for (let k = TERMS - 1; k >= 0; k--) {
    let row = splat(0);
    let slope = row;
    for (let l = TERMS - 1; l >= 0; l--) {
      slope = mac(row, slope, t);
      row = mac(both(source, SERIES + k * TERMS + l), row, t);
    }
    byS = mac(sum, byS, s);
    sum = mac(row, sum, s);
    byT = mac(slope, byT, s);
  }
  higher = sum;
  higher1 = byS;
  higher2 = byT;
}

function sumPolar(source: usize, s: v128, t: v128): void {
  const radius = f64x2.sqrt(mac(mul(s, s), t, t));
  const turnX = div(s, radius);
  const turnY = div(t, radius);
  let cos = splat(1);
  let sin = splat(0);
  let sum = sin;
  let outward = sin;
  let around = sin;
  for (let m = 0; m < WAVES; m++) {
    const isSine = m > 0 && m % 2 == 0;
    if (m % 2 == 1) {
      const next = sub(mul(cos, turnX), mul(sin, turnY));
      sin = mac(mul(cos, turnY), sin, turnX);
      cos = next;
    }
    let ray = splat(0);
    let weighted = ray;
    for (let i = TERMS - 1; i >= 3; i--) {
      const term = both(source, SERIES + i * WAVES + m);
      ray = mac(term, ray, radius);
      weighted = mac(times(<f64>i, term), weighted, radius);
    }
    sum = mac(sum, ray, isSine ? sin : cos);
    outward = mac(outward, weighted, isSine ? sin : cos);
    around = mac(around, times(<f64>((m + 1) >> 1), ray), isSine ? cos : f64x2.neg(sin));
  }
  higher = mul(sum, mul(radius, mul(radius, radius)));
  higher1 = mul(radius, sub(mul(outward, s), mul(around, t)));
  higher2 = mul(radius, mac(mul(outward, t), around, s));
}

function along(source: usize, axis: i32, x: v128, y: v128, z: v128): v128 {
  return dot3(x, y, z, both(source, 3 * axis), both(source, 3 * axis + 1), both(source, 3 * axis + 2));
}

/** Returns ∂ₙQ at two wall points with unit normals, and leaves Q in `value`. */
export function traceSource(source: usize, x: v128, y: v128, z: v128, nx: v128, ny: v128, nz: v128): v128 {
  x = sub(x, both(source, 0));
  y = sub(y, both(source, 1));
  z = sub(z, both(source, 2));
  const n1 = along(source, 1, nx, ny, nz);
  const n2 = along(source, 2, nx, ny, nz);
  const up = along(source, 3, nx, ny, nz);
  return traceInFrame(
    source,
    along(source, 1, x, y, z),
    along(source, 2, x, y, z),
    along(source, 3, x, y, z),
    n1,
    n2,
    up,
  );
}

/** ∂ₙQ at the wall point over (p₁, p₂), which must be well within the series' reach. */
export function fluxBeside(source: usize, p1: f64, p2: f64): f64 {
  return f64x2.extract_lane(traceInFrame(source, splat(p1), splat(p2), splat(0), splat(0), splat(0), splat(1)), 0);
}

function traceInFrame(source: usize, p1: v128, p2: v128, q: v128, n1: v128, n2: v128, up: v128): v128 {
  const reach = both(source, REACH);
  let close = f64x2.lt(dot3(p1, p2, q, p1, p2, q), times(0.5, mul(reach, reach)));
  let near = splat(0);
  if (v128.any_true(close)) {
    if (get(source, POLAR) != 0) sumPolar(source, div(p1, reach), div(p2, reach));
    else sumCartesian(source, div(p1, reach), div(p2, reach));
    const k1 = mac(mul(both(source, CURVATURE), p1), both(source, CURVATURE + 1), p2);
    const k2 = mac(mul(both(source, CURVATURE + 1), p1), both(source, CURVATURE + 2), p2);
    const height = mac(higher, splat(0.5), mac(mul(k1, p1), k2, p2));
    // Across a thin gap another part of the wall may be as close, but it faces the other way and lies off the series.
    // The normal alone cannot tell: on a sliver between the source and a panel's edge it is mostly rounding.
    close = v128.and(close, v128.or(f64x2.gt(up, splat(0.9)), f64x2.lt(f64x2.abs(sub(q, height)), times(1e-5, reach))));
    q = v128.bitselect(height, q, close);
    sumTerms(source, p1, p2, q, close);
    near = closeFlux(source, p1, p2, q, k1, k2, div(higher1, reach), div(higher2, reach));
  } else sumTerms(source, p1, p2, q, close);
  return v128.bitselect(near, dot3(add(own1, rest1), add(own2, rest2), add(own3, rest3), n1, n2, up), close);
}

/** The height's slope is (k₁ + h₁, k₂ + h₂), from its quadratic part and from the higher terms. */
function closeFlux(source: usize, p1: v128, p2: v128, q: v128, k1: v128, k2: v128, h1: v128, h2: v128): v128 {
  const sign = both(source, SIGN);
  const mean = both(source, MEAN);
  const bend = mac(mul(k1, p1), k2, p2);
  const slope1 = add(k1, h1);
  const slope2 = add(k2, h2);
  // (−∇q, 1)·(x − y) = cubic − bend/2
  const cubic = sub(higher, mac(mul(p1, h1), p2, h2));
  const squared = mac(mul(p1, p1), p2, p2);
  const rho = f64x2.sqrt(mac(squared, q, q));
  const zeta = mul(sign, q);
  const d = add(rho, zeta);
  const overRho = div(splat(1), rho);
  const overD = div(splat(1), d);
  const overRho3 = mul(overRho, mul(overRho, overRho));
  const overD2 = mul(overD, overD);
  const wOverD3 = mul(sub(bend, mul(mean, squared)), mul(overD, overD2));
  const tilt = mul(mac(cubic, splat(-0.5), bend), overRho);
  const cancelled = mac(
    mul(mul(wOverD3, overRho3), dot3(d, d, rho, d, rho, rho)),
    mean,
    sub(mul(overRho, overD), mul(zeta, overRho3)),
  );
  const shear = mac(mul(slope1, sub(k1, mul(mean, p1))), slope2, sub(k2, mul(mean, p2)));
  const bounded = mac(mul(shear, overD2), tilt, mac(wOverD3, mean, overD));
  const own = sub(mul(zeta, cancelled), mac(mul(sign, bounded), times(2, cubic), overRho3));
  const flux = mac(sub(rest3, mac(mul(slope1, rest1), slope2, rest2)), splat(QUARTER_OVER_PI), own);
  return div(flux, f64x2.sqrt(mac(mac(splat(1), slope1, slope1), slope2, slope2)));
}
