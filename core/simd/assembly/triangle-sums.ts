// Sums of 1/r over three points a triangle, in single precision. Points come in groups of four triangles: for each of
// the three points, four lanes of x, of y and of z. Strengths are laid out in the same way, with their three components.

import { add, addTo, at, both, claim, clear, dot3, get, get2, mul, set, set2, total } from './lanes';

const POINT_BYTES = 48;
const GROUP_BYTES = 3 * POINT_BYTES;

/** The address of the first component for point i of triangle t. The others follow, 16 bytes apart. */
function slot(array: usize, t: i32, i: i32): usize {
  return array + <usize>((t >> 2) * GROUP_BYTES + i * POINT_BYTES + 4 * (t & 3));
}

function squares(points: usize, x: v128, y: v128, z: v128): v128 {
  const dx = f32x4.sub(v128.load(points), x);
  const dy = f32x4.sub(v128.load(points, 16), y);
  const dz = f32x4.sub(v128.load(points, 32), z);
  return f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
}

/** 1/r to four points, or 0 where r = 0. */
function inverses(points: usize, x: v128, y: v128, z: v128): v128 {
  const squared = squares(points, x, y, z);
  const zero = f32x4.splat(0);
  return v128.and(f32x4.div(f32x4.splat(1), f32x4.sqrt(squared)), f32x4.ne(squared, zero));
}

