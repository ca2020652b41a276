import type { Domain } from '../geometry/body.ts';
import { shareBody } from '../geometry/domain.ts';
import { extentOf } from '../geometry/extent.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import { Group } from '../linear/group.ts';
import { factor, type Factors, solveOnBothSides, withPivots } from '../linear/lu.ts';
import { addProduct, type HeapMatrix } from '../linear/matrix.ts';
import { Cloud } from '../quadrature/cloud.ts';
import type { Kernel } from '../quadrature/near-field.ts';
import { layPanels } from '../quadrature/panels.ts';
import { type Arena, heap, withArenaAsync } from '../simd/heap.ts';
import { ranges, type Team } from '../simd/team.ts';
import { addKernelBlocks, allocateBlocks } from '../solver/blocks.ts';
import { meanWeights } from '../solver/system.ts';
import { shapeTiles, splitBySize } from '../solver/tiling.ts';
import { type ExpansionData, shareBlocks } from './expansion.ts';
import { offsetPoints } from './spread.ts';

/** R(x; y) ≈ (P(x) + P(y))/V + b(x)ᵀ A b(y) */
export interface LowRankData extends ExpansionData {
  readonly centre: Vec3;
  readonly volume: number;
}

/** Kernel matrices are formed for this many numbers at a time. */
const CHUNK_NUMBERS = 6e6;
/** Added to the two diagonals, relative to their mean: charges that crowd together are nearly dependent. */
const [ENERGY_RIDGE, GRAM_RIDGE] = [1e-6, 1e-8];

/**
 * Fits the low-rank model, valid from `clearance` inward, with an error like exp(−2π·depth/spacing).
 *
 * For each sample source y, the harmonic part H(·; y) = Σ aᵢ bᵢ is the Galerkin solution of its Neumann problem:
 * Σⱼ (∮ bᵢ ∂ₙbⱼ) aⱼ = ∮ bᵢ ∂ₙH. Then a(y) ≈ A b(y) by least squares over the samples. This needs only smooth
 * quadrature on the wall, so its cost does not grow with that of the full solver.
 */
export function fitLowRank(team: Team, domain: Domain, spacing: number, clearance: number): Promise<LowRankData> {
  return withArenaAsync(async (arena) => {
    const { symmetry } = domain.surface;
    const group = new Group(symmetry);
    const tiles = shapeTiles(domain).flatMap((tile) => splitBySize(tile, 3.2 * spacing));
    // One node a face is accurate enough only on very small faces.
    const orders = tiles
      .map((tile) => extentOf(tile).size / spacing)
      .map((size) => (size < 0.15 ? 1 : Math.max(2, Math.ceil(2.8 * size))));
    const wall = layPanels(arena, tiles, orders, group).cloud;
    const nodes = wall.slice(0, wall.count / group.order);
    const outside = offsetPoints(domain, nodes, group.motions, 0.8 * spacing, 1.5 * spacing, 3).map(
      ({ point }) => point,
    );
    const inside = offsetPoints(domain, nodes, group.motions, 0.55 * spacing, -clearance, 1).map(({ point }) => point);
    const [charges, samples] = [outside, inside].map((points) => Cloud.of(arena, points, group.motions));
    const [m, s] = [outside.length, inside.length];

    const kernelBlocks = async (
      where: Arena,
      kernel: Kernel,
      targets: Cloud,
      sources: Cloud,
    ): Promise<HeapMatrix[]> => {
      const blocks = allocateBlocks(where, group, targets.count / group.order, sources.count);
      await addKernelBlocks(team, blocks, { group, kernel, targets, sources });
      return blocks;
    };
    const addProducts = async (sums: HeapMatrix[], a: HeapMatrix[], b: HeapMatrix[], alpha = 1): Promise<void> => {
      for (const [k, sum] of sums.entries()) await addProduct(team, sum, a[k], b[k], alpha);
    };
    const square = (): Factors[] => allocateBlocks(arena, group, m, m).map((block) => withPivots(arena, block));

    // The solid-angle kernel is −∂ₙ of a charge's potential.
    const [energy, loads] = [square(), allocateBlocks(arena, group, m, s)];
    for (const [from, to] of ranges(nodes.count, CHUNK_NUMBERS / (2 * charges.count + samples.count))) {
      await withArenaAsync(async (chunk) => {
        const part = nodes.slice(from, to);
        const values = await kernelBlocks(chunk, 'charge', charges, part);
        await addProducts(energy, values, await kernelBlocks(chunk, 'solid', charges, part), -1);
        await addProducts(loads, values, await kernelBlocks(chunk, 'solid', samples, part));
      });
    }
    addMeanTerms(arena, domain, wall, outside, inside, energy[0], loads[0]);

    const [gram, fitted] = [square(), square()];
    const basis = await kernelBlocks(arena, 'charge', charges, samples.slice(0, s));
    await addProducts(gram, basis, basis);
    await addProducts(fitted, loads, basis);
    addRidge(energy, ENERGY_RIDGE);
    addRidge(gram, GRAM_RIDGE);
    await factor(team, [...energy, ...gram]);
    await solveOnBothSides(team, energy, fitted, gram);
    return { charges: outside, symmetry, blocks: shareBlocks(fitted), centre: domain.centre, volume: domain.volume };
  });
}

/**
 * The zero mean as a rank-one term in the trivial block. With ⟨f⟩ = ∮ f ∂ₙP/V, it asks ⟨H⟩ = −mean P/V − ⟨Φ + P/V⟩.
 * The Neumann data's other part, −∂ₙP/V, loads each bᵢ with −⟨bᵢ⟩.
 */
function addMeanTerms(
  arena: Arena,
  domain: Domain,
  wall: Cloud,
  charges: Vec3[],
  samples: Vec3[],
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
  const [means, wanted] = [charges.map(meanPotential), samples.map((point) => -level - meanPotential(point))];
  const order = new Group(domain.surface.symmetry).order;
  means.forEach((mean, i) => {
    means.forEach((other, j) => (energy.data[i * means.length + j] += order * domain.length * mean * other));
    wanted.forEach((value, k) => (loads.data[i * wanted.length + k] += order * mean * (domain.length * value - 1)));
  });
}

function addRidge(blocks: readonly HeapMatrix[], ridge: number): void {
  const diagonal = blocks.flatMap(({ data, rows }) => Array.from({ length: rows }, (_, i) => data[i * rows + i]));
  const shift = (ridge * diagonal.reduce((sum, value) => sum + Math.abs(value), 0)) / diagonal.length;
  for (const { data, rows } of blocks) for (let i = 0; i < rows; i++) data[i * rows + i] += shift;
}
