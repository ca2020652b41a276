import { createHash } from 'node:crypto';
import { applyTransform } from '../linear/group.ts';
import { factor, type Factors, solve, withPivots } from '../linear/lu.ts';
import { NearField } from '../quadrature/near-field.ts';
import type { SetupStore } from '../resources.ts';
import { withArenaAsync } from '../simd/heap.ts';
import { addKernelBlocks, allocateBlocks } from './blocks.ts';
import { meanWeights, type SystemRequest, type WallSystem } from './system.ts';

/** Assembles and factors the equation, one dense block for each representation of the symmetry. */
export async function directSystem(request: SystemRequest, store?: SetupStore): Promise<WallSystem> {
  const { team, arena, wall } = request;
  const { group, cloud } = wall;
  const n = cloud.count / group.order;
  const blocks = allocateBlocks(arena, group, n, n).map((block) => withPivots(arena, block));
  const volumePotential = arena.floats(cloud.count);
  const parts = [volumePotential, ...blocks.flatMap(({ data, pivots }) => [data, pivots])].map(bytesOf);
  const key = store ? digest(request) : '';
  if (!restore(parts, await store?.read(key))) {
    await assemble(request, blocks, volumePotential);
    await factor(team, blocks);
    await store?.write(key, parts);
  }
  const transform = arena.copy(group.transform);
  return {
    wall,
    volumePotential,
    direct: true,
    solve: (vectors) =>
      withArenaAsync(async (temporary) => {
        const [step, spectrum] = [cloud.count, temporary.floats(vectors.length)];
        applyTransform(transform, vectors, spectrum, step, false);
        const systems = group.representations.flatMap(({ first, dimension, copies }, k) =>
          Array.from({ length: copies }, (_, copy) => ({
            factors: blocks[k],
            address: spectrum.byteOffset + 8 * n * (first + copy * dimension),
            step,
            count: vectors.length / step,
          })),
        );
        await solve(team, systems);
        applyTransform(transform, spectrum, vectors, step, true);
        return 0;
      }),
  };
}

async function assemble(
  { team, body, side, wall }: SystemRequest,
  blocks: readonly Factors[],
  volumes: Float64Array,
): Promise<void> {
  const { panels, group, cloud } = wall;
  const n = cloud.count / group.order;
  const sources = cloud.slice(0, n);
  const inside = side === 'interior';
  await withArenaAsync(async (temporary) => {
    const near = await NearField.compute(team, temporary, {
      panels,
      sources,
      targets: cloud,
      includesSelf: true,
      layers: 1,
    });
    await addKernelBlocks(team, blocks, {
      group,
      kernel: 'solid',
      targets: cloud,
      sources,
      factor: inside ? -1 : 1,
      near,
      volumes,
    });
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
function digest({ side, wall: { cloud, group, panels } }: SystemRequest): string {
  const hash = createHash('sha256').update(`${side} ${panels.length} ${JSON.stringify(group.motions)}`);
  return hash.update(bytesOf(cloud.data).slice()).digest('hex');
}

function restore(parts: readonly Uint8Array[], stored?: Uint8Array): boolean {
  if (stored?.length !== parts.reduce((sum, part) => sum + part.length, 0)) return false;
  let at = 0;
  for (const part of parts) part.set(stored.subarray(at, (at += part.length)));
  return true;
}
