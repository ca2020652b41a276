import { sharedFloats, sharedIntegers } from '../parallel/shared.ts';

/**
 * A balanced tree of axis-aligned boxes. The node for items[from..to) splits them in the middle, and node k has the
 * children 2k + 1 and 2k + 2.
 */
export interface BoxTree {
  /** Lower corner, then upper corner: six numbers a node. */
  readonly boxes: Float64Array;
  readonly items: Int32Array;
}

export const LEAF_SIZE = 4;

/** @param bounds Each item's lower and upper corner. */
export function buildBoxTree(bounds: Float64Array): BoxTree {
  const count = bounds.length / 6;
  const items = sharedIntegers(count);
  for (let i = 0; i < count; i++) items[i] = i;
  const boxes = sharedFloats(12 * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE))));
  const build = (node: number, from: number, to: number): void => {
    let [axis, widest] = [0, -1];
    for (let c = 0; c < 3; c++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = from; i < to; i++) {
        low = Math.min(low, bounds[6 * items[i] + c]);
        high = Math.max(high, bounds[6 * items[i] + 3 + c]);
      }
      boxes[6 * node + c] = low;
      boxes[6 * node + 3 + c] = high;
      if (high - low > widest) [axis, widest] = [c, high - low];
    }
    if (to - from <= LEAF_SIZE) return;
    const middle = (from + to) >> 1;
    select(items, from, to - 1, middle, (item) => bounds[6 * item + axis] + bounds[6 * item + 3 + axis]);
    build(2 * node + 1, from, middle);
    build(2 * node + 2, middle, to);
  };
  build(0, 0, count);
  return { boxes, items };
}

/** Hoare's selection: afterwards no item before `k` has a larger key than one from `k` on. */
function select(items: Int32Array, first: number, last: number, k: number, key: (item: number) => number): void {
  while (first < last) {
    const pivot = key(items[k]);
    let [i, j] = [first, last];
    while (i <= j) {
      while (key(items[i]) < pivot) i++;
      while (key(items[j]) > pivot) j--;
      if (i > j) break;
      const held = items[i];
      items[i++] = items[j];
      items[j--] = held;
    }
    if (j < k) first = i;
    if (k < i) last = j;
  }
}

function squaredGap(boxes: Float64Array, node: number, x: number, y: number, z: number): number {
  const at = 6 * node;
  const dx = Math.max(boxes[at] - x, 0, x - boxes[at + 3]);
  const dy = Math.max(boxes[at + 1] - y, 0, y - boxes[at + 4]);
  const dz = Math.max(boxes[at + 2] - z, 0, z - boxes[at + 5]);
  return dx * dx + dy * dy + dz * dz;
}

/** Visits every item whose leaf is within `radius` of a point, nearer boxes first. A visit returns the new radius. */
export function visitNear(
  { boxes, items }: BoxTree,
  x: number,
  y: number,
  z: number,
  radius: number,
  visit: (item: number) => number,
): void {
  const descend = (node: number, from: number, to: number): void => {
    if (to - from <= LEAF_SIZE) {
      for (let i = from; i < to; i++) radius = visit(items[i]);
      return;
    }
    const middle = (from + to) >> 1;
    const left = squaredGap(boxes, 2 * node + 1, x, y, z);
    const right = squaredGap(boxes, 2 * node + 2, x, y, z);
    if (right < left && right <= radius * radius) descend(2 * node + 2, middle, to);
    if (left <= radius * radius) descend(2 * node + 1, from, middle);
    if (right >= left && right <= radius * radius) descend(2 * node + 2, middle, to);
  };
  descend(0, 0, items.length);
}

/** A tree over points, given as x₀ y₀ z₀ x₁ … */
export function buildPointTree(points: ArrayLike<number>): BoxTree {
  const bounds = new Float64Array(2 * points.length);
  for (let i = 0; i < points.length; i++) {
    const at = 2 * i - (i % 3);
    bounds[at] = bounds[at + 3] = points[i];
  }
  return buildBoxTree(bounds);
}
