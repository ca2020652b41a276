import { gaussRule, legendre } from '../legendre.ts';
import type { Patch } from './surface.ts';

/** Where `evaluate` puts the point and its derivatives, three numbers each. */
export const [X, XU, XV, XUU, XUV, XVV] = [0, 3, 6, 9, 12, 15];

const MAX_ORDER = 40;
const basisU = new Float64Array(3 * MAX_ORDER);
const basisV = new Float64Array(3 * MAX_ORDER);

/** Legendre coefficients c[k·n + l] of the interpolant through values[i·n + j] on a tensor grid. */
export function analyse(n: number, values: ArrayLike<number>, out: Float64Array, collapsed = false): void {
  const [inU, inV] = [gaussRule(n, collapsed).analysis, gaussRule(n).analysis];
  out.fill(0, 0, n * n);
  for (let i = 0; i < n; i++) {
    for (let l = 0; l < n; l++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += inV[l * n + j] * values[i * n + j];
      for (let k = 0; k < n; k++) out[k * n + l] += inU[k * n + i] * sum;
    }
  }
}

/** A patch as three n × n Legendre series, for x, y and z in turn. */
export function expand(patch: Patch, n: number): Float64Array {
  if (n === 2) return expandBilinear(patch);
  const { nodes } = gaussRule(n);
  const size = n * n;
  const values = new Float64Array(3 * size);
  // Offsets from the middle keep rounding proportional to the patch, not to its distance from the origin.
  const middle = patch.point(0, 0);
  for (let i = 0; i < size; i++) {
    const point = patch.point(nodes[Math.floor(i / n)], nodes[i % n]);
    for (let c = 0; c < 3; c++) values[c * size + i] = point[c] - middle[c];
  }
  const series = new Float64Array(3 * size);
  for (let c = 0; c < 3; c++) {
    analyse(n, values.subarray(c * size), series.subarray(c * size));
    series[c * size] += middle[c];
  }
  return series;
}

function expandBilinear(patch: Patch): Float64Array {
  const [a, b, c, d] = [patch.point(-1, -1), patch.point(-1, 1), patch.point(1, -1), patch.point(1, 1)];
  const series = new Float64Array(12);
  for (let k = 0; k < 3; k++) {
    series[4 * k] = (a[k] + b[k] + c[k] + d[k]) / 4;
    series[4 * k + 1] = (b[k] - a[k] + (d[k] - c[k])) / 4;
    series[4 * k + 2] = (c[k] - a[k] + (d[k] - b[k])) / 4;
    series[4 * k + 3] = (a[k] - b[k] + (d[k] - c[k])) / 4;
  }
  return series;
}

/** The point of the series at `offset`, with its first and second derivatives, into out[0..18). */
export function evaluate(
  series: Float64Array,
  offset: number,
  n: number,
  u: number,
  v: number,
  out: Float64Array,
): void {
  legendre(n, u, basisU);
  legendre(n, v, basisV);
  for (let c = 0, at = offset; c < 3; c++) {
    let x = 0;
    let xu = 0;
    let xv = 0;
    let xuu = 0;
    let xuv = 0;
    let xvv = 0;
    for (let k = 0; k < n; k++) {
      let value = 0;
      let slope = 0;
      let bend = 0;
      for (let l = 0; l < n; l++) {
        const coefficient = series[at++];
        value += coefficient * basisV[l];
        slope += coefficient * basisV[n + l];
        bend += coefficient * basisV[2 * n + l];
      }
      x += value * basisU[k];
      xu += value * basisU[n + k];
      xuu += value * basisU[2 * n + k];
      xv += slope * basisU[k];
      xuv += slope * basisU[n + k];
      xvv += bend * basisU[k];
    }
    out[X + c] = x;
    out[XU + c] = xu;
    out[XV + c] = xv;
    out[XUU + c] = xuu;
    out[XUV + c] = xuv;
    out[XVV + c] = xvv;
  }
}

const tables = new WeakMap<Float64Array, Float64Array[]>();

function table(n: number, nodes: Float64Array): Float64Array {
  let byOrder = tables.get(nodes);
  if (!byOrder) tables.set(nodes, (byOrder = []));
  if (!byOrder[n]) {
    byOrder[n] = new Float64Array(3 * n * nodes.length);
    nodes.forEach((x, i) => legendre(n, x, byOrder[n].subarray(3 * n * i)));
  }
  return byOrder[n];
}

/** The point, ∂u and ∂v at every (us[i], vs[j]): nine numbers a point, with j running fastest. */
export function evaluateGrid(series: Float64Array, n: number, us: Float64Array, vs: Float64Array): Float64Array {
  const [inU, inV] = [table(n, us), table(n, vs)];
  const out = new Float64Array(9 * us.length * vs.length);
  for (let c = 0; c < 3; c++) {
    for (let i = 0; i < us.length; i++) {
      for (let l = 0; l < n; l++) {
        let value = 0;
        let slope = 0;
        for (let k = 0; k < n; k++) {
          const coefficient = series[(c * n + k) * n + l];
          value += coefficient * inU[3 * n * i + k];
          slope += coefficient * inU[3 * n * i + n + k];
        }
        for (let j = 0, at = 9 * i * vs.length + c; j < vs.length; j++, at += 9) {
          out[at + X] += value * inV[3 * n * j + l];
          out[at + XU] += slope * inV[3 * n * j + l];
          out[at + XV] += value * inV[3 * n * j + n + l];
        }
      }
    }
  }
  return out;
}

/** The q × q Gauss nodes of a patch: the point, then the outward normal times the node's area. Six numbers a node. */
export function gaussNodes(series: Float64Array, n: number, q: number, collapsed = false): Float64Array {
  const [inU, inV] = [gaussRule(q, collapsed), gaussRule(q)];
  const grid = evaluateGrid(series, n, inU.nodes, inV.nodes);
  const out = new Float64Array(6 * q * q);
  for (let i = 0; i < q * q; i++) {
    const weight = inU.weights[Math.floor(i / q)] * inV.weights[i % q];
    const [u, v] = [9 * i + XU, 9 * i + XV];
    for (let c = 0; c < 3; c++) {
      const [a, b] = [(c + 1) % 3, (c + 2) % 3];
      out[6 * i + c] = grid[9 * i + c];
      out[6 * i + 3 + c] = weight * (grid[u + a] * grid[v + b] - grid[u + b] * grid[v + a]);
    }
  }
  return out;
}

/** The largest coefficient of degree `from` or more in u, and in v, over any number of n × n series. */
export function tails(series: Float64Array, n: number, from: number): [number, number] {
  let [inU, inV] = [0, 0];
  for (let at = 0; at < series.length; at++) {
    const size = Math.abs(series[at]);
    if (Math.floor(at / n) % n >= from) inU = Math.max(inU, size);
    if (at % n >= from) inV = Math.max(inV, size);
  }
  return [inU, inV];
}
