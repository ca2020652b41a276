// Self quadrature. Four triangles meet at the target, and each is swept by lines parallel to its base, which cancels
// the 1/r singularity as Duffy's map does. Along a line, b = b* + δ·sinh μ gathers the points where the line passes
// the target, so thin triangles, skewed panels and panels at a pole need no special case.
import { at, clear, even, get, set } from './lanes';
import {
  g,
  gaussRule,
  layers,
  legendreRows,
  moments,
  sampleKernels,
  series,
  take,
  weightedNormals,
  width,
} from './panel';
import { dot, smallProduct } from './products';

export const MAX_RULE = 96;

let lines: i32 = 0;
/** Where the lines cross a triangle, from 0 at the target to 1 at the base, and then their weights. */
let sweep: usize = 0;
let rows: i32 = 0;
/** The series as [k][component][l], and again with u and v exchanged. */
let bySide: usize = 0;
let across: usize = 0;
let along: usize = 0;
let line: usize = 0;
let places: usize = 0;
let basis: usize = 0;
let samples: usize = 0;
let lineMoments: usize = 0;

/** @param graded Gathers the lines at the target, near which a graded panel's map changes fast. */
export function openSelfRule(lineCount: i32, graded: bool): void {
  lines = even(lineCount);
  sweep = take(2 * lines);
  for (let t = 0; t < lines; t++) {
    const reach = (1 + get(gaussRule(lines), t)) / 2;
    set(sweep, t, graded ? reach * reach : reach);
    set(sweep, lines + t, (graded ? 2 * reach : 1) * get(gaussRule(lines), lines + t));
  }
  rows = max(g, width);
  const padded = even(g);
  bySide = take(6 * g * padded);
  clear(bySide, 6 * g * padded);
  for (let c = 0; c < 3; c++) {
    for (let k = 0; k < g; k++) {
      for (let l = 0; l < g; l++) {
        const coefficient = get(series, (c * g + k) * g + l);
        set(bySide, (3 * k + c) * padded + l, coefficient);
        set(bySide, (3 * (g + l) + c) * padded + k, coefficient);
      }
    }
  }
  across = take(2 * rows * lines);
  along = take(4 * rows);
  line = take(6 * padded);
  places = take(2 * MAX_RULE);
  basis = take(2 * rows * MAX_RULE);
  samples = take(16 * MAX_RULE);
  lineMoments = take(2 * lines * width + rows * lines);
}

function asinh(x: f64): f64 {
  return copysign(Math.log(abs(x) + sqrt(x * x + 1)), x);
}

/** Places the points and weights of the current line on [low, high], and returns how many. */
function placePoints(b0: f64, low: f64, high: f64, weight: f64, x: f64, y: f64, z: f64): i32 {
  // The line's tangent at b0 says where it passes the target (b*) and how closely (δ).
  let rr = 0.0;
  let rt = 0.0;
  let tt = 0.0;
  for (let c = 0; c < 3; c++) {
    let r = c == 0 ? -x : c == 1 ? -y : -z;
    let t = 0.0;
    for (let l = 0; l < g; l++) {
      r += get(line, c * even(g) + l) * get(along, 2 * l);
      t += get(line, c * even(g) + l) * get(along, 2 * (rows + l));
    }
    rr += r * r;
    rt += r * t;
    tt += t * t;
  }
  const closest = b0 - rt / tt;
  const delta = sqrt(max(rr * tt - rt * rt, 1e-14 * rr * tt)) / tt;
  const from = asinh((low - closest) / delta);
  const half = (asinh((high - closest) / delta) - from) / 2;
  const n = min(MAX_RULE, even(<i32>(<f64>lines * (0.75 + half / 3.5)) + 1));
  const rule = gaussRule(n);
  for (let s = 0; s < n; s++) {
    const grown = Math.exp(from + half * (1 + get(rule, s)));
    const shrunk = 1 / grown;
    set(places, s, closest + (delta * (grown - shrunk)) / 2);
    set(places, MAX_RULE + s, (weight * half * get(rule, n + s) * delta * (grown + shrunk)) / 2);
  }
  return n;
}

/** The triangle whose base is the side a = `edge`, where a is u, or v if `exchanged`. */
function integrateTriangle(exchanged: bool, edge: f64, a0: f64, b0: f64, x: f64, y: f64, z: f64): void {
  const padded = even(g);
  for (let t = 0; t < lines; t++) set(places, t, a0 + (edge - a0) * get(sweep, t));
  legendreRows(across, at(across, rows * lines), rows, places, lines);
  set(places, 0, b0);
  set(places, 1, b0);
  legendreRows(along, at(along, 2 * rows), rows, places, 2);
  for (let t = 0; t < lines; t++) {
    // The line's own series in b: three for the point, then three for ∂a.
    clear(line, 6 * padded);
    smallProduct(
      line,
      at(across, t),
      rows * lines,
      lines,
      at(bySide, exchanged ? 3 * g * padded : 0),
      2,
      g,
      3 * padded,
    );
    const reach = get(sweep, t);
    const weight = (exchanged ? -0.5 : 0.5) * abs(edge - a0) * get(sweep, lines + t);
    const n = placePoints(b0, b0 - reach * (1 + b0), b0 + reach * (1 - b0), weight, x, y, z);
    const slopes = at(basis, rows * n);
    legendreRows(basis, slopes, rows, places, n);
    clear(samples, 10 * n);
    smallProduct(samples, line, padded, 1, basis, 6, g, n);
    smallProduct(at(samples, 6 * n), line, padded, 1, slopes, 4, g, n);
    const normals = at(samples, 10 * n);
    const kernels = at(samples, 14 * n);
    weightedNormals(normals, at(samples, 3 * n), at(samples, 6 * n), at(places, MAX_RULE), n);
    sampleKernels(kernels, samples, normals, n, x, y, z);
    for (let layer = 0; layer < layers; layer++) {
      for (let l = 0; l < width; l++) {
        set(lineMoments, (layer * lines + t) * width + l, dot(at(kernels, layer * n), at(basis, l * n), n));
      }
    }
  }
  const transposed = at(lineMoments, 2 * lines * width);
  for (let k = 0; k < width; k++)
    for (let t = 0; t < lines; t++) set(transposed, t * width + k, get(across, k * lines + t));
  for (let layer = 0; layer < layers; layer++) {
    const sums = at(lineMoments, layer * lines * width);
    const out = at(moments, layer * width * width);
    smallProduct(out, exchanged ? sums : transposed, 1, width, exchanged ? transposed : sums, width, lines, width);
  }
}

/** Adds the moments for the target (x, y, z), which is the panel's point at (u, v). */
export function integrateSelf(u: f64, v: f64, x: f64, y: f64, z: f64): void {
  for (let edge = -1; edge <= 1; edge += 2) {
    integrateTriangle(false, edge, u, v, x, y, z);
    integrateTriangle(true, edge, v, u, x, y, z);
  }
}
