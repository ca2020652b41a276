// Integrals of 1/r between two flat triangles that are near each other, against linear functions on each.

import { addTo, at, clear, get, set } from './lanes';
import { CENTROID, NUMBERS, potentials, RADIUS, RECORD } from './triangle';
import { touching } from './triangle-touching';

/** Beyond this many of the larger radius, plus the smaller, a product of two rules of degree 5 gives five digits. */
const SEPARATED: f64 = 2;
/** A piece of the outer triangle is cut while a side of the inner one is within this many of its radii. */
const CLEAR: f64 = 1.3;
const MAX_CUTS = 2;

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

/** Coordinate c of the point with barycentric coordinates (1 − s − t, s, t). */
function place(triangle: usize, c: i32, s: f64, t: f64): f64 {
  const first = get(triangle, c);
  return first + s * (get(triangle, 3 + c) - first) + t * (get(triangle, 6 + c) - first);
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
