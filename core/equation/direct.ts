import { createHash } from 'node:crypto';
import { applyTransform, multiplyBlocks } from '../linear/group.ts';
import { factor, type Factors, solve, withPivots } from '../linear/lu.ts';
import type { HeapMatrix } from '../linear/matrix.ts';
import { NearField } from '../quadrature/near-field.ts';
import type { SetupStore } from '../resources.ts';
import { withArenaAsync } from '../simd/heap.ts';
import { addKernelBlocks, allocateBlocks } from './blocks.ts';
import { meanWeights, type SystemRequest, type WallSystem } from './system.ts';

/** Assembles and factors the equation, one dense block for each representation of the symmetry. */
export async function directSystem(
  request: SystemRequest,
  withSingleLayer: boolean,
  store?: SetupStore,
): Promise<WallSystem> {
  const { pool, arena, wall } = request;
  const { group, nodeSet } = wall;
  const [step, n] = [nodeSet.count, nodeSet.count / group.order];
  const blocks = allocateBlocks(arena, group, n, n).map((block) => withPivots(arena, block));
  const single = withSingleLayer ? allocateBlocks(arena, group, n, n) : undefined;
  const volumePotential = arena.floats(step);
  const arrays = [
    volumePotential,
    ...blocks.flatMap(({ data, pivots }) => [data, pivots]),
    ...(single ?? []).map(({ data }) => data),
  ];
  const key = store ? digest(request, arrays.length) : '';
  if (!(await store?.readInto(key, arrays.map(bytesOf)))) {
    await assemble(request, blocks, single, volumePotential);
    await factor(pool, blocks);
    await store?.write(key, arrays.map(bytesOf));
  }
  const transform = arena.copy(group.transform);
  /** Overwrites vectors with the result of `work` on their transforms, which may use the vectors as work space. */
  const inBlocks = (vectors: Float64Array, work: (spectrum: Float64Array) => Promise<void>): Promise<void> =>
    withArenaAsync(async (temporary) => {
      const spectrum = temporary.floats(vectors.length);
      applyTransform(transform, vectors, spectrum, step, false);
      await work(spectrum);
      applyTransform(transform, spectrum, vectors, step, true);
    });
  return {
    pool,
    wall,
    volumePotential,
    async solve(vectors) {
      const count = vectors.length / step;
      await inBlocks(vectors, ({ byteOffset }) =>
        solve(
          pool,
          group.pieces.map(({ block, first }) => ({
            factors: blocks[block],
            address: byteOffset + 8 * n * first,
            step,
            count,
          })),
        ),
      );
      return 0;
    },
    singleLayer:
      single &&
      ((vectors) =>
        inBlocks(vectors, async (spectrum) => spectrum.set(multiplyBlocks(group, single, spectrum, vectors)))),
  };
}

async function assemble(
  { pool, body, side, wall }: SystemRequest,
  blocks: readonly Factors[],
  single: readonly HeapMatrix[] | undefined,
  volumes: Float64Array,
): Promise<void> {
  const { panels, group, nodeSet } = wall;
  const n = nodeSet.count / group.order;
  const sources = nodeSet.slice(0, n);
  const inside = side === 'interior';
  await withArenaAsync(async (temporary) => {
    const pairs = { sources, targets: nodeSet };
    const near = await NearField.compute(pool, temporary, {
      ...pairs,
      panels,
      includesSelf: true,
      layers: single ? 2 : 1,
    });
    await addKernelBlocks(pool, blocks, { ...pairs, group, near, kernel: 'solid', factor: inside ? -1 : 1, volumes });
    if (single) await addKernelBlocks(pool, single, { ...pairs, group, near, kernel: 'charge' });
  });
  for (let g = 1; g < group.order; g++) volumes.copyWithin(g * n, 0, n);
  // Constants belong to the trivial representation, so its block holds the row sums and takes the rank-one term.
  const trivial = blocks[0].data;
  const mean = meanWeights(body, sources);
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += trivial[i * n + j];
    for (const { data, rows } of blocks)
      for (let at = i; at < rows; at += n) data[at * rows + at] += (inside ? 0 : 1) - sum;
    if (inside) for (let j = 0; j < n; j++) trivial[i * n + j] += group.order * mean[j];
  }
}

const bytesOf = (array: Float64Array): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** The nodes determine the geometry, the resolution and the symmetry. */
function digest({ side, wall: { nodeSet, group, panels } }: SystemRequest, arrays: number): string {
  const hash = createHash('sha256').update(`${side} ${arrays} ${panels.length} ${JSON.stringify(group.motions)}`);
  return hash.update(bytesOf(nodeSet.data).slice()).digest('hex');
}