function mac(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function lanesTotal(a: v128): f64 {
  const low = <f64>f32x4.extract_lane(a, 0) + <f64>f32x4.extract_lane(a, 1);
  return low + <f64>f32x4.extract_lane(a, 2) + <f64>f32x4.extract_lane(a, 3);
}

/** Takes from each near pair's block what the sums below give for it. */
export function subtractPointPairs(points: usize, pairs: usize, blocks: usize, count: i32): void {
  for (let pair = 0; pair < count; pair++) {
    for (let i = 0; i < 3; i++) {
      const a = slot(points, load<i32>(at(pairs, pair)), i);
      for (let j = 0; j < 3; j++) {
        const b = slot(points, load<i32>(at(pairs, pair), 4), j);
        const value = inverses(b, v128.load32_splat(a), v128.load32_splat(a, 16), v128.load32_splat(a, 32));
        addTo(blocks, 9 * pair + 3 * i + j, -(<f64>f32x4.extract_lane(value, 0)));
      }
    }
  }
}

/**
 * Adds to `out` what the triangles [from, to) and all before them give each other. Each 1/r serves both of its ends, so a
 * call has an `out` of its own, which is laid out like the strengths.
 */
export function sumTriangles(_scratch: usize, points: usize, strengths: usize, out: usize, from: i32, to: i32): void {
  for (let t = from; t < to; t++) {
    const own = <usize>((t >> 2) * GROUP_BYTES);
    for (let i = 0; i < 3; i++) {
      const place = slot(0, t, i);
      const x = v128.load32_splat(points + place);
      const y = v128.load32_splat(points + place, 16);
      const z = v128.load32_splat(points + place, 32);
      const qx = v128.load32_splat(strengths + place);
      const qy = v128.load32_splat(strengths + place, 16);
      const qz = v128.load32_splat(strengths + place, 32);
      let sx = f32x4.splat(0);
      let sy = sx;
      let sz = sx;
      const one = f32x4.splat(1);
      for (let j: usize = 0; j < own; j += POINT_BYTES) {
        const inverse = f32x4.div(one, f32x4.sqrt(squares(points + j, x, y, z)));
        sx = mac(sx, inverse, v128.load(strengths + j));
        sy = mac(sy, inverse, v128.load(strengths + j, 16));
        sz = mac(sz, inverse, v128.load(strengths + j, 32));
        v128.store(out + j, mac(v128.load(out + j), inverse, qx));
        v128.store(out + j, mac(v128.load(out + j, 16), inverse, qy), 16);
        v128.store(out + j, mac(v128.load(out + j, 32), inverse, qz), 32);
      }
      for (let j = own; j < own + GROUP_BYTES; j += POINT_BYTES) {
        const inverse = inverses(points + j, x, y, z);
        sx = mac(sx, inverse, v128.load(strengths + j));
        sy = mac(sy, inverse, v128.load(strengths + j, 16));
        sz = mac(sz, inverse, v128.load(strengths + j, 32));
      }
      store<f32>(out + place, load<f32>(out + place) + <f32>lanesTotal(sx));
      store<f32>(out + place, load<f32>(out + place, 16) + <f32>lanesTotal(sy), 16);
      store<f32>(out + place, load<f32>(out + place, 32) + <f32>lanesTotal(sz), 32);
    }
  }
}

/** Lays out strengths that come as nine doubles a triangle, point by point. */
export function packStrengths(strengths: usize, packed: usize, n: i32): void {
  for (let t = 0; t < n; t++)
    for (let i = 0; i < 3; i++)
      for (let c = 0; c < 3; c++) store<f32>(slot(packed, t, i) + 16 * c, <f32>get(strengths, 9 * t + 3 * i + c));
}

/** Adds one call's sums to nine doubles a triangle. */
export function addUnpacked(out: usize, packed: usize, n: i32): void {
  for (let t = 0; t < n; t++)
    for (let i = 0; i < 3; i++)
      for (let c = 0; c < 3; c++) addTo(out, 9 * t + 3 * i + c, <f64>load<f32>(slot(packed, t, i) + 16 * c));
}

/** Adds the near pairs' corrections, in both directions. */
export function addNearTriangles(out: usize, strengths: usize, pairs: usize, blocks: usize, count: i32): void {
  for (let pair = 0; pair < count; pair++) {
    const a = 9 * load<i32>(at(pairs, pair));
    const b = 9 * load<i32>(at(pairs, pair), 4);
    const block = at(blocks, 9 * pair);
    for (let i = 0; i < 3; i++) {
      inline.always(addCombined(at(out, a + 3 * i), at(block, 3 * i), 1, at(strengths, b)));
      if (a != b) inline.always(addCombined(at(out, b + 3 * i), at(block, i), 3, at(strengths, a)));
    }
  }
}

/** Adds three vectors times their weights, which lie `step` apart. */
function addCombined(out: usize, weights: usize, step: i32, vectors: usize): void {
  const a = both(weights, 0);
  const b = both(weights, step);
  const c = both(weights, 2 * step);
  set2(out, 0, add(get2(out, 0), dot3(a, b, c, get2(vectors, 0), get2(vectors, 3), get2(vectors, 6))));
  addTo(out, 2, f64x2.extract_lane(dot3(a, b, c, both(vectors, 2), both(vectors, 5), both(vectors, 8)), 0));
}

/**
 * Adds to the n × n `matrix` a half of Σ sideₐ·side_b·(the sum of 1/r over two triangles' points), for the corners a of
 * the triangles list[from..to) and b of those up to them. Its transpose is the other half.
 */
export function addHatRows(
  scratch: usize,
  matrix: usize,
  n: i32,
  points: usize,
  corners: usize,
  sides: usize,
  starts: usize,
  pairs: usize,
  blocks: usize,
  list: usize,
  from: i32,
  to: i32,
): void {
  const sums = scratch;
  const row = at(scratch, 4 * n);
  for (let listed = from; listed < to; listed++) {
    const t = load<i32>(list + 4 * listed);
    for (let group = 0; group <= t >> 2; group++) v128.store(row + 16 * group, f32x4.splat(0));
    for (let i = 0; i < 3; i++) {
      const x = v128.load32_splat(slot(points, t, i));
      const y = v128.load32_splat(slot(points, t, i), 16);
      const z = v128.load32_splat(slot(points, t, i), 32);
      for (let group = 0; group <= t >> 2; group++) {
        const first = points + <usize>(group * GROUP_BYTES);
        const two = f32x4.add(inverses(first, x, y, z), inverses(first + POINT_BYTES, x, y, z));
        const three = f32x4.add(two, inverses(first + 2 * POINT_BYTES, x, y, z));
        v128.store(row + 16 * group, f32x4.add(v128.load(row + 16 * group), three));
      }
    }
    for (let pair = load<i32>(starts + 4 * t); pair < load<i32>(starts + 4 * t, 4); pair++) {
      const entry = row + 4 * load<i32>(at(pairs, pair), 4);
      let sum = <f64>load<f32>(entry);
      for (let i = 0; i < 9; i++) sum += get(blocks, 9 * pair + i);
      store<f32>(entry, <f32>sum);
    }
    store<f32>(row + 4 * t, 0.5 * load<f32>(row + 4 * t));
    clear(sums, 4 * n);
    let used = 0;
    for (let other = 0; other <= t; other++) {
      const value = <f64>load<f32>(row + 4 * other);
      for (let k = 3 * other; k < 3 * other + 3; k++) {
        const vertex = load<i32>(corners + 4 * k);
        const sum = at(sums, 4 * vertex);
        v128.store(sum, f64x2.add(v128.load(sum), f64x2.mul(f64x2.splat(value), v128.load(at(sides, 3 * k)))));
        addTo(sum, 2, value * get(sides, 3 * k + 2));
        used = max(used, vertex + 1);
      }
    }
    for (let k = 3 * t; k < 3 * t + 3; k++) {
      const entries = at(matrix, n * load<i32>(corners + 4 * k));
      claim(entries, n);
      const x = get(sides, 3 * k);
      const y = get(sides, 3 * k + 1);
      const z = get(sides, 3 * k + 2);
      for (let j = 0; j < used; j++)
        set(entries, j, get(entries, j) + x * get(sums, 4 * j) + y * get(sums, 4 * j + 1) + z * get(sums, 4 * j + 2));
    }
  }
}

/** matrix ← factor·(matrix + its transpose) */
export function addTranspose(matrix: usize, n: i32, factor: f64): void {
  for (let top = 0; top < n; top += 32) {
    for (let j = 0; j < min(n, top + 32); j++) {
      for (let i = max(top, j); i < min(n, top + 32); i++) {
        const sum = factor * (get(matrix, i * n + j) + get(matrix, j * n + i));
        set(matrix, i * n + j, sum);
        set(matrix, j * n + i, sum);
      }
    }
  }
}

/** Adds each triangle's weights at an even number of nodes, times each function's values there, to that function's unknown. */
export function testTriangles(
  out: usize,
  weights: usize,
  unknowns: usize,
  values: usize,
  count: i32,
  nodes: i32,
  functions: i32,
): void {
  for (let t = 0; t < count; t++) {
    for (let f = 0; f < functions; f++) {
      let sum = f64x2.splat(0);
      for (let q = 0; q < nodes; q += 2) sum = add(sum, mul(get2(weights, nodes * t + q), get2(values, nodes * f + q)));
      addTo(out, load<i32>(unknowns + 4 * (6 * t + f)), total(sum));
    }
  }
}
