import { createHash } from 'node:crypto';
import { addKernelBlocks, allocateBlocks } from '../../equation/blocks.ts';
import type { Symmetry } from '../../geometry/surface.ts';
import { addScaled, scale, type Vec3 } from '../../geometry/vector.ts';
import { applyTransform, Group } from '../../linear/group.ts';
import { exchange, factor, type Factors, withPivots } from '../../linear/lu.ts';
import { FLOP_RATE, type HeapMatrix } from '../../linear/matrix.ts';
import type { Kernel } from '../../quadrature/near-field.ts';
import { NodeSet } from '../../quadrature/node-set.ts';
import type { SetupStore } from '../../resources.ts';
import { type Arena, heap, withArena, withArenaAsync } from '../../simd/heap.ts';
import { type KernelPool, ranges } from '../../simd/kernel-pool.ts';
import type { WallNode } from './nodes.ts';
import type { SpreadPoint } from './spread.ts';

/** The matrices between the charges and the nodes come in pieces of this many numbers. */
export const CHUNK_NUMBERS = 4e6;
/** On the diagonal, whose entries are about 0.02: charges that crowd around an axis of symmetry are nearly dependent. */
const RIDGE = 1e-13;
/** Fewer vectors than this are multiplied without packing. */
const FEW_VECTORS = 4;
/** Up to this order of symmetry, summing anew for each source of a polish costs less than filling memory with kernels. */
const SLIGHT_SYMMETRY = 2;
/** Pairs of a charge and a node in one call of a sum, and the seconds for each. */
const [CALL_PAIRS, SUM_SECONDS] = [2.5e5, 3e-9];

/** Where the charges and the nodes of one fundamental piece lie. */
export interface Layout {
  readonly symmetry?: Symmetry;
  readonly nodes: readonly WallNode[];
  readonly feet: readonly SpreadPoint[];
  /** Of a charge above its foot, in reaches. */
  readonly height: number;
  /** Feet along a reach. */
  readonly density: number;
}

/** Some of the nodes with all their images, and the kernels between them and the charges if memory allows. */
export interface Chunk {
  readonly nodes: NodeSet;
  kept?: Record<Kernel, HeapMatrix[]>;
}

/**
 * Charges beyond the wall, one above each foot, and the factored matrix of their fluxes at the feet. Vectors lie one
 * after another in the kernels' memory.
 */
export class ChargeSystem {
  readonly group: Group;
  readonly charges: NodeSet;
  readonly feet: NodeSet;
  readonly chunks: Chunk[] = [];
  /** ∫ 1/4πr dV over the body, for each charge of the first piece. */
  readonly volumes: Float64Array;
  /** ∮ 1/4πr dA over the wall, likewise. */
  readonly wallPotentials: Float64Array;
  /** What the nodes make of each one's flux through the wall, which is zero. */
  readonly strays: Float64Array;
  private readonly factors: Factors[];
  private readonly transform: Float64Array;

  private constructor(
    readonly pool: KernelPool,
    private readonly arena: Arena,
    { symmetry, feet, height, density }: Layout,
    private spare: number,
  ) {
    this.group = new Group(symmetry);
    const above = feet.map(({ point, normal, reach }) => addScaled(point, height * reach, normal));
    this.charges = NodeSet.of(arena, above, this.group.motions);
    this.feet = this.nodeSetOf(
      feet.map(({ point, normal, reach }) => ({ point, areaVector: scale(normal, (reach / density) ** 2) })),
    );
    [this.volumes, this.wallPotentials, this.strays] = [0, 1, 2].map(() => arena.floats(feet.length));
    this.factors = allocateBlocks(arena, this.group, feet.length, feet.length).map((block) => withPivots(arena, block));
    this.transform = arena.copy(this.group.transform);
  }

  /** @param spare Bytes in which to keep kernels. The rest are formed anew for each solve, with the same result. */
  static async create(
    pool: KernelPool,
    arena: Arena,
    layout: Layout,
    spare: number,
    store?: SetupStore,
  ): Promise<ChargeSystem> {
    const system = new ChargeSystem(pool, arena, layout, spare);
    await system.factorise(store);
    await system.addChunks(layout.nodes);
    return system;
  }

