// Integrals of 1/r between two flat triangles that are near each other, against linear functions on each.
// A triangle's record holds what the offsets below name; see core/polyhedron/geometry.ts. Side k faces corner k.

import { addTo, at, clear, get, set } from './lanes';

const RECORD = 24;
const NORMAL = 9;
const CENTROID = 12;
const RADIUS = 15;
const AREA = 16;
const LENGTHS = 17;
const NUMBERS = 20;

/** Beyond this many of the larger radius, plus the smaller, a product of two rules of degree 5 gives five digits. */
const SEPARATED: f64 = 2;
/** A piece of the outer triangle is cut while a side of the inner one is within this many of its radii. */
const CLEAR: f64 = 1.3;
const MAX_CUTS = 2;
/** A piece of a side is halved while the potential's last Legendre terms, times its length, exceed this share. */
const ROUGH: f64 = 1e-3;
const MAX_HALVINGS = 8;

/** Radon's rule: two barycentric coordinates and a weight. */
// prettier-ignore
const RADON = memory.data<f64>([
  0.3333333333333333, 0.3333333333333333, 0.225,
  0.0597158717897698, 0.4701420641051151, 0.1323941527885062,
  0.4701420641051151, 0.0597158717897698, 0.1323941527885062,
  0.4701420641051151, 0.4701420641051151, 0.1323941527885062,
  0.7974269853530873, 0.1012865073234563, 0.1259391805448271,
  0.1012865073234563, 0.7974269853530873, 0.1259391805448271,
  0.1012865073234563, 0.1012865073234563, 0.1259391805448271,
]);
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

/** Coordinate c of the point with barycentric coordinates (1 − s − t, s, t). */
function place(triangle: usize, c: i32, s: f64, t: f64): f64 {
  const first = get(triangle, c);
  return first + s * (get(triangle, 3 + c) - first) + t * (get(triangle, 6 + c) - first);
}

