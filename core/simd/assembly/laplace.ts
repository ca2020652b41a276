// Laplace kernels between a point x and a node set of n nodes z. A node set is the arrays z₁ z₂ z₃ a₁ a₂ a₃, each `stride`
// numbers after the last, where a is the outward normal times the node's area over 4π. With d = z − x and r = |d|,
// the charge kernel is 1/4πr and the solid-angle kernel is a·d/r³.
import {
  add,
  addWithin,
  at,
  both,
  dot3,
  get2,
  inverseLength,
  mac,
  mul,
  QUARTER_OVER_PI,
  set,
  setWithin,
  splat,
  sub,
  total,
  within,
} from './lanes';

/** row += strength × the charge kernel. */
export function addChargeRow(
  row: usize,
  nodeSet: usize,
  stride: i32,
  n: i32,
  x: f64,
  y: f64,
  z: f64,
  strength: f64,
): void {
  const factor = splat(strength * QUARTER_OVER_PI);
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(nodeSet, j), splat(x));
    const dy = sub(get2(nodeSet, stride + j), splat(y));
    const dz = sub(get2(nodeSet, 2 * stride + j), splat(z));
    addWithin(row, j, n, mul(factor, inverseLength(dx, dy, dz)));
  }
}

/** Three rows of n: the charge kernel's gradient in x. */
export function chargeGradientRows(rows: usize, nodeSet: usize, stride: i32, n: i32, x: f64, y: f64, z: f64): void {
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(nodeSet, j), splat(x));
    const dy = sub(get2(nodeSet, stride + j), splat(y));
    const dz = sub(get2(nodeSet, 2 * stride + j), splat(z));
    const inverse = inverseLength(dx, dy, dz);
    const cubed = mul(mul(inverse, inverse), mul(inverse, splat(QUARTER_OVER_PI)));
    setWithin(rows, j, n, mul(cubed, dx));
    setWithin(at(rows, n), j, n, mul(cubed, dy));
    setWithin(at(rows, 2 * n), j, n, mul(cubed, dz));
  }
}

/** Fills a row with the solid-angle kernel, and returns the volume potential Σ a·d/2r. */
export function solidRow(row: usize, nodeSet: usize, stride: i32, n: i32, x: f64, y: f64, z: f64): f64 {
  let volume = splat(0);
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(nodeSet, j), splat(x));
    const dy = sub(get2(nodeSet, stride + j), splat(y));
    const dz = sub(get2(nodeSet, 2 * stride + j), splat(z));
    const inverse = inverseLength(dx, dy, dz);
    const flux = dot3(
      dx,
      dy,
      dz,
      get2(nodeSet, 3 * stride + j),
      get2(nodeSet, 4 * stride + j),
      get2(nodeSet, 5 * stride + j),
    );
    const slant = within(j, n, mul(flux, inverse));
    volume = add(volume, slant);
    setWithin(row, j, n, mul(slant, mul(inverse, inverse)));
  }
  return total(volume) / 2;
}

/** Three rows of n: the solid-angle kernel's gradient in x. */
export function solidGradientRows(rows: usize, nodeSet: usize, stride: i32, n: i32, x: f64, y: f64, z: f64): void {
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(nodeSet, j), splat(x));
    const dy = sub(get2(nodeSet, stride + j), splat(y));
    const dz = sub(get2(nodeSet, 2 * stride + j), splat(z));
    const ax = get2(nodeSet, 3 * stride + j);
    const ay = get2(nodeSet, 4 * stride + j);
    const az = get2(nodeSet, 5 * stride + j);
    const inverse = inverseLength(dx, dy, dz);
    const squared = mul(inverse, inverse);
    const cubed = mul(squared, inverse);
    const along = mul(mul(splat(3), squared), dot3(dx, dy, dz, ax, ay, az));
    setWithin(rows, j, n, mul(cubed, sub(mul(along, dx), ax)));
    setWithin(at(rows, n), j, n, mul(cubed, sub(mul(along, dy), ay)));
    setWithin(at(rows, 2 * n), j, n, mul(cubed, sub(mul(along, dz), az)));
  }
}

/** out[0..4): the potential at x of charges q on the node set, and its gradient. */
export function chargeField(out: usize, nodeSet: usize, stride: i32, n: i32, x: f64, y: f64, z: f64, q: usize): void {
  let value = splat(0);
  let gx = value;
  let gy = value;
  let gz = value;
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(nodeSet, j), splat(x));
    const dy = sub(get2(nodeSet, stride + j), splat(y));
    const dz = sub(get2(nodeSet, 2 * stride + j), splat(z));
    const inverse = inverseLength(dx, dy, dz);
    const potential = within(j, n, mul(get2(q, j), inverse));
    const pull = mul(potential, mul(inverse, inverse));
    value = add(value, potential);
    gx = mac(gx, pull, dx);
    gy = mac(gy, pull, dy);
    gz = mac(gz, pull, dz);
  }
  set(out, 0, QUARTER_OVER_PI * total(value));
  set(out, 1, QUARTER_OVER_PI * total(gx));
  set(out, 2, QUARTER_OVER_PI * total(gy));
  set(out, 3, QUARTER_OVER_PI * total(gz));
}

