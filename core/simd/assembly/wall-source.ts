// The singular part Q of a source on the wall, at two points at once. core/green/surface/singularity.ts gives its
// formula, and lays out the numbers of `source` in this order.
import { add, at, both, dot3, mac, mul, QUARTER_OVER_PI, set, splat, sub } from './lanes';
import { log } from './pairs';
import { cone, cone1, cone2, cone3, div, overD, sumCones, times } from './wall-cones';

/** The origin, the two tangents and the normal come first. */
export const CURVATURE = 12;
export const SIGN = 15;
export const MEAN = 16;
const DEPTH = 17;
const POLE = 18;
export const REACH = 19;
export const POLAR = 20;
const CONES = 21;
export const SERIES = 43;

/** What `sumTerms` leaves: Q, the gradient of its first two terms, and that of the rest, along t₁, t₂ and n. */
export let value: v128 = splat(0);
export let own1: v128 = splat(0);
export let own2: v128 = splat(0);
export let own3: v128 = splat(0);
export let rest1: v128 = splat(0);
export let rest2: v128 = splat(0);
export let rest3: v128 = splat(0);

/** @param close Lanes in which the first two terms will be replaced, so that they must keep their own form. */
export function sumTerms(source: usize, p1: v128, p2: v128, q: v128, close: v128): void {
  const sign = both(source, SIGN);
  const mean = both(source, MEAN);
  const depth = both(source, DEPTH);
  const squared = mac(mul(p1, p1), p2, p2);
  const w1 = mac(mul(sub(both(source, CURVATURE), mean), p1), both(source, CURVATURE + 1), p2);
  const w2 = mac(mul(sub(both(source, CURVATURE + 2), mean), p2), both(source, CURVATURE + 1), p1);
  const w = mac(mul(w1, p1), w2, p2);
  const height = mul(sign, q);
  // Beyond the segment's end every T is singular on the axis, but their sum is not: it equals that of −T(−ζ).
  const beyond = v128.andnot(f64x2.lt(mac(height, splat(3), depth), splat(0)), close);
  const flip = v128.bitselect(splat(-1), splat(1), beyond);
  const factor = times(QUARTER_OVER_PI, mul(flip, sign));
  let above = splat(1);
  let below = above;
  let overD2 = splat(0);
  let radial = overD2;
  let axial = overD2;
  for (let image = 3; ; image--) {
    const zeta = mul(flip, mac(height, splat(<f64>image), depth));
    const rho = f64x2.sqrt(mac(squared, zeta, zeta));
    const overRho = div(splat(1), rho);
    const inverse = overD(rho, zeta, squared);
    const second = mul(inverse, inverse);
    // −∂T/∂D, times ∂D/∂p = p/ρ and ∂D/∂ζ = D/ρ.
    const fall = mul(mac(mean, w, second), overRho);
    if (image == 0) {
      const pull = times(2 * QUARTER_OVER_PI, mul(overRho, mul(overRho, overRho)));
      const inward = mac(pull, factor, mul(fall, inverse));
      own1 = sub(mul(mul(factor, second), w1), mul(inward, p1));
      own2 = sub(mul(mul(factor, second), w2), mul(inward, p2));
      own3 = sub(times(-QUARTER_OVER_PI, fall), mul(pull, q));
      const sum = mac(mul(mean, log(div(mul(above, inverse), below))), times(0.5, w), add(overD2, second));
      value = mac(times(2 * QUARTER_OVER_PI, overRho), factor, sum);
      break;
    }
    const weight = splat(image == 3 ? -1 : image == 2 ? 3 : -3);
    if (image == 2) above = mul(second, inverse);
    else below = mul(below, image == 1 ? mul(second, inverse) : inverse);
    overD2 = mac(overD2, weight, second);
    radial = mac(radial, mul(weight, fall), inverse);
    axial = mac(axial, weight, fall);
  }
  rest1 = mul(factor, sub(mul(w1, overD2), mul(radial, p1)));
  rest2 = mul(factor, sub(mul(w2, overD2), mul(radial, p2)));
  rest3 = times(-QUARTER_OVER_PI, axial);
  addCones(source, p1, p2, height, squared);
}

/** Adds √λ·U at the point's inverse in the sphere about the pole, where λ = (radius/distance)². */
function addCones(source: usize, p1: v128, p2: v128, height: v128, squared: v128): void {
  const pole = both(source, POLE);
  const up = add(height, pole);
  const overE2 = div(splat(1), mac(squared, up, up));
  const lambda = mul(mul(pole, pole), overE2);
  sumCones(at(source, CONES), pole, mul(lambda, p1), mul(lambda, p2), mul(mul(pole, overE2), mac(squared, height, up)));
  const root = f64x2.sqrt(lambda);
  const stretch = mul(root, lambda);
  const down = f64x2.neg(cone3);
  const inward = f64x2.neg(mul(overE2, mac(mul(root, cone), times(2, stretch), dot3(cone1, cone2, down, p1, p2, up))));
  value = mac(value, root, cone);
  rest1 = mac(mac(rest1, stretch, cone1), inward, p1);
  rest2 = mac(mac(rest2, stretch, cone2), inward, p2);
  rest3 = mac(rest3, both(source, SIGN), mac(mul(stretch, down), inward, up));
}

/** out[0..4): Q at a point of the region, given in the source's frame, and its gradient there. */
export function singularJet(out: usize, source: usize, p1: f64, p2: f64, q: f64): void {
  sumTerms(source, splat(p1), splat(p2), splat(q), splat(0));
  set(out, 0, f64x2.extract_lane(value, 0));
  set(out, 1, f64x2.extract_lane(add(own1, rest1), 0));
  set(out, 2, f64x2.extract_lane(add(own2, rest2), 0));
  set(out, 3, f64x2.extract_lane(add(own3, rest3), 0));
}
