// The harmonic functions of core/green/surface/cones.ts, in the half-space ζ > 0, at two points at once.
import { add, both, mac, mul, splat, sub } from './lanes';
import { log } from './pairs';

/** 2/√e. With the logarithm's unit at this many times the pole's distance, V₀ vanishes at the pole. */
const LOG_UNIT: f64 = 1.2130613194252668;
/** Where d₀ is among the factors, whose real and imaginary parts come in turn: c₁ … c₄, d₀ … d₆. */
const SECOND = 8;

/** What `sumCones` leaves: the sum, and its gradient. */
export let cone: v128 = splat(0);
export let cone1: v128 = splat(0);
export let cone2: v128 = splat(0);
export let cone3: v128 = splat(0);

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

export function times(factor: f64, a: v128): v128 {
  return mul(splat(factor), a);
}

/** 1/(ρ + ζ), without cancellation below the source. */
export function overD(rho: v128, zeta: v128, squared: v128): v128 {
  const above = f64x2.ge(zeta, splat(0));
  return div(v128.bitselect(splat(1), sub(rho, zeta), above), v128.bitselect(add(rho, zeta), squared, above));
}

/** Re and Im of the factor at `index` times x + iy. */
function real(factors: usize, index: i32, x: v128, y: v128): v128 {
  return sub(mul(both(factors, index), x), mul(both(factors, index + 1), y));
}

function imaginary(factors: usize, index: i32, x: v128, y: v128): v128 {
  return mac(mul(both(factors, index), y), both(factors, index + 1), x);
}

export function sumCones(factors: usize, pole: v128, x: v128, y: v128, zeta: v128): void {
  const flat = mac(mul(x, x), y, y);
  const rho = f64x2.sqrt(mac(flat, zeta, zeta));
  const inverse = overD(rho, zeta, flat);
  const tx = mul(x, inverse);
  const ty = mul(y, inverse);

  // The terms Re(c·tᵐ)·A(ρ, ζ) with t = z/D: their sum, Σ m·c·tᵐ⁻¹A, and the derivatives through A.
  let sum = splat(0);
  let re = sum;
  let im = sum;
  let byRho = sum;
  let byZeta = sum;
  let powerX = tx;
  let powerY = ty;
  for (let m = 2; m <= 6; m++) {
    const order = <f64>m;
    const raisedX = sub(mul(powerX, tx), mul(powerY, ty));
    const raisedY = mac(mul(powerX, ty), powerY, tx);
    if (m <= 4) {
      const wave = real(factors, 2 * m - 2, raisedX, raisedY);
      const size = mac(zeta, splat(order), rho);
      sum = mac(sum, wave, size);
      byRho = mac(byRho, wave, splat(order));
      byZeta = add(byZeta, wave);
      re = mac(re, times(order, size), real(factors, 2 * m - 2, powerX, powerY));
      im = mac(im, times(order, size), imaginary(factors, 2 * m - 2, powerX, powerY));
    }
    if (m >= 3) {
      const wave = real(factors, SECOND + 2 * m, raisedX, raisedY);
      const outward = mac(times(2 * order * order - 2, rho), splat(3 * order), zeta);
      const upward = mac(times(3 * order, rho), splat(6), zeta);
      const size = times(0.5, mac(mul(rho, outward), zeta, upward));
      sum = mac(sum, wave, size);
      byRho = mac(byRho, wave, outward);
      byZeta = mac(byZeta, wave, upward);
      re = mac(re, times(order, size), real(factors, SECOND + 2 * m, powerX, powerY));
      im = mac(im, times(order, size), imaginary(factors, SECOND + 2 * m, powerX, powerY));
    }
    powerX = raisedX;
    powerY = raisedY;
  }
  const byD = mul(inverse, sub(mul(im, ty), mul(re, tx)));
  byRho = add(byRho, byD);
  const overRho = div(splat(1), rho);

  // The terms with a logarithm, each Re(c·zᵐ) times a function of |z| and ζ.
  const logD = f64x2.neg(log(mul(times(LOG_UNIT, pole), inverse)));
  const tau = mac(mul(tx, tx), ty, ty);
  const tau2 = mul(tau, tau);
  const slant = mul(zeta, inverse);
  const d0 = both(factors, SECOND);
  const c1 = real(factors, 0, x, y);
  const d1 = real(factors, SECOND + 2, x, y);
  const d2 = real(factors, SECOND + 4, sub(mul(x, x), mul(y, y)), times(2, mul(x, y)));
  const saddle = sub(times(2, mul(zeta, zeta)), flat);
  const u1 = add(logD, slant);
  const v0 = mac(mul(saddle, logD), zeta, sub(times(2, zeta), times(3, rho)));
  const v1 = mac(sub(mul(zeta, logD), rho), add(rho, zeta), mac(splat(0.25), splat(1 / 12.0), tau2));
  const v2 = sub(times(0.75, logD), mac(times(0.5, tau), splat(1 / 16.0), tau2));
  const overDs = mac(
    mac(mul(c1, sub(splat(1), slant)), d0, saddle),
    d2,
    mac(mac(splat(0.25), splat(0.375), tau), splat(0.125), tau2),
  );
  const others = mac(times(3, mul(d0, zeta)), d1, mac(mac(splat(0.25), splat(1 / 3.0), tau), splat(1 / 12.0), tau2));
  // The gradient along the plane is this times (x, y), and then the part that comes through zᵐ.
  const radial = sub(mul(overRho, sub(mac(byRho, overDs, inverse), others)), times(2, mul(d0, logD)));
  const alongX = mac(mac(mul(re, inverse), both(factors, 0), u1), both(factors, SECOND + 2), v1);
  const alongY = mac(mac(mul(im, inverse), both(factors, 1), u1), both(factors, SECOND + 3), v1);
  cone = mac(mac(mac(mac(sum, c1, u1), d0, v0), d1, v1), d2, v2);
  cone1 = add(mul(radial, x), mac(alongX, times(2, v2), real(factors, SECOND + 4, x, y)));
  cone2 = sub(mul(radial, y), mac(alongY, times(2, v2), imaginary(factors, SECOND + 4, x, y)));
  const lifted = mac(mul(inverse, mac(times(2, c1), mul(d2, inverse), mac(zeta, splat(2), rho))), d1, u1);
  cone3 = mac(
    mac(add(add(byZeta, byD), lifted), mul(byRho, overRho), zeta),
    times(4, d0),
    sub(mac(zeta, zeta, logD), rho),
  );
}
