import { type Arena, heap, withArena } from '../simd/heap.ts';
import { type KernelPool, ranges } from '../simd/kernel-pool.ts';
import { CENTROID, pointOf, RECORD } from './geometry.ts';

/** Triangles are near within this many of the larger radius, plus the smaller. Beyond, three points give five digits. */
const NEAR = 3.6;
/** The sum is cut into this many equal parts for any number of threads, so that it rounds alike. */
const PARTS = 8;
/** Few meshes have more near pairs a triangle than this, and theirs are listed twice. */
const ROOM = 100;
const PAIRS_A_CALL = 2000;
/** On one core: for a pair of triangles in a sum, and for the integrals of a near pair. */
export const SECONDS = { farPair: 1e-8, nearPair: 2.5e-6 };

/**
 * ∮∮ f(x)·g(z)/r for vector fields that are linear on each triangle. A field is held as strengths, its values at three
 * points times a third of the area; the integral is then the dot product of f's strengths with `apply` of g's.
 */
export class SingleLayer {
  /** In single precision, as assembly/triangle-sums.ts lays them out. */
  readonly points: Uint32Array;
  /** Where each triangle's near pairs begin. The last of them is with itself. */
  readonly starts: Uint32Array;
  readonly pairs: Uint32Array;
  /** For each near pair, what the points' 1/r lacks. */
  readonly blocks: Float64Array;
  private readonly count: number;
  private readonly packed: Uint32Array;
  private readonly parts: Uint32Array[];

  constructor(
    private readonly pool: KernelPool,
    arena: Arena,
    private readonly records: Float64Array,
  ) {
    const { kernels } = heap();
    const count = (this.count = records.length / RECORD);
    const lanes = (): Uint32Array => arena.words(36 * Math.ceil(count / 4));
    [this.points, this.packed, this.parts] = [lanes(), lanes(), Array.from({ length: PARTS }, lanes)];
    this.starts = arena.words(count + 1);
    this.pairs = withArena((temporary) => {
      const [places, spheres] = [temporary.floats(9 * count), temporary.floats(4 * count)];
      for (let t = 0; t < count; t++) {
        for (let k = 0; k < 9; k++) places[9 * t + k] = pointOf(records, t, Math.floor(k / 3), k % 3);
        for (let k = 0; k < 4; k++) spheres[4 * t + k] = records[RECORD * t + CENTROID + k];
      }
      kernels.packStrengths(places.byteOffset, this.points.byteOffset, count);
      const list = ({ byteOffset, length }: Uint32Array): number =>
        kernels.listTrianglePairs(spheres.byteOffset, count, NEAR, this.starts.byteOffset, byteOffset, length / 2);
      const guess = temporary.words(2 * ROOM * count);
      const pairs = arena.words(2 * list(guess));
      if (pairs.length > guess.length) list(pairs);
      else pairs.set(guess.subarray(0, pairs.length));
      return pairs;
    });
    this.blocks = arena.floats((9 * this.pairs.length) / 2);
  }

  /** Fills `blocks`, and returns each triangle's own as it was before the points' part was taken off. */
  async integrate(): Promise<Float64Array> {
    const { pairs, blocks, starts } = this;
    const calls = ranges(pairs.length / 2, PAIRS_A_CALL).map((range) => [
      ...[this.records.byteOffset, pairs.byteOffset, blocks.byteOffset],
      ...range,
    ]);
    await this.pool.run('trianglePairs', calls, (SECONDS.nearPair * pairs.length) / 2);
    const own = new Float64Array(9 * this.count);
    for (let t = 0; t < this.count; t++)
      for (let k = 0; k < 9; k++) own[9 * t + k] = blocks[9 * (starts[t + 1] - 1) + k];
    heap().kernels.subtractPointPairs(this.points.byteOffset, pairs.byteOffset, blocks.byteOffset, pairs.length / 2);
    return own;
  }

  /** Both arrays are in the kernels' memory, with nine numbers a triangle. */
  async apply(strengths: Float64Array, out: Float64Array): Promise<void> {
    const { points, packed, parts, pairs, count } = this;
    const { kernels } = heap();
    kernels.packStrengths(strengths.byteOffset, packed.byteOffset, count);
    const bound = (k: number): number => Math.round(count * Math.sqrt(k / PARTS));
    const calls = parts.map((part, k) => [
      ...[points.byteOffset, packed.byteOffset, part.fill(0).byteOffset],
      ...[bound(k), bound(k + 1)],
    ]);
    await this.pool.run('sumTriangles', calls, (SECONDS.farPair * count ** 2) / 2);
    out.fill(0);
    for (const part of parts) kernels.addUnpacked(out.byteOffset, part.byteOffset, count);
    const near = [pairs.byteOffset, this.blocks.byteOffset, pairs.length / 2];
    kernels.addNearTriangles(out.byteOffset, strengths.byteOffset, ...near);
  }
}
