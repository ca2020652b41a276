// Assembles a kernel matrix directly in the blocks into which a symmetry splits it.
import { correctRow } from './corrections';
import { addTo, at, both, claim, clear, even, get, mac, set } from './lanes';
import { addChargeRow, solidRow } from './laplace';

/** This many columns of every motion's row stay in the first-level cache. */
const STRIP = 96;

/**
 * Rows [from, to) of every block. Target g·m + i is the image of target i under motion g.
 *
 * @param scratch Holds one row for each motion.
 * @param parts For each part of a block: its address, its row step, and a weight for each of the `order` motions.
 * @param starts Near corrections, or 0 for none.
 * @param volumes Gets each row's volume potential, or 0 to skip it.
 */
export function assembleRows(
  scratch: usize,
  from: i32,
  to: i32,
  targets: usize,
  targetStride: i32,
  m: i32,
  nodeSet: usize,
  stride: i32,
  n: i32,
  solid: bool,
  order: i32,
  parts: usize,
  partCount: i32,
  starts: usize,
  entries: usize,
  volumes: usize,
): void {
  const step = even(n);
  for (let i = from; i < to; i++) {
    let volume = 0.0;
    for (let motion = 0; motion < order; motion++) {
      const row = at(scratch, motion * step);
      const target = motion * m + i;
      const x = get(targets, target);
      const y = get(targets, targetStride + target);
      const z = get(targets, 2 * targetStride + target);
      if (solid) volume += solidRow(row, nodeSet, stride, n, x, y, z);
      else {
        clear(row, n);
        addChargeRow(row, nodeSet, stride, n, x, y, z, 1);
      }
      if (starts != 0) volume += correctRow(row, starts, entries, target, solid);
    }
    for (let k = 0; k < partCount; k++) {
      const part = at(parts, k * (order + 2));
      claim(at(<usize>get(part, 0), i * <i32>get(part, 1)), n);
    }
    for (let left = 0; left < n; left += STRIP) {
      for (let k = 0; k < partCount; k++) {
        const part = at(parts, k * (order + 2));
        const out = at(<usize>get(part, 0), i * <i32>get(part, 1) + left);
        addCombination(out, at(part, 2), at(scratch, left), step, order, min(STRIP, n - left));
      }
    }
    if (volumes != 0) set(volumes, i, volume);
  }
}

/** out += the weighted sum of `count` rows, each `step` numbers after the last. */
function addCombination(out: usize, weights: usize, rows: usize, step: i32, count: i32, n: i32): void {
  let j = 0;
  for (; j + 8 <= n; j += 8) {
    const sums = at(out, j);
    let s0 = v128.load(sums);
    let s1 = v128.load(sums, 16);
    let s2 = v128.load(sums, 32);
    let s3 = v128.load(sums, 48);
    for (let g = 0, row = at(rows, j); g < count; g++, row = at(row, step)) {
      const weight = both(weights, g);
      s0 = mac(s0, weight, v128.load(row));
      s1 = mac(s1, weight, v128.load(row, 16));
      s2 = mac(s2, weight, v128.load(row, 32));
      s3 = mac(s3, weight, v128.load(row, 48));
    }
    v128.store(sums, s0);
    v128.store(sums, s1, 16);
    v128.store(sums, s2, 32);
    v128.store(sums, s3, 48);
  }
  for (; j < n; j++) for (let g = 0; g < count; g++) addTo(out, j, get(weights, g) * get(rows, g * step + j));
}
