import { buildPointTree } from '../geometry/box-tree.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import type { Kernel } from '../quadrature/near-field.ts';
import { type Arena, heap } from '../simd/heap.ts';
import type { KernelPool } from '../simd/kernel-pool.ts';

/** Two boxes interact by expansions when their radii add up to less than this part of their distance. */
const OPENING = 0.55;
/** The tree is cut at this depth into subtrees, which threads take in turn. */
const SHARED_DEPTH = 6;
/** Offsets within a box's eight numbers, and of the strengths' addresses within the table; see assembly/multipole.ts. */
const [FROM, TO, FAR, NEAR, END, STRENGTHS] = [3, 4, 5, 6, 7, 10];

/** Degrees kept for a largest error of `accuracy` relative to the largest strength. A degree gains a factor of 2.2. */
const expansionOrder = (accuracy: number): number => Math.max(5, Math.ceil(-2.8 * Math.log10(accuracy) - 2.5));

/** Seconds a point of one sum on one core. */
export const secondsPerPoint = (accuracy: number): number => 7e-7 * expansionOrder(accuracy);

/** Sums a kernel over all pairs of a node set's nodes in linear time, by the fast multipole method. */
export class FastSum {
  private readonly order: Int32Array;
  private readonly table: Float64Array;
  /** For each kernel, in the tree's order. */
  private readonly strengths: Partial<Record<Kernel, Float64Array>> = {};
  private readonly potentials: Float64Array;
  private readonly firstShared: number;
  private readonly boxCount: number;
  private readonly seconds: number;

  constructor(
    private readonly pool: KernelPool,
    private readonly arena: Arena,
    nodeSet: NodeSet,
    accuracy: number,
  ) {
    const [n, p] = [nodeSet.count, expansionOrder(accuracy)];
    // This leaf size balances direct sums against translations, whose cost grows like p⁴.
    const depth = Math.max(0, Math.round(Math.log2(n / (14 + 0.18 * p * p))));
    const firstLeaf = 2 ** depth - 1;
    this.boxCount = 2 * firstLeaf + 1;
    this.firstShared = 2 ** Math.min(depth, SHARED_DEPTH) - 1;
    this.order = buildPointTree(nodeSet.coordinates()).items;
    const sorted = NodeSet.allocate(arena, n);
    for (let c = 0; c < 6; c++)
      for (let i = 0; i < n; i++) sorted.data[c * n + i] = nodeSet.data[c * nodeSet.stride + this.order[i]];
    const boxes = arena.floats(8 * this.boxCount);
    const radii = measureBoxes(sorted, boxes);
    const lists = arena.copy(pairBoxes(boxes, radii, firstLeaf));
    const [multipoles, locals] = [0, 1].map(() => arena.floats(2 * p * p * this.boxCount));
    this.potentials = arena.floats(n);
    this.table = arena.copy([
      ...[p, firstLeaf, 1 / radii[0], boxes.byteOffset, lists.byteOffset, multipoles.byteOffset, locals.byteOffset],
      ...[sorted.address, n, this.potentials.byteOffset, 0, 0],
    ]);
    this.seconds = n * secondsPerPoint(accuracy);
  }

  /** out[i] = Σ kernel(node i, node j)·strengths[kernel][j] over j ≠ i, and over the kernels given. */
  async apply(strengths: Partial<Record<Kernel, Float64Array>>, out: Float64Array): Promise<void> {
    const { order, table, firstShared } = this;
    const { kernels, scratch } = heap();
    (['charge', 'solid'] as const).forEach((kernel, k) => {
      const given = strengths[kernel];
      table[STRENGTHS + k] = 0;
      if (!given) return;
      const sorted = (this.strengths[kernel] ??= this.arena.floats(order.length));
      for (let i = 0; i < order.length; i++) sorted[i] = given[order[i]];
      table[STRENGTHS + k] = sorted.byteOffset;
    });
    const subtrees = Array.from({ length: firstShared + 1 }, (_, k) => [
      table.byteOffset,
      firstShared + k,
      this.boxCount,
    ]);
    await this.pool.run('gatherMultipoles', subtrees, 0.2 * this.seconds);
    kernels.gatherMultipoles(scratch, table.byteOffset, 0, firstShared);
    kernels.spreadLocals(scratch, table.byteOffset, 0, firstShared);
    await this.pool.run('spreadLocals', subtrees, 0.8 * this.seconds);
    for (let i = 0; i < order.length; i++) out[order[i]] = this.potentials[i];
  }
}

/** Writes each box's centre and range, and returns the radii. */
function measureBoxes({ data, count }: NodeSet, boxes: Float64Array): Float64Array {
  const radii = new Float64Array(boxes.length / 8);
  boxes[TO] = count;
  for (let box = 0; box < radii.length; box++) {
    const [at, from, to] = [8 * box, boxes[8 * box + FROM], boxes[8 * box + TO]];
    for (let c = 0; c < 3; c++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = from; i < to; i++) {
        low = Math.min(low, data[c * count + i]);
        high = Math.max(high, data[c * count + i]);
      }
      boxes[at + c] = (low + high) / 2;
    }
    let most = 0;
    for (let i = from; i < to; i++) {
      const squared =
        (data[i] - boxes[at]) ** 2 +
        (data[count + i] - boxes[at + 1]) ** 2 +
        (data[2 * count + i] - boxes[at + 2]) ** 2;
      most = Math.max(most, squared);
    }
    radii[box] = Math.sqrt(most);
    if (2 * box + 1 >= radii.length) continue;
    boxes.set([from, (from + to) >> 1], 8 * (2 * box + 1) + FROM);
    boxes.set([(from + to) >> 1, to], 8 * (2 * box + 2) + FROM);
  }
  return radii;
}

/** A dual traversal: writes each box's ranges of far and near partners, and returns the partners. */
function pairBoxes(boxes: Float64Array, radii: Float64Array, firstLeaf: number): number[] {
  const [far, near] = [0, 1].map(() => Array.from(radii, (): number[] => []));
  const visit = (a: number, b: number): void => {
    const squared =
      (boxes[8 * a] - boxes[8 * b]) ** 2 +
      (boxes[8 * a + 1] - boxes[8 * b + 1]) ** 2 +
      (boxes[8 * a + 2] - boxes[8 * b + 2]) ** 2;
    if (radii[a] + radii[b] < OPENING * Math.sqrt(squared)) far[a].push(b);
    else if (a >= firstLeaf && b >= firstLeaf) near[a].push(b);
    else if (b >= firstLeaf || (a < firstLeaf && radii[a] >= radii[b])) {
      visit(2 * a + 1, b);
      visit(2 * a + 2, b);
    } else {
      visit(a, 2 * b + 1);
      visit(a, 2 * b + 2);
    }
  };
  visit(0, 0);
  const lists: number[] = [];
  radii.forEach((_, box) => {
    boxes[8 * box + FAR] = lists.length;
    for (const other of far[box]) lists.push(other);
    boxes[8 * box + NEAR] = lists.length;
    for (const other of near[box]) lists.push(other);
    boxes[8 * box + END] = lists.length;
  });
  return lists;
}
