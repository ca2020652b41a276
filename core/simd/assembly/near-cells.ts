// Near quadrature. The panel is halved along its longer side until every cell is well separated from the target.
// Cells are kept, because the panel's other targets need the same ones.
import { at, clear, even, get, set } from './lanes';
import {
  g,
  gaussRule,
  layers,
  legendreRows,
  mark,
  moments,
  releaseTo,
  sampleKernels,
  series,
  take,
  weightedNormals,
  width,
} from './panel';
import { smallProduct } from './products';

const MAX_DEPTH = 56;
/** Past this many bytes of cells, the next target starts afresh. */
const CACHE_BYTES: usize = 6 << 20;
/** A target on the panel itself would never stop splitting. */
const LIMIT_BYTES: usize = 14 << 20;

@unmanaged
class Cell {
  u: f64;
  v: f64;
  halfU: f64;
  halfV: f64;
  x: f64;
  y: f64;
  z: f64;
  /** Squared distance from (x, y, z) beyond which the cell's Gauss rule suffices. */
  reach: f64;
  splitsU: bool;
  first: usize;
  second: usize;
  /** Points, weighted normals, and the basis in u and in v; 0 until needed. */
  data: usize;
}

let q: i32 = 0;
let separation: f64 = 0;
let root: usize = 0;
let start: usize = 0;
let work: usize = 0;

/** @param order Gauss points a side, even. @param gap The margin around a cell, in halves of its longer side. */
export function openCells(order: i32, gap: f64): void {
  q = order;
  separation = gap;
  const rows = even(max(g, width));
  work = take(2 * q + 6 * rows * q + 7 * q * q);
  start = mark();
  root = 0;
}

/**
 * Samples the cell on the n × n grid of `nodes`: three arrays of points into `points`, and, in `work`, the bases and
 * then ∂u and ∂v. Returns where ∂u starts.
 */
function sampleCell(cell: Cell, nodes: usize, n: i32, points: usize): usize {
  const rows = even(max(g, width));
  const size = rows * n;
  const basisU = work;
  const basisV = at(work, size);
  const slopeU = at(work, 2 * size);
  const slopeV = at(work, 3 * size);
  const partial = at(work, 4 * size);
  const places = at(work, 6 * size);
  const tangents = at(places, 2 * n);
  for (let i = 0; i < n; i++) {
    set(places, i, cell.u + cell.halfU * get(nodes, i));
    set(places, n + i, cell.v + cell.halfV * get(nodes, i));
  }
  legendreRows(basisU, slopeU, rows, places, n);
  legendreRows(basisV, slopeV, rows, at(places, n), n);
  clear(points, 3 * n * n);
  clear(tangents, 6 * n * n);
  for (let c = 0; c < 3; c++) {
    clear(partial, 2 * size);
    smallProduct(partial, at(series, c * g * g), g, 1, basisV, even(g), g, n);
    smallProduct(at(partial, size), at(series, c * g * g), g, 1, slopeV, even(g), g, n);
    smallProduct(at(points, c * n * n), basisU, 1, n, partial, n, g, n);
    smallProduct(at(tangents, c * n * n), slopeU, 1, n, partial, n, g, n);
    smallProduct(at(tangents, (3 + c) * n * n), basisU, 1, n, at(partial, size), n, g, n);
  }
  return tangents;
}

function gapBetween(points: usize, i: i32, j: i32): f64 {
  let squared = 0.0;
  for (let c = 0; c < 48; c += 16) {
    const difference = get(points, c + i) - get(points, c + j);
    squared += difference * difference;
  }
  return sqrt(squared);
}