/** out[0..6): that potential's second derivatives xx, xy, xz, yy, yz, zz. */
export function chargeCurvature(
  out: usize,
  nodeSet: usize,
  stride: i32,
  n: i32,
  x: f64,
  y: f64,
  z: f64,
  q: usize,
): void {
  let xx = splat(0);
  let xy = xx;
  let xz = xx;
  let yy = xx;
  let yz = xx;
  let zz = xx;
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(nodeSet, j), splat(x));
    const dy = sub(get2(nodeSet, stride + j), splat(y));
    const dz = sub(get2(nodeSet, 2 * stride + j), splat(z));
    const inverse = inverseLength(dx, dy, dz);
    const squared = mul(inverse, inverse);
    const weight = within(j, n, mul(mul(get2(q, j), inverse), mul(squared, squared)));
    xx = mac(xx, mul(weight, dx), dx);
    xy = mac(xy, mul(weight, dx), dy);
    xz = mac(xz, mul(weight, dx), dz);
    yy = mac(yy, mul(weight, dy), dy);
    yz = mac(yz, mul(weight, dy), dz);
    zz = mac(zz, mul(weight, dz), dz);
  }
  const trace = total(add(add(xx, yy), zz));
  set(out, 0, QUARTER_OVER_PI * (3 * total(xx) - trace));
  set(out, 1, QUARTER_OVER_PI * 3 * total(xy));
  set(out, 2, QUARTER_OVER_PI * 3 * total(xz));
  set(out, 3, QUARTER_OVER_PI * (3 * total(yy) - trace));
  set(out, 4, QUARTER_OVER_PI * 3 * total(yz));
  set(out, 5, QUARTER_OVER_PI * (3 * total(zz) - trace));
}

/** out[0..10): Σ a·d (u/r³ − μ/2r), the double layer of u less μ volume potentials, with its two derivatives. */
export function layerField(
  out: usize,
  nodeSet: usize,
  stride: i32,
  n: i32,
  x: f64,
  y: f64,
  z: f64,
  u: usize,
  mu: f64,
): void {
  let value = splat(0);
  let gx = value;
  let gy = value;
  let gz = value;
  let xx = value;
  let xy = value;
  let xz = value;
  let yy = value;
  let yz = value;
  let zz = value;
  const half = splat(mu / 2);
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(nodeSet, j), splat(x));
    const dy = sub(get2(nodeSet, stride + j), splat(y));
    const dz = sub(get2(nodeSet, 2 * stride + j), splat(z));
    const ax = get2(nodeSet, 3 * stride + j);
    const ay = get2(nodeSet, 4 * stride + j);
    const az = get2(nodeSet, 5 * stride + j);
    const inverse = within(j, n, inverseLength(dx, dy, dz));
    const squared = mul(inverse, inverse);
    const cubed = mul(squared, inverse);
    const flux = dot3(dx, dy, dz, ax, ay, az);
    const density = within(j, n, mul(get2(u, j), squared));
    // f is the radial factor; ∇f = g·d and ∇g = h·d.
    const f = mul(inverse, sub(density, half));
    const g = mul(cubed, sub(mul(splat(3), density), half));
    const sg = mul(flux, g);
    const sh = mul(mul(flux, mul(cubed, squared)), sub(mul(splat(7.5), density), mul(splat(1.5), half)));
    value = mac(value, flux, f);
    gx = add(gx, sub(mul(sg, dx), mul(f, ax)));
    gy = add(gy, sub(mul(sg, dy), mul(f, ay)));
    gz = add(gz, sub(mul(sg, dz), mul(f, az)));
    // The Hessian is e dᵀ + d eᵀ − sg·I, with e = (flux·h/2) d − g a.
    const ex = sub(mul(sh, dx), mul(g, ax));
    const ey = sub(mul(sh, dy), mul(g, ay));
    const ez = sub(mul(sh, dz), mul(g, az));
    xx = sub(mac(xx, add(ex, ex), dx), sg);
    yy = sub(mac(yy, add(ey, ey), dy), sg);
    zz = sub(mac(zz, add(ez, ez), dz), sg);
    xy = mac(mac(xy, ex, dy), ey, dx);
    xz = mac(mac(xz, ex, dz), ez, dx);
    yz = mac(mac(yz, ey, dz), ez, dy);
  }
  set(out, 0, total(value));
  set(out, 1, total(gx));
  set(out, 2, total(gy));
  set(out, 3, total(gz));
  set(out, 4, total(xx));
  set(out, 5, total(xy));
  set(out, 6, total(xz));
  set(out, 7, total(yy));
  set(out, 8, total(yz));
  set(out, 9, total(zz));
}

/** At each of m targets, adds the sum over n sources of q times the solid-angle kernel, or the charge kernel. */
export function addSum(
  _scratch: usize,
  out: usize,
  targets: usize,
  targetStride: i32,
  m: i32,
  nodeSet: usize,
  stride: i32,
  n: i32,
  q: usize,
  solid: bool,
): void {
  for (let i = 0; i < m; i += 2) {
    const x = get2(targets, i);
    const y = get2(targets, targetStride + i);
    const z = get2(targets, 2 * targetStride + i);
    let sum = splat(0);
    for (let j = 0; j < n; j++) {
      const dx = sub(both(nodeSet, j), x);
      const dy = sub(both(nodeSet, stride + j), y);
      const dz = sub(both(nodeSet, 2 * stride + j), z);
      const inverse = inverseLength(dx, dy, dz);
      let strength = both(q, j);
      if (solid) {
        const flux = dot3(
          dx,
          dy,
          dz,
          both(nodeSet, 3 * stride + j),
          both(nodeSet, 4 * stride + j),
          both(nodeSet, 5 * stride + j),
        );
        strength = mul(mul(strength, flux), mul(inverse, inverse));
      }
      sum = mac(sum, strength, inverse);
    }
    addWithin(out, i, m, solid ? sum : mul(sum, splat(QUARTER_OVER_PI)));
  }
}
