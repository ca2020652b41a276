import { addKernelBlocks, allocateBlocks } from '../equation/blocks.ts';
import type { Vec3 } from '../geometry/vector.ts';
import { applyTransform, Group } from '../linear/group.ts';
import { factor, type Factors, solve, withPivots } from '../linear/lu.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import { layPanels } from '../quadrature/panels.ts';
import { type Arena, withArena, withArenaAsync } from '../simd/heap.ts';
import type { KernelPool } from '../simd/kernel-pool.ts';
import type { Resolution } from '../solver/resolutions.ts';
import type { Solver } from '../solver/solver.ts';
import type { ExpansionData } from './expansion.ts';
import { storedFit } from './stored.ts';

/** The factored potentials of one piece's charges, and of their images, at their feet. */
export async function factorBasis(
  pool: KernelPool,
  arena: Arena,
  group: Group,
  feet: readonly Vec3[],
  charges: readonly Vec3[],
): Promise<Factors[]> {
  const basis = allocateBlocks(arena, group, feet.length, feet.length).map((block) => withPivots(arena, block));
  const [targets, sources] = [NodeSet.of(arena, feet, group.motions), NodeSet.of(arena, charges)];
  await addKernelBlocks(pool, basis, { group, kernel: 'charge', targets, sources });
  await factor(pool, basis);
  return basis;
}

/** The strengths that interpolate samples at the feet, a segment for each motion. They need not be symmetric. */
export function strengthsOf(
  pool: KernelPool,
  group: Group,
  basis: readonly Factors[],
  samples: Float64Array,
): Promise<number[]> {
  return withArenaAsync(async (arena) => {
    const [transform, values, spectrum] = [group.transform, samples, samples].map((all) => arena.copy(all));
    const step = values.length;
    applyTransform(transform, values, spectrum, step, false);
    const pieces = group.pieces.map(({ block, first }) => {
      return { factors: basis[block], address: spectrum.byteOffset + (8 * first * step) / group.order, step, count: 1 };
    });
    await solve(pool, pieces);
    applyTransform(transform, spectrum, values, step, true);
    return [...values];
  });
}

/** A table from the store, or else from `fit`, whose solves are at the given resolution. */
export function storedTable<Table extends ExpansionData>(
  { side, tolerance, resources }: Solver,
  { tiles, order, symmetry, accuracy, cost }: Resolution,
  settings: readonly unknown[],
  fit: () => Promise<Table>,
): Promise<Table> {
  const nodes = withArena((arena) => layPanels(arena, tiles, order, new Group(symmetry)).nodeSet.data.slice());
  return storedFit(resources.store, nodes, [...settings, side, symmetry, tolerance, accuracy, cost.method], fit);
}
