// Fields of n weighted sites at the sites themselves, each pair visited once. `sites` holds the arrays x y z c, and
// `field` the arrays φ ∂₁φ ∂₂φ ∂₃φ, each `stride` numbers after the last. The kernels add 4π times the field.
import { add, addTo, addWithin, at, both, dot3, get2, mac, mul, splat, sub, total, within } from './lanes';

/** The natural logarithm of positive numbers: x = 2ᵉm with m near 1, and log m = 2 artanh((m − 1)/(m + 1)). */
export function log(x: v128): v128 {
  const one = splat(1);
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(one, splat(Math.SQRT1_2))), 52);
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const exponent = sub(v128.or(biased, splat(4503599627370496)), splat(4503599627370496 + 1023));
  const s = f64x2.div(sub(m, one), add(m, one));
  const t = mul(s, s);
  const t2 = mul(t, t);
  const evens = mac(
    splat(2),
    t2,
    mac(splat(2 / 5.0), t2, mac(splat(2 / 9.0), t2, mac(splat(2 / 13.0), t2, splat(2 / 17.0)))),
  );
  const odds = mac(
    splat(2 / 3.0),
    t2,
    mac(splat(2 / 7.0), t2, mac(splat(2 / 11.0), t2, mac(splat(2 / 15.0), t2, splat(2 / 19.0)))),
  );
  return mac(mul(exponent, splat(Math.LN2)), s, mac(evens, t, odds));
}

function addTotals(field: usize, stride: i32, j: i32, value: v128, gx: v128, gy: v128, gz: v128): void {
  addTo(field, j, total(value));
  addTo(field, stride + j, total(gx));
  addTo(field, 2 * stride + j, total(gy));
  addTo(field, 3 * stride + j, total(gz));
}

/** 1/r between different sites. */
export function addCoulombPairs(field: usize, sites: usize, stride: i32, n: i32): void {
  for (let j = 1; j < n; j++) {
    let value = splat(0);
    let gx = value;
    let gy = value;
    let gz = value;
    const own = both(sites, 3 * stride + j);
    for (let k = 0; k < j; k += 2) {
      const dx = sub(get2(sites, k), both(sites, j));
      const dy = sub(get2(sites, stride + k), both(sites, stride + j));
      const dz = sub(get2(sites, 2 * stride + k), both(sites, 2 * stride + j));
      const inverse = within(k, j, f64x2.div(splat(1), f64x2.sqrt(dot3(dx, dy, dz, dx, dy, dz))));
      const other = mul(get2(sites, 3 * stride + k), inverse);
      const squared = mul(inverse, inverse);
      const pull = mul(other, squared);
      const push = f64x2.neg(mul(mul(own, inverse), squared));
      value = add(value, other);
      gx = mac(gx, pull, dx);
      gy = mac(gy, pull, dy);
      gz = mac(gz, pull, dz);
      addWithin(field, k, j, mul(own, inverse));
      addWithin(at(field, stride), k, j, mul(push, dx));
      addWithin(at(field, 2 * stride), k, j, mul(push, dy));
      addWithin(at(field, 3 * stride), k, j, mul(push, dz));
    }
    addTotals(field, stride, j, value, gx, gy, gz);
  }
}

/** The images in the unit ball between different sites: 1/w − log((1 − x·y + w)/2), w² = |x − y|² + (1 − |x|²)(1 − |y|²). */
export function addBallPairs(field: usize, sites: usize, stride: i32, n: i32): void {
  const one = splat(1);
  for (let j = 1; j < n; j++) {
    let value = splat(0);
    let gx = value;
    let gy = value;
    let gz = value;
    const x1 = both(sites, j);
    const x2 = both(sites, stride + j);
    const x3 = both(sites, 2 * stride + j);
    const own = both(sites, 3 * stride + j);
    const xx = dot3(x1, x2, x3, x1, x2, x3);
    for (let k = 0; k < j; k += 2) {
      const y1 = get2(sites, k);
      const y2 = get2(sites, stride + k);
      const y3 = get2(sites, 2 * stride + k);
      const other = within(k, j, get2(sites, 3 * stride + k));
      const yy = dot3(y1, y2, y3, y1, y2, y3);
      const gap = dot3(sub(x1, y1), sub(x2, y2), sub(x3, y3), sub(x1, y1), sub(x2, y2), sub(x3, y3));
      const w = f64x2.sqrt(mac(gap, sub(one, xx), sub(one, yy)));
      const sum = mac(w, splat(0.5), add(gap, add(sub(one, xx), sub(one, yy))));
      const shared = f64x2.div(one, mul(w, sum));
      const overW = mul(shared, sum);
      const overSum = mul(shared, w);
      const pair = sub(overW, log(mul(sum, splat(0.5))));
      // The gradient in x is b·y − a·|y|²·x.
      const a = mul(overW, mac(overSum, overW, overW));
      const b = add(a, overSum);
      const toY = mul(other, b);
      const fromX = mul(other, mul(a, yy));
      const toX = mul(own, b);
      const fromY = mul(own, mul(a, xx));
      value = mac(value, other, pair);
      gx = add(gx, sub(mul(toY, y1), mul(fromX, x1)));
      gy = add(gy, sub(mul(toY, y2), mul(fromX, x2)));
      gz = add(gz, sub(mul(toY, y3), mul(fromX, x3)));
      addWithin(field, k, j, mul(own, pair));
      addWithin(at(field, stride), k, j, sub(mul(toX, x1), mul(fromY, y1)));
      addWithin(at(field, 2 * stride), k, j, sub(mul(toX, x2), mul(fromY, y2)));
      addWithin(at(field, 3 * stride), k, j, sub(mul(toX, x3), mul(fromY, y3)));
    }
    addTotals(field, stride, j, value, gx, gy, gz);
  }
}