  /** Overwrites fluxes at the feet with the strengths that have them or, if `adjoint`, does the transpose of that. */
  async solve(vectors: Float64Array, adjoint = false): Promise<void> {
    const [step, { order, pieces }] = [this.charges.count, this.group];
    this.turn(vectors, step);
    const calls = pieces.flatMap(({ block, first }) => {
      const { data, rows, pivots } = this.factors[block];
      return ranges(vectors.length / step, 20).map(([from, to]) => [
        ...[data.byteOffset, rows, pivots.byteOffset],
        ...[vectors.byteOffset + 8 * (from * step + (first * step) / order), step, to - from],
      ]);
    });
    await this.pool.run(
      adjoint ? 'luSolveTransposed' : 'luSolve',
      calls,
      (8 * vectors.length * step) / order / FLOP_RATE,
    );
    this.turn(vectors, step, true);
  }

  /** Adds the fluxes of the strengths to those at a chunk's nodes, and then the potentials of the sum at the charges. */
  propagate(chunk: Chunk, strengths: Float64Array, fluxes: Float64Array, potentials: Float64Array): Promise<void> {
    const { nodes } = chunk;
    const [m, count] = [this.charges.count, fluxes.length / nodes.count];
    if (count === 1 && this.group.order <= SLIGHT_SYMMETRY) return this.exchange(chunk, strengths, fluxes, potentials);
    return withArenaAsync(async (arena) => {
      const { solid, charge } = await this.kernelsOf(chunk, arena);
      const [spectra, sums] = [arena.copy(strengths), arena.floats(potentials.length)];
      this.turn(spectra, m);
      this.turn(fluxes, nodes.count);
      await this.multiply(fluxes, spectra, count, solid, true);
      await this.multiply(sums, fluxes, count, charge, false);
      this.turn(fluxes, nodes.count, true);
      this.turn(sums, m, true);
      sums.forEach((sum, i) => (potentials[i] += sum));
    });
  }

  /** Adds the blocks, or their transposes, times each of `count` transformed vectors to `out`. */
  private multiply(
    out: Float64Array,
    spectra: Float64Array,
    count: number,
    blocks: readonly HeapMatrix[],
    transposed: boolean,
  ): Promise<void> {
    const [{ order, pieces }, outStep, inStep] = [this.group, out.length / count, spectra.length / count];
    const calls = pieces.flatMap(({ block, first }) => {
      const { data, rows, columns } = blocks[block];
      const [depth, width, down, across] = transposed ? [rows, columns, columns, 1] : [columns, rows, 1, columns];
      return ranges(width, Math.ceil(width / (order > 1 ? 1 : 4))).map(([from, to]) => [
        ...[out.byteOffset + 8 * ((first * outStep) / order + from), outStep],
        ...[spectra.byteOffset + (8 * first * inStep) / order, inStep, 1],
        ...[data.byteOffset + 8 * from * across, down, across, count, depth, to - from, 1],
      ]);
    });
    const seconds = (2 * (count + FEW_VECTORS) * outStep * inStep) / order / FLOP_RATE;
    return this.pool.run(count < FEW_VECTORS ? 'thinProduct' : 'gemm', calls, seconds);
  }

  /** Overwrites vectors of `length` with their transforms over the group, or the reverse. */
  private turn(vectors: Float64Array, length: number, inverse = false): void {
    if (this.group.order > 1)
      withArena((arena) => applyTransform(this.transform, arena.copy(vectors), vectors, length, inverse));
  }

