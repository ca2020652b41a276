// The moments of a wall source's data against the panels' polynomials; see core/green/surface/loads.ts.
import { add, addTo, at, both, clear, dot3, get, get2, mac, mul, set, set2, splat, sub, total } from './lanes';
import { gaussRule, legendreRows, mark, moments, openPanel, releaseTo, take, weightedNormals, width } from './panel';
import { smallProduct } from './products';
import { div, times } from './wall-cones';
import { value } from './wall-source';
import { traceSource } from './wall-trace';

/** Numbers that describe a panel, and a piece of one. */
const PANEL = 5;
const PIECE = 9;

let source: usize = 0;
/** The body's centre, and 1/V or 0. */
let body: usize = 0;
/** ∮ Q f and ∮ (Q + P/V) ∂ₙP/V */
let sums: usize = 0;

/** f and Q times the area, at an even number n of nodes: three arrays of points, and three of normal·area/`unit`. */
function sample(fluxes: usize, traces: usize, nodes: usize, stride: i32, n: i32, unit: f64): void {
  const density = both(body, 3);
  let product = splat(0);
  let moment = product;
  for (let i = 0; i < n; i += 2) {
    const x = get2(nodes, i);
    const y = get2(nodes, stride + i);
    const z = get2(nodes, 2 * stride + i);
    const ax = times(unit, get2(nodes, 3 * stride + i));
    const ay = times(unit, get2(nodes, 4 * stride + i));
    const az = times(unit, get2(nodes, 5 * stride + i));
    const area = f64x2.sqrt(dot3(ax, ay, az, ax, ay, az));
    const inverse = div(splat(1), area);
    const slope = traceSource(source, x, y, z, mul(ax, inverse), mul(ay, inverse), mul(az, inverse));
    // In a piece as small as rounding a node can fall on the source itself; its weight is negligible.
    const finite = f64x2.lt(f64x2.abs(add(slope, value)), splat(Infinity));
    const dx = sub(x, both(body, 0));
    const dy = sub(y, both(body, 1));
    const dz = sub(z, both(body, 2));
    const outflow = times(1 / 3.0, mul(density, dot3(dx, dy, dz, ax, ay, az)));
    const flux = v128.and(f64x2.neg(mac(outflow, slope, area)), finite);
    const singular = v128.and(value, finite);
    set2(fluxes, i, flux);
    set2(traces, i, mul(singular, area));
    product = mac(product, singular, flux);
    moment = mac(moment, outflow, mac(singular, times(1 / 6.0, density), dot3(dx, dy, dz, dx, dy, dz)));
  }
  addTo(sums, 0, total(product));
  addTo(sums, 1, total(moment));
}

/**
 * Adds a piece's Legendre moments. Along each of its n lines one of the panel's coordinates, a, is constant.
 * @param piece (u, v) of its corners, anticlockwise from the first line's start, and 1 if that line is the source.
 * @param bySide The panel's series as [k][component][l], and again with u and v exchanged.
 */
