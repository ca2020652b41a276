// The mean of λₐ λ′_b/r over two flat triangles that share a corner, a side or everything.

import { addTo, at, clear, get, set } from './lanes';
import { potentials } from './triangle';

/** A piece of a side is halved while the potential's last Legendre terms, times its length, exceed this share. */
const ROUGH: f64 = 1e-3;
const MAX_HALVINGS = 8;

/** Six Gauss nodes on [0, 1], each with its weight and its shares in the coefficients of P₄ and P₅. */
// prettier-ignore
const GAUSS = memory.data<f64>([
  0.033765242898424, 0.0856622461895852, 0.325349072976, -0.193839564976,
  0.169395306766868, 0.1803807865240693, -0.695225928877, 0.584136636683,
  0.380690406958402, 0.2339569672863455, 0.369876855900, -0.861150964178,
  0.619309593041598, 0.2339569672863455, 0.369876855900, 0.861150964178,
  0.830604693233132, 0.1803807865240693, -0.695225928877, -0.584136636683,
  0.966234757101576, 0.0856622461895852, 0.325349072976, 0.193839564976,
]);

/**
 * Adds to sums[3a + b] the integral of λₐ·(potential b of `inner`) along the part [from, to] of side k of `outer`.
 * With `graded`, the nodes crowd toward both ends, where a side that touches `inner` has a term t·log t.
 */
function addSide(sums: usize, outer: usize, k: i32, inner: usize, graded: bool, from: f64, to: f64, depth: i32): void {
  const part = at(sums, 9 * (1 + depth));
  const values = at(sums, 9 * (2 + MAX_HALVINGS));
  const a = (k + 1) % 3;
  const b = (k + 2) % 3;
  let mean: f64 = 0;
  let fourth: f64 = 0;
  let fifth: f64 = 0;
  clear(part, 6);
  for (let q = 0; q < 6; q++) {
    const s = from + (to - from) * get(GAUSS, 4 * q);
    const t = graded ? s * s * (3 - 2 * s) : s;
    const weight = (to - from) * get(GAUSS, 4 * q + 1) * (graded ? 6 * s * (1 - s) : 1);
    const x = (1 - t) * get(outer, 3 * a) + t * get(outer, 3 * b);
    const y = (1 - t) * get(outer, 3 * a + 1) + t * get(outer, 3 * b + 1);
    const z = (1 - t) * get(outer, 3 * a + 2) + t * get(outer, 3 * b + 2);
    potentials(values, inner, x, y, z);
    for (let j = 0; j < 3; j++) {
      addTo(part, j, weight * (1 - t) * get(values, j));
      addTo(part, 3 + j, weight * t * get(values, j));
    }
    const whole = get(values, 0) + get(values, 1) + get(values, 2);
    mean += get(GAUSS, 4 * q + 1) * whole;
    fourth += get(GAUSS, 4 * q + 2) * whole;
    fifth += get(GAUSS, 4 * q + 3) * whole;
  }
  if (depth < MAX_HALVINGS && (to - from) * max(abs(fourth) / 3, abs(fifth)) > ROUGH * mean) {
    addSide(sums, outer, k, inner, graded, from, (from + to) / 2, depth + 1);
    addSide(sums, outer, k, inner, graded, (from + to) / 2, to, depth + 1);
    return;
  }
  for (let j = 0; j < 3; j++) {
    addTo(sums, 3 * a + j, get(part, j));
    addTo(sums, 3 * b + j, get(part, 3 + j));
  }
}

/**
 * Triangles that share their corners k and l. About that point 1/r is homogeneous, as are 1 and the other barycentric
 * coordinates, so Euler's identity moves the integral to the two sides that face it.
 */
export function touching(means: usize, first: usize, k: i32, second: usize, l: i32, graded: bool): void {
  const sums = at(means, 9);
  for (let turn = 0; turn < 2; turn++) {
    clear(sums, 9);
    addSide(sums, turn ? second : first, turn ? l : k, turn ? first : second, graded, 0, 1, 0);
    for (let i = 0; i < 9; i++) addTo(means, turn ? 3 * (i % 3) + i / 3 : i, get(sums, i));
  }
  changeBasis(means, k, l, 1);
  for (let i = 0; i < 9; i++) set(means, i, (2 * get(means, i)) / <f64>(3 + <i32>(i / 3 != k) + <i32>(i % 3 != l)));
  changeBasis(means, k, l, -1);
}

/** Replaces λₖ of the rows and λₗ of the columns by the constant 1, or with `sign` −1 undoes that. */
function changeBasis(means: usize, k: i32, l: i32, sign: f64): void {
  for (let j = 0; j < 3; j++)
    addTo(means, 3 * k + j, sign * (get(means, 3 * ((k + 1) % 3) + j) + get(means, 3 * ((k + 2) % 3) + j)));
  for (let i = 0; i < 9; i += 3)
    addTo(means, i + l, sign * (get(means, i + ((l + 1) % 3)) + get(means, i + ((l + 2) % 3))));
}