function newCell(u: f64, v: f64, halfU: f64, halfV: f64): usize {
  const cell = changetype<Cell>(take(12));
  cell.u = u;
  cell.v = v;
  cell.halfU = halfU;
  cell.halfV = halfV;
  cell.first = cell.second = cell.data = 0;
  // A 3 × 3 grid measures the cell; the fourth node only fills a lane.
  const held = mark();
  const nodes = take(4);
  const points = take(48);
  for (let i = 0; i < 4; i++) set(nodes, i, min(i - 1, 1));
  sampleCell(cell, nodes, 4, points);
  let lengthU = 0.0;
  let lengthV = 0.0;
  let radius = 0.0;
  for (let i = 0; i < 3; i++) {
    lengthU = max(lengthU, gapBetween(points, i, 4 + i) + gapBetween(points, 4 + i, 8 + i));
    lengthV = max(lengthV, gapBetween(points, 4 * i, 4 * i + 1) + gapBetween(points, 4 * i + 1, 4 * i + 2));
    for (let j = 0; j < 3; j++) radius = max(radius, gapBetween(points, 5, 4 * i + j));
  }
  const reach = radius + (separation * max(lengthU, lengthV)) / 2;
  cell.x = get(points, 5);
  cell.y = get(points, 21);
  cell.z = get(points, 37);
  cell.reach = reach * reach;
  cell.splitsU = lengthU >= lengthV;
  releaseTo(held);
  return changetype<usize>(cell);
}

function fillCell(cell: Cell): void {
  const size = q * q;
  const rule = gaussRule(q);
  cell.data = take(7 * size + 2 * q * width);
  const tangents = sampleCell(cell, rule, q, cell.data);
  const weights = at(tangents, 6 * size);
  const area = cell.halfU * cell.halfV;
  for (let i = 0; i < q; i++) {
    for (let j = 0; j < q; j++) set(weights, i * q + j, area * get(rule, q + i) * get(rule, q + j));
  }
  weightedNormals(at(cell.data, 3 * size), tangents, at(tangents, 3 * size), weights, size);
  const bases = at(cell.data, 7 * size);
  const basisV = at(work, even(max(g, width)) * q);
  memory.copy(bases, work, (<usize>(width * q)) << 3);
  for (let l = 0; l < width; l++) for (let j = 0; j < q; j++) set(bases, (q + j) * width + l, get(basisV, l * q + j));
}

function integrate(cell: Cell, x: f64, y: f64, z: f64, depth: i32): void {
  const squared = (cell.x - x) * (cell.x - x) + (cell.y - y) * (cell.y - y) + (cell.z - z) * (cell.z - z);
  if (squared < cell.reach && depth < MAX_DEPTH && mark() - start < LIMIT_BYTES) {
    if (cell.first == 0) {
      const du = cell.splitsU ? cell.halfU / 2 : 0;
      const dv = cell.splitsU ? 0 : cell.halfV / 2;
      cell.first = newCell(cell.u - du, cell.v - dv, cell.halfU - du, cell.halfV - dv);
      cell.second = newCell(cell.u + du, cell.v + dv, cell.halfU - du, cell.halfV - dv);
    }
    integrate(changetype<Cell>(cell.first), x, y, z, depth + 1);
    integrate(changetype<Cell>(cell.second), x, y, z, depth + 1);
    return;
  }
  if (cell.data == 0) fillCell(cell);
  const size = q * q;
  const bases = at(cell.data, 7 * size);
  const partial = at(work, 2 * size);
  sampleKernels(work, cell.data, at(cell.data, 3 * size), size, x, y, z);
  clear(partial, layers * q * width);
  smallProduct(partial, work, q, 1, at(bases, q * width), layers * q, q, width);
  for (let layer = 0; layer < layers; layer++) {
    smallProduct(at(moments, layer * width * width), bases, q, 1, at(partial, layer * q * width), width, q, width);
  }
}

/** Adds the moments for a target off the panel. */
export function integrateNear(x: f64, y: f64, z: f64): void {
  if (root == 0 || mark() - start > CACHE_BYTES) {
    releaseTo(start);
    root = newCell(0, 0, 1, 1);
  }
  integrate(changetype<Cell>(root), x, y, z, 0);
}