function addPiece(piece: usize, bySide: usize, g: i32, n: i32): void {
  const held = mark();
  const a = get(piece, 2) == get(piece, 4) ? 0 : 1;
  const rows = max(g, width);
  const rule = gaussRule(n);
  const sweep = take(2 * n);
  const places = take(2 * n);
  const across = take(2 * rows * n);
  const basis = take(2 * rows * n);
  const line = take(6 * g);
  const samples = take(20 * n);
  const data = at(samples, 18 * n);
  const lineMoments = take(2 * n * width);
  const turned = take(n * width);
  const span = get(piece, 2 + a) - get(piece, a);
  for (let t = 0; t < n; t++) {
    // The area cancels the 1/ρ in Q, and a square smooths its logarithm.
    const s = (1 + get(rule, t)) / 2;
    const graded = get(piece, 8) != 0;
    set(sweep, t, graded ? s * s : s);
    set(sweep, n + t, (graded ? s : 0.5) * get(rule, n + t) * (a == 0 ? abs(span) : -abs(span)));
    set(places, t, get(piece, a) + span * get(sweep, t));
  }
  legendreRows(across, at(across, rows * n), rows, places, n);
  clear(lineMoments, 2 * n * width);
  for (let t = 0; t < n; t++) {
    const low = get(piece, 1 - a) + (get(piece, 3 - a) - get(piece, 1 - a)) * get(sweep, t);
    const half = (get(piece, 7 - a) + (get(piece, 5 - a) - get(piece, 7 - a)) * get(sweep, t) - low) / 2;
    for (let s = 0; s < n; s++) {
      set(places, s, low + half * (1 + get(rule, s)));
      set(places, n + s, abs(half) * get(rule, n + s) * get(sweep, n + t));
    }
    legendreRows(basis, at(basis, rows * n), rows, places, n);
    clear(line, 6 * g);
    smallProduct(line, at(across, t), rows * n, n, at(bySide, a * 3 * g * g), 2, g, 3 * g);
    // The points, ∂a and ∂b. The normals then take the place of ∂a.
    clear(samples, 10 * n);
    smallProduct(samples, line, g, 1, basis, 6, g, n);
    smallProduct(at(samples, 6 * n), line, g, 1, at(basis, rows * n), 4, g, n);
    weightedNormals(at(samples, 10 * n), at(samples, 3 * n), at(samples, 6 * n), at(places, n), n);
    memory.copy(at(samples, 3 * n), at(samples, 10 * n), (<usize>(3 * n)) << 3);
    sample(data, at(data, n), samples, n, n, 1);
    for (let l = 0; l < width; l++) {
      let flux = splat(0);
      let trace = flux;
      for (let s = 0; s < n; s += 2) {
        flux = mac(flux, get2(data, s), get2(basis, l * n + s));
        trace = mac(trace, get2(data, n + s), get2(basis, l * n + s));
      }
      set(lineMoments, t * width + l, total(flux));
      set(lineMoments, (n + t) * width + l, total(trace));
      set(turned, t * width + l, get(across, l * n + t));
    }
  }
  for (let layer = 0; layer < 2; layer++) {
    const own = at(lineMoments, layer * n * width);
    smallProduct(
      at(moments, layer * width * width),
      a == 0 ? turned : own,
      1,
      width,
      a == 0 ? own : turned,
      width,
      n,
      width,
    );
  }
  releaseTo(held);
}

/**
 * Fills the fluxes and the traces, `count` each, and then the two sums. The panels' order p is even.
 * @param panels For each: its number of pieces, or 0 if its own nodes serve; the address of its series, whose terms a
 * variable are even; that number; the address of its rule in u; and the same for v. Its pieces follow it.
 */
export function integrateSource(
  scratch: usize,
  out: usize,
  singularity: usize,
  centre: usize,
  nodes: usize,
  stride: i32,
  count: i32,
  p: i32,
  panels: usize,
  gaussRules: usize,
  n: i32,
): void {
  source = singularity;
  body = centre;
  sums = at(out, 2 * count);
  for (let first = 0; first < count; first += p * p) {
    const pieces = <i32>get(panels, 0);
    if (pieces == 0) {
      sample(at(out, first), at(out, count + first), at(nodes, first), stride, p * p, 4 * Math.PI);
      panels = at(panels, 1);
      continue;
    }
    const series = <usize>get(panels, 1);
    const g = <i32>get(panels, 2);
    openPanel(scratch, series, g, p, 2, false, gaussRules);
    clear(moments, 2 * p * p);
    const bySide = take(6 * g * g);
    for (let c = 0, from = 0; c < 3; c++) {
      for (let k = 0; k < g; k++) {
        for (let l = 0; l < g; l++, from++) {
          set(bySide, (3 * k + c) * g + l, get(series, from));
          set(bySide, (3 * (g + l) + c) * g + k, get(series, from));
        }
      }
    }
    for (let k = 0; k < pieces; k++) addPiece(at(panels, PANEL + PIECE * k), bySide, g, n);
    const partial = take(p * p);
    for (let layer = 0; layer < 2; layer++) {
      clear(partial, p * p);
      smallProduct(partial, at(moments, layer * p * p), p, 1, at(<usize>get(panels, 4), p), p, p, p);
      smallProduct(at(out, layer * count + first), at(<usize>get(panels, 3), p), 1, p, partial, p, p, p);
    }
    panels = at(panels, PANEL + PIECE * pieces);
  }
}
