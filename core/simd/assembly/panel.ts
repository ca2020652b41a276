// The panel being integrated, and its Legendre moments ∫ kernel · Pₖ(u) Pₗ(v). Each thread has its own globals.
import { add, at, clear, dot3, even, get2, inverseLength, mac, mul, set2, splat, sub, total } from './lanes';

/** Three g × g Legendre series. */
export let series: usize = 0;
export let g: i32 = 0;
/** The density's order p, rounded up to an even number. */
export let width: i32 = 0;
/** 1 for the solid-angle kernel alone; 2 with the charge kernel. */
export let layers: i32 = 1;
/** The charge kernel is integrated over du dv, not over the area. */
let parametric = false;
/** One width × width array a layer. */
export let moments: usize = 0;
/** The volume potential, times 8π. */
export let volume: f64 = 0;
let gaussRules: usize = 0;
let next: usize = 0;

/** Takes n numbers from the thread's scratch memory. */
export function take(n: i32): usize {
  const start = next;
  next = at(next, even(n));
  return start;
}

export function mark(): usize {
  return next;
}

export function releaseTo(position: usize): void {
  next = position;
}

export function openPanel(
  scratch: usize,
  coefficients: usize,
  order: i32,
  p: i32,
  layerCount: i32,
  graded: bool,
  rules: usize,
): void {
  next = scratch;
  series = coefficients;
  g = order;
  width = even(p);
  layers = layerCount;
  parametric = graded;
  gaussRules = rules;
  moments = take(layers * width * width);
}

export function clearMoments(): void {
  clear(moments, layers * width * width);
  volume = 0;
}

/** The n nodes of a Gauss rule, followed by its weights. */
export function gaussRule(n: i32): usize {
  return at(gaussRules, n * (n - 1));
}

/** Row k of `values` and of `slopes` gets Pₖ and Pₖ′ at an even number n of points. */
export function legendreRows(values: usize, slopes: usize, rows: i32, points: usize, n: i32): void {
  for (let j = 0; j < n; j += 2) {
    set2(values, j, splat(1));
    set2(slopes, j, splat(0));
  }
  for (let k = 1; k < rows; k++) {
    const degree = splat(<f64>k);
    const ratio = splat(1 - 1 / <f64>k);
    const last = at(values, (k - 1) * n);
    const before = at(values, max(0, k - 2) * n);
    for (let j = 0; j < n; j += 2) {
      const x = get2(points, j);
      const raised = mul(x, get2(last, j));
      set2(values, k * n + j, mac(raised, ratio, sub(raised, get2(before, j))));
      set2(slopes, k * n + j, mac(mul(degree, get2(last, j)), x, get2(slopes, (k - 1) * n + j)));
    }
  }
}

/** Fills the arrays a₁ a₂ a₃ |a|, n apart, with weight·(s × t), from the components of s and of t, also n apart. */
export function weightedNormals(out: usize, s: usize, t: usize, weights: usize, n: i32): void {
  for (let j = 0; j < n; j += 2) {
    const w = get2(weights, j);
    const ax = mul(w, sub(mul(get2(s, n + j), get2(t, 2 * n + j)), mul(get2(s, 2 * n + j), get2(t, n + j))));
    const ay = mul(w, sub(mul(get2(s, 2 * n + j), get2(t, j)), mul(get2(s, j), get2(t, 2 * n + j))));
    const az = mul(w, sub(mul(get2(s, j), get2(t, n + j)), mul(get2(s, n + j), get2(t, j))));
    set2(out, j, ax);
    set2(out, n + j, ay);
    set2(out, 2 * n + j, az);
    if (layers == 2) set2(out, 3 * n + j, parametric ? f64x2.abs(w) : f64x2.sqrt(dot3(ax, ay, az, ax, ay, az)));
  }
}

/** Each layer's kernel, times 4π, at n weighted points. Adds their share to the volume potential. */
export function sampleKernels(out: usize, points: usize, normals: usize, n: i32, x: f64, y: f64, z: f64): void {
  let slants = splat(0);
  for (let j = 0; j < n; j += 2) {
    const dx = sub(get2(points, j), splat(x));
    const dy = sub(get2(points, n + j), splat(y));
    const dz = sub(get2(points, 2 * n + j), splat(z));
    const inverse = inverseLength(dx, dy, dz);
    const slant = mul(inverse, dot3(dx, dy, dz, get2(normals, j), get2(normals, n + j), get2(normals, 2 * n + j)));
    slants = add(slants, slant);
    set2(out, j, mul(slant, mul(inverse, inverse)));
    if (layers == 2) set2(out, n + j, mul(inverse, get2(normals, 3 * n + j)));
  }
  volume += total(slants);
}