/** out[k] = the mean of λₖ/r over a triangle, in closed form. The 12 numbers after them are work space. */
function potentials(out: usize, triangle: usize, x: f64, y: f64, z: f64): void {
  const rays = at(out, 3);
  for (let k = 0; k < 3; k++) {
    const dx = get(triangle, 3 * k) - x;
    const dy = get(triangle, 3 * k + 1) - y;
    const dz = get(triangle, 3 * k + 2) - z;
    set(rays, 4 * k, dx);
    set(rays, 4 * k + 1, dy);
    set(rays, 4 * k + 2, dz);
    set(rays, 4 * k + 3, sqrt(dx * dx + dy * dy + dz * dz));
  }
  const nx = get(triangle, NORMAL);
  const ny = get(triangle, NORMAL + 1);
  const nz = get(triangle, NORMAL + 2);
  const height = abs(get(rays, 0) * nx + get(rays, 1) * ny + get(rays, 2) * nz);
  const twice = 2 * get(triangle, AREA);
  let cosine = get(rays, 3) * get(rays, 7) * get(rays, 11);
  let whole: f64 = 0;
  // ∫ (z − x)/r in the plane is the integral of r·(outward normal) round the sides. Crossed with n, it is this sum.
  let mx: f64 = 0;
  let my: f64 = 0;
  let mz: f64 = 0;
  for (let k = 0; k < 3; k++) {
    const a = at(rays, k == 2 ? 0 : 4 * k + 4);
    const b = at(rays, k == 0 ? 8 : 4 * k - 4);
    const length = get(triangle, LENGTHS + k);
    const inverse = 1 / length;
    const tx = (get(b, 0) - get(a, 0)) * inverse;
    const ty = (get(b, 1) - get(a, 1)) * inverse;
    const tz = (get(b, 2) - get(a, 2)) * inverse;
    const gap = get(a, 0) * (ty * nz - tz * ny) + get(a, 1) * (tz * nx - tx * nz) + get(a, 2) * (tx * ny - ty * nx);
    const along = get(a, 0) * tx + get(a, 1) * ty + get(a, 2) * tz;
    const sum = get(a, 3) + get(b, 3);
    const log = Math.log((sum + length) / max(sum - length, 1e-16 * length));
    const line = 0.5 * ((gap * gap + height * height) * log + (along + length) * get(b, 3) - along * get(a, 3));
    whole += gap * log;
    mx += tx * line;
    my += ty * line;
    mz += tz * line;
    cosine += get(rays, 4 * k + 3) * (get(a, 0) * get(b, 0) + get(a, 1) * get(b, 1) + get(a, 2) * get(b, 2));
    set(out, k, gap * length);
  }
  whole -= 2 * height * Math.atan2(twice * height, cosine);
  const scale = 2 / (twice * twice);
  for (let k = 0; k < 3; k++) {
    const a = at(rays, k == 2 ? 0 : 4 * k + 4);
    const b = at(rays, k == 0 ? 8 : 4 * k - 4);
    const moment = (get(b, 0) - get(a, 0)) * mx + (get(b, 1) - get(a, 1)) * my + (get(b, 2) - get(a, 2)) * mz;
    set(out, k, scale * (get(out, k) * whole - moment));
  }
}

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
function touching(means: usize, first: usize, k: i32, second: usize, l: i32, graded: bool): void {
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

/** The squared distance from a point to the nearest side. */
function sideGap(triangle: usize, x: f64, y: f64, z: f64): f64 {
  let least = Infinity;
  for (let k = 0; k < 3; k++) {
    const a = at(triangle, 3 * k);
    const b = at(triangle, 3 * ((k + 1) % 3));
    const ex = get(b, 0) - get(a, 0);
    const ey = get(b, 1) - get(a, 1);
    const ez = get(b, 2) - get(a, 2);
    const dx = x - get(a, 0);
    const dy = y - get(a, 1);
    const dz = z - get(a, 2);
    const t = max(0, min(1, (dx * ex + dy * ey + dz * ez) / (ex * ex + ey * ey + ez * ez)));
    least = min(least, squared(dx - t * ex, dy - t * ey, dz - t * ez));
  }
  return least;
}

function squared(x: f64, y: f64, z: f64): f64 {
  return x * x + y * y + z * z;
}

function addOuter(means: usize, s: f64, t: f64, weight: f64, a: f64, b: f64, c: f64): void {
  for (let i = 0; i < 3; i++) {
    const share = weight * (i == 0 ? 1 - s - t : i == 1 ? s : t);
    addTo(means, 3 * i, share * a);
    addTo(means, 3 * i + 1, share * b);
    addTo(means, 3 * i + 2, share * c);
  }
}

/** Radon's rule for the potentials of `inner`, on the copy of `outer` that is scaled by `size` and begins at (s0, t0). */
function addClose(means: usize, outer: usize, inner: usize, s0: f64, t0: f64, size: f64, cuts: i32): void {
  let s = s0 + size / 3;
  let t = t0 + size / 3;
  const reach = CLEAR * size * get(outer, RADIUS);
  const gap = sideGap(inner, place(outer, 0, s, t), place(outer, 1, s, t), place(outer, 2, s, t));
  if (cuts < MAX_CUTS && gap < reach * reach) {
    const half = size / 2;
    addClose(means, outer, inner, s0, t0, half, cuts + 1);
    addClose(means, outer, inner, s0 + half, t0, half, cuts + 1);
    addClose(means, outer, inner, s0, t0 + half, half, cuts + 1);
    addClose(means, outer, inner, s0 + half, t0 + half, -half, cuts + 1);
    return;
  }
  const values = at(means, 9);
  for (let q = 0; q < 21; q += 3) {
    s = s0 + size * get(RADON, q);
    t = t0 + size * get(RADON, q + 1);
    potentials(values, inner, place(outer, 0, s, t), place(outer, 1, s, t), place(outer, 2, s, t));
    addOuter(means, s, t, size * size * get(RADON, q + 2), get(values, 0), get(values, 1), get(values, 2));
  }
}

function addSeparated(means: usize, outer: usize, inner: usize): void {
  const nodes = at(means, 9);
  for (let q = 0; q < 21; q += 3)
    for (let c = 0; c < 3; c++) set(nodes, q + c, place(inner, c, get(RADON, q), get(RADON, q + 1)));
  for (let p = 0; p < 21; p += 3) {
    const s = get(RADON, p);
    const t = get(RADON, p + 1);
    const x = place(outer, 0, s, t);
    const y = place(outer, 1, s, t);
    const z = place(outer, 2, s, t);
    let whole: f64 = 0;
    let second: f64 = 0;
    let third: f64 = 0;
    for (let q = 0; q < 21; q += 3) {
      const term = get(RADON, q + 2) / sqrt(squared(get(nodes, q) - x, get(nodes, q + 1) - y, get(nodes, q + 2) - z));
      whole += term;
      second += term * get(RADON, q);
      third += term * get(RADON, q + 1);
    }
    addOuter(means, s, t, get(RADON, p + 2), whole - second - third, second, third);
  }
}

/** means[3a + b] = the mean of λₐ λ′_b/r over both triangles, of which `outer` is the smaller. */
function pairMeans(means: usize, outer: usize, inner: usize): void {
  clear(means, 9);
  let shared = 0;
  let corners = 0;
  for (let i = 0; i < 9; i++) {
    if (get(outer, NUMBERS + i / 3) != get(inner, NUMBERS + (i % 3))) continue;
    shared++;
    corners = i;
  }
  const reach = SEPARATED * get(inner, RADIUS) + get(outer, RADIUS);
  if (shared > 0) touching(means, outer, corners / 3, inner, corners % 3, shared > 1);
  else if (centroidGap(outer, inner) > reach * reach) addSeparated(means, outer, inner);
  else addClose(means, outer, inner, 0, 0, 1, 0);
}

function centroidGap(a: usize, b: usize): f64 {
  const dx = get(a, CENTROID) - get(b, CENTROID);
  return squared(dx, get(a, CENTROID + 1) - get(b, CENTROID + 1), get(a, CENTROID + 2) - get(b, CENTROID + 2));
}

/**
 * For the pairs [from, to) of triangles, the 3 × 3 numbers that take the place of 1/r between their points. Point i
 * carries the linear function 2λᵢ − ⅓, which is 1 there and 0 at the other two.
 */
export function trianglePairs(scratch: usize, records: usize, pairs: usize, blocks: usize, from: i32, to: i32): void {
  for (let pair = from; pair < to; pair++) {
    const first = at(records, RECORD * load<i32>(at(pairs, pair)));
    const second = at(records, RECORD * load<i32>(at(pairs, pair), 4));
    const turned = get(first, RADIUS) > get(second, RADIUS);
    pairMeans(scratch, turned ? second : first, turned ? first : second);
    let whole: f64 = 0;
    for (let i = 0; i < 9; i++) whole += get(scratch, i);
    for (let a = 0; a < 3; a++) {
      const row = get(scratch, 3 * a) + get(scratch, 3 * a + 1) + get(scratch, 3 * a + 2);
      for (let b = 0; b < 3; b++) {
        const column = get(scratch, b) + get(scratch, 3 + b) + get(scratch, 6 + b);
        const value = 36 * get(scratch, 3 * a + b) - 6 * (row + column) + whole;
        set(blocks, 9 * pair + (turned ? 3 * b + a : 3 * a + b), value);
      }
    }
  }
}

/**
 * Lists each triangle's partners of a lower number that are within `reach` of the larger radius plus the smaller, and
 * then itself. `starts` gets where each list begins. Returns the number of pairs; beyond `room`, they are only counted.
 */
export function listTrianglePairs(spheres: usize, n: i32, reach: f64, starts: usize, pairs: usize, room: i32): i32 {
  let count = 0;
  for (let t = 0; t < n; t++) {
    store<i32>(starts + 4 * t, count);
    const own = at(spheres, 4 * t);
    for (let other = 0; other <= t; other++) {
      const its = at(spheres, 4 * other);
      const limit = (reach - 1) * (get(own, 3) > get(its, 3) ? get(own, 3) : get(its, 3)) + get(own, 3) + get(its, 3);
      if (squared(get(own, 0) - get(its, 0), get(own, 1) - get(its, 1), get(own, 2) - get(its, 2)) > limit * limit)
        continue;
      if (count < room) {
        store<i32>(at(pairs, count), t);
        store<i32>(at(pairs, count), other, 4);
      }
      count++;
    }
  }
  store<i32>(starts + 4 * n, count);
  return count;
}
