import type { Domain } from '../geometry/body.ts';
import { shareBody } from '../geometry/domain.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { Group } from '../linear/group.ts';
import { addProduct, type HeapMatrix } from '../linear/matrix.ts';
import type { NodeSet } from '../quadrature/node-set.ts';
import type { Kernel } from '../quadrature/near-field.ts';
import { type Arena, heap, withArena, withArenaAsync } from '../simd/heap.ts';
import { ranges, type KernelPool } from '../simd/kernel-pool.ts';
import { addKernelBlocks, allocateBlocks } from '../equation/blocks.ts';
import { meanWeights } from '../equation/system.ts';

/** The points of a fit, each with all its images. */
export interface FitPoints {
  readonly group: Group;
  readonly wall: NodeSet;
  readonly charges: NodeSet;
  readonly samples: NodeSet;
}

/** Kernel matrices are formed for this many numbers at a time. */
const CHUNK_NUMBERS = 6e6;

/**
 * Galerkin's equations for the harmonic part H(·; y) = Σ aⱼ bⱼ of each sample source: Σⱼ (∮ bᵢ ∂ₙbⱼ) aⱼ = ∮ bᵢ ∂ₙH.
 * They need only smooth quadrature on the wall, so their cost does not grow with that of the full solver.
 */
export async function addGalerkin(
  pool: KernelPool,
  domain: Domain,
  points: FitPoints,
  energy: readonly HeapMatrix[],
  loads: readonly HeapMatrix[],
): Promise<void> {
  const { group, wall, charges, samples } = points;
  for (const [from, to] of ranges(wall.count / group.order, CHUNK_NUMBERS / (2 * charges.count + samples.count))) {
    await withArenaAsync(async (arena) => {
      const blocksOf = async (kernel: Kernel, targets: NodeSet): Promise<HeapMatrix[]> => {
        const blocks = allocateBlocks(arena, group, targets.count / group.order, to - from);
        await addKernelBlocks(pool, blocks, { group, kernel, targets, sources: wall.slice(from, to) });
        return blocks;
      };
      // The solid-angle kernel is −∂ₙ of a charge's potential.
      const [values, slopes, data] = [
        await blocksOf('charge', charges),
        await blocksOf('solid', charges),
        await blocksOf('solid', samples),
      ];
      for (const [k, block] of values.entries()) {
        await addProduct(pool, energy[k], block, slopes[k], -1);
        await addProduct(pool, loads[k], block, data[k]);
      }
    });
  }
  withArena((arena) => addMeanTerms(arena, domain, points, energy[0], loads[0]));
}

/**
 * The zero mean as a rank-one term in the trivial block. With ⟨f⟩ = ∮ f ∂ₙP/V, it asks ⟨H⟩ = −mean P/V − ⟨Φ + P/V⟩.
 * The Neumann data's other part, −∂ₙP/V, loads each bᵢ with −⟨bᵢ⟩.
 */
function addMeanTerms(
  arena: Arena,
  domain: Domain,
  { group, wall, charges, samples }: FitPoints,
  energy: HeapMatrix,
  loads: HeapMatrix,
): void {
  const [weights, out] = [arena.copy(meanWeights(domain, wall)), arena.floats(4)];
  const meanPotential = (point: Vec3): number => {
    heap().kernels.chargeField(out.byteOffset, wall.address, wall.stride, wall.count, ...point, weights.byteOffset);
    return out[0];
  };
  const wallP = weights.reduce((sum, weight, i) => sum + (weight * distance(wall.point(i), domain.centre) ** 2) / 6, 0);
  const level = (shareBody(domain).gyration / 6 + wallP) / domain.volume;
  const means = Array.from({ length: loads.rows }, (_, i) => meanPotential(charges.point(i)));
  const wanted = Array.from({ length: loads.columns }, (_, k) => -level - meanPotential(samples.point(k)));
  means.forEach((mean, i) => {
    means.forEach((other, j) => (energy.data[i * means.length + j] += group.order * domain.length * mean * other));
    wanted.forEach(
      (value, k) => (loads.data[i * wanted.length + k] += group.order * mean * (domain.length * value - 1)),
    );
  });
}
