// Assembles a kernel matrix directly in the blocks into which a symmetry splits it.
import { correctRow } from './corrections';
import { at, clear, get, set } from './lanes';
import { addChargeRow, solidRow } from './laplace';
import { axpy } from './products';

/**
 * Rows [from, to) of every block. Target g·m + i is the image of target i under motion g.
 *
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
  for (let i = from; i < to; i++) {
    let volume = 0.0;
    for (let motion = 0; motion < order; motion++) {
      const target = motion * m + i;
      const x = get(targets, target);
      const y = get(targets, targetStride + target);
      const z = get(targets, 2 * targetStride + target);
      if (solid) volume += solidRow(scratch, nodeSet, stride, n, x, y, z);
      else {
        clear(scratch, n);
        addChargeRow(scratch, nodeSet, stride, n, x, y, z, 1);
      }
      if (starts != 0) volume += correctRow(scratch, starts, entries, target, solid);
      for (let k = 0; k < partCount; k++) {
        const part = at(parts, k * (order + 2));
        const weight = get(part, 2 + motion);
        if (weight != 0) axpy(at(<usize>get(part, 0), i * <i32>get(part, 1)), weight, scratch, n);
      }
    }
    if (volumes != 0) set(volumes, i, volume);
  }
}