  private async factorise(store?: SetupStore): Promise<void> {
    const { pool, group, charges, feet, factors } = this;
    const bytesOf = (array: Float64Array): Uint8Array =>
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    const parts = factors.flatMap(({ data, pivots }) => [data, pivots]).map(bytesOf);
    const hash = createHash('sha256').update(`charges ${JSON.stringify(group.motions)}`);
    const key = hash.update(charges.data.slice()).update(feet.data.slice()).digest('hex');
    if (await store?.readInto(key, parts)) return;
    const m = feet.count / group.order;
    await addKernelBlocks(pool, factors, { group, kernel: 'solid', targets: charges, sources: feet.slice(0, m) });
    for (const { data, rows } of factors) for (let i = 0; i < rows; i++) data[i * rows + i] -= RIDGE;
    // A constant has no flux. A rank-one term in the trivial block fixes it, by asking that the strengths sum to zero.
    const areas = Float64Array.from({ length: m }, (_, j) => feet.area(j));
    const [trivial, total] = [factors[0].data, areas.reduce((sum, area) => sum + area)];
    for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) trivial[i * m + j] -= areas[j] / total;
    // Now a row belongs to a foot.
    for (const block of factors) exchange(block, 1);
    await factor(pool, factors);
    await store?.write(key, parts);
  }

  private async addChunks(all: readonly WallNode[]): Promise<void> {
    const { pool, charges, volumes, wallPotentials, strays } = this;
    for (const [from, to] of ranges(all.length, CHUNK_NUMBERS / charges.count)) {
      const nodes = this.nodeSetOf(all.slice(from, to));
      this.chunks.push({ nodes });
      const calls = ranges(volumes.length, CALL_PAIRS / nodes.count).map((range) => [
        ...[...range, charges.address, charges.count, nodes.address, nodes.count],
        ...[volumes, wallPotentials, strays].map(({ byteOffset }) => byteOffset),
      ]);
      await pool.run('addWallSums', calls, volumes.length * nodes.count * SUM_SECONDS);
    }
  }

  /** `propagate` for one vector, with no matrix. Each call has its own sums, so threads do not change the rounding. */
  private exchange(
    { nodes }: Chunk,
    strengths: Float64Array,
    fluxes: Float64Array,
    potentials: Float64Array,
  ): Promise<void> {
    return withArenaAsync(async (arena) => {
      const [{ address, count: m }, n] = [this.charges, nodes.count];
      const shares = ranges(n, CALL_PAIRS / m);
      const sums = shares.map(() => arena.floats(m).byteOffset);
      const calls = shares.map((range, k) => [
        ...range,
        nodes.address,
        n,
        fluxes.byteOffset,
        address,
        m,
        strengths.byteOffset,
        sums[k],
      ]);
      await this.pool.run('exchangeFluxes', calls, m * n * SUM_SECONDS);
      for (const sum of sums) heap().kernels.axpy(potentials.byteOffset, 1, sum, m);
    });
  }

  /** Kept from their first use, while there is room. */
  private async kernelsOf(chunk: Chunk, temporary: Arena): Promise<Record<Kernel, HeapMatrix[]>> {
    if (chunk.kept) return chunk.kept;
    const bytes = (16 * this.charges.count * chunk.nodes.count) / this.group.order;
    if (bytes > this.spare) return this.kernels(temporary, chunk.nodes);
    this.spare -= bytes;
    return (chunk.kept = await this.kernels(this.arena, chunk.nodes));
  }

  private async kernels(arena: Arena, nodes: NodeSet): Promise<Record<Kernel, HeapMatrix[]>> {
    const { pool, group, charges: targets } = this;
    const sources = nodes.slice(0, nodes.count / group.order);
    const [solid, charge] = [0, 1].map(() => allocateBlocks(arena, group, targets.count / group.order, sources.count));
    await addKernelBlocks(pool, solid, { group, kernel: 'solid', targets, sources });
    await addKernelBlocks(pool, charge, { group, kernel: 'charge', targets, sources });
    return { solid, charge };
  }

  private nodeSetOf(nodes: readonly { point: Vec3; areaVector: Vec3 }[]): NodeSet {
    const nodeSet = NodeSet.allocate(this.arena, this.group.order * nodes.length);
    nodes.forEach(({ point, areaVector }, i) => nodeSet.set(i, point, areaVector));
    nodeSet.replicate(this.group.motions);
    return nodeSet;
  }
}
