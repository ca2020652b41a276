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
  out.fill(0, 0, 18);
  const size = n * n;
  for (let k = 0, at = offset; k < n; k++) {
    // The three coordinates share each load of the basis.
    let x0 = 0, x1 = 0, x2 = 0, y0 = 0, y1 = 0, y2 = 0, z0 = 0, z1 = 0, z2 = 0; // prettier-ignore
    for (let l = 0; l < n; l++, at++) {
      const value = basisV[l], slope = basisV[n + l], bend = basisV[2 * n + l]; // prettier-ignore
      const x = series[at], y = series[at + size], z = series[at + 2 * size]; // prettier-ignore
      x0 += x * value;
      x1 += x * slope;
      x2 += x * bend;
      y0 += y * value;
      y1 += y * slope;
      y2 += y * bend;
      z0 += z * value;
      z1 += z * slope;
      z2 += z * bend;
    }
    addRow(out, 0, n, k, x0, x1, x2);
    addRow(out, 1, n, k, y0, y1, y2);
    addRow(out, 2, n, k, z0, z1, z2);
  }
}

function addRow(out: Float64Array, c: number, n: number, k: number, value: number, slope: number, bend: number): void {
  out[X + c] += value * basisU[k];
  out[XU + c] += value * basisU[n + k];
  out[XUU + c] += value * basisU[2 * n + k];
  out[XV + c] += slope * basisU[k];
  out[XUV + c] += slope * basisU[n + k];
  out[XVV + c] += bend * basisU[k];
}

/** ∂u·∂u, ∂u·∂v and ∂v·∂v of the plane that a series' linear terms span. */
export function planeMetric(series: Float64Array, offset: number, n: number): { uu: number; uv: number; vv: number } {
  let uu = 0, uv = 0, vv = 0; // prettier-ignore
  for (let c = 0, at = offset; c < 3; c++, at += n * n) {
    uu += series[at + n] * series[at + n];
    uv += series[at + n] * series[at + 1];
    vv += series[at + 1] * series[at + 1];
  }
  return { uu, uv, vv };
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
