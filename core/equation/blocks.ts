import type { Group } from '../linear/group.ts';
import { type HeapMatrix, zeros } from '../linear/matrix.ts';
import type { NodeSet } from '../quadrature/node-set.ts';
import type { Kernel, NearField } from '../quadrature/near-field.ts';
import { type Arena, withArenaAsync } from '../simd/heap.ts';
import { ranges, type KernelPool } from '../simd/kernel-pool.ts';

export interface BlockRequest {
  readonly group: Group;
  readonly kernel: Kernel;
  /** Every image of the targets. */
  readonly targets: NodeSet;
  /** The sources of one fundamental piece. */
  readonly sources: NodeSet;
  readonly factor?: number;
  readonly near?: NearField;
  /** Gets the volume potential at the first segment of the targets. */
  readonly volumes?: Float64Array;
}

export const allocateBlocks = (arena: Arena, group: Group, rows: number, columns: number): HeapMatrix[] =>
  group.representations.map(({ dimension }) => zeros(arena, dimension * rows, dimension * columns));

/**
 * Adds a kernel matrix to its blocks, one for each representation ρ:
 * block[(b, i), (c, j)] += factor · Σ ρ(g)꜀ᵦ · kernel(g·xᵢ, zⱼ), summed over the motions g.
 */
export function addKernelBlocks(pool: KernelPool, blocks: readonly HeapMatrix[], request: BlockRequest): Promise<void> {
  const { group, kernel, targets, sources, factor = 1, near, volumes } = request;
  const [m, n] = [targets.count / group.order, sources.count];
  const parts = group.representations.flatMap(({ dimension, matrices }, k) =>
    Array.from({ length: dimension ** 2 }, (_, entry) => {
      const [c, b] = [Math.floor(entry / dimension), entry % dimension];
      const { data, columns } = blocks[k];
      return [
        data.byteOffset + 8 * (b * m * columns + c * n),
        columns,
        ...matrices.map((matrix) => factor * matrix[entry]),
      ];
    }),
  );
  return withArenaAsync(async (arena) => {
    const table = arena.copy(parts.flat());
    const calls = ranges(m, 5e5 / (n * group.order)).map(([from, to]) => [
      ...[from, to, targets.address, targets.stride, m, sources.address, sources.stride, n, Number(kernel === 'solid')],
      ...[group.order, table.byteOffset, parts.length],
      ...[near?.starts.byteOffset ?? 0, near?.entries.byteOffset ?? 0, volumes?.byteOffset ?? 0],
    ]);
    await pool.run('assembleRows', calls, targets.count * n * (2e-9 + 2e-10 * parts.length));
  });
}

/** Adds the matrix between the targets moved by g and the sources to the blocks, as `addKernelBlocks` does for a kernel. */
export function addToBlocks(
  group: Group,
  g: number,
  { data, rows: m }: HeapMatrix,
  blocks: readonly HeapMatrix[],
): void {
  group.representations.forEach(({ dimension, matrices }, k) => {
    matrices[g].forEach((weight, entry) => {
      const corner = (entry % dimension) * m * dimension * m + Math.floor(entry / dimension) * m;
      data.forEach(
        (value, at) => (blocks[k].data[corner + Math.floor(at / m) * dimension * m + (at % m)] += weight * value),
      );
    });
  });
}
