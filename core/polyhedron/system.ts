import { createHash } from 'node:crypto';
import { factorPositive, solvePositive } from '../linear/cholesky.ts';
import { type HeapMatrix, zeros } from '../linear/matrix.ts';
import type { NodeSet } from '../quadrature/node-set.ts';
import type { SetupStore } from '../resources.ts';
import { type Arena, heap } from '../simd/heap.ts';
import { type KernelPool, ranges } from '../simd/kernel-pool.ts';
import { AREA, NORMAL, pointOf, RECORD, ruleNodes, sideVectors, triangleRecords } from './geometry.ts';
import { SECONDS, SingleLayer } from './layer.ts';
import type { Polyhedron } from './mesh.ts';
import { Quadratics } from './space.ts';

const KERNEL = 1 / (4 * Math.PI);
/** Pairs of triangles that one call adds to the matrix, which is then short: the engine optimises only between calls. */
const PAIRS_A_CALL = 1e5;

const bytesOf = (array: Float64Array | Uint32Array): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export const digestOf = ({ vertices, triangles }: Polyhedron): string =>
  createHash('sha256').update('hypersingular').update(bytesOf(vertices)).update(bytesOf(triangles)).digest('hex');

/**
 * The normal derivative W of the solid-angle operator K on one polyhedron. Between continuous functions it is
 * ∮∮ (n × ∇u)·(n × ∇v)/4πr, which is symmetric and positive but for constants. Its block for the hats is factored.
 */
export class Hypersingular {
  readonly space: Quadratics;
  readonly nodes: NodeSet;
  /** The mean of K v over the body, for each function v. */
  readonly means: Float64Array;
  /** About W's diagonal, at the bubbles. */
  readonly diagonal: Float64Array;
  /** The volume potential's mean, and the error of `means` for the constant 1, which tests the quadrature. */
  private readonly scalars: Float64Array;
  private readonly layer: SingleLayer;
  private readonly records: Float64Array;
  private readonly sides: Float64Array;
  private readonly hats: HeapMatrix;
  private readonly strengths: Float64Array;
  private readonly field: Float64Array;

  constructor(
    readonly pool: KernelPool,
    private readonly arena: Arena,
    readonly mesh: Polyhedron,
    readonly volume: number,
  ) {
    this.sides = sideVectors(arena, mesh);
    this.records = triangleRecords(arena, mesh, this.sides);
    this.space = new Quadratics(arena, mesh, this.sides);
    this.nodes = ruleNodes(arena, this.records);
    this.layer = new SingleLayer(pool, arena, this.records);
    this.hats = zeros(arena, mesh.vertexCount, mesh.vertexCount);
    [this.strengths, this.field] = [arena.floats(9 * mesh.count), arena.floats(9 * mesh.count)];
    [this.means, this.diagonal, this.scalars] = [this.space.size, this.space.size, 2].map((n) => arena.floats(n));
  }

  get meanPotential(): number {
    return this.scalars[0];
  }

  get imbalance(): number {
    return this.scalars[1];
  }

  /** Must come before any other call. */
  async setUp(store?: SetupStore): Promise<void> {
    const { hats, layer, means, diagonal, scalars } = this;
    const parts = [hats.data, layer.blocks, means, diagonal, scalars].map(bytesOf);
    if (await store?.readInto(digestOf(this.mesh), parts)) return;
    diagonal.set(this.space.bubbleEnergies(await layer.integrate(), KERNEL));
    await this.measureVolume();
    await this.assembleHats();
    await factorPositive(this.pool, hats);
    await store?.write(digestOf(this.mesh), parts);
  }

  async apply(u: Float64Array, out: Float64Array): Promise<void> {
    this.space.curl(u, this.strengths);
    await this.layer.apply(this.strengths, this.field);
    this.space.testCurl(this.field, KERNEL, out);
  }

  /**
   * Solves for the hats alone, in place, in rows that are `step` long and lie in the kernels' memory.
   * @param halfway Stops where the product of two rows a and b is a·W⁻¹b.
   */
  solveHats(data: Float64Array, step = data.length, halfway = false): Promise<void> {
    return solvePositive(this.pool, this.hats, { data, rows: data.length / step, columns: step }, halfway);
  }

  private async assembleHats(): Promise<void> {
    const { mesh, layer } = this;
    const { data, rows } = this.hats;
    const corners = this.arena.words(mesh.triangles.length);
    corners.set(mesh.triangles);
    const arrays = [layer.points, corners, this.sides, layer.starts, layer.pairs, layer.blocks];
    const call = [data.byteOffset, rows, ...arrays.map(({ byteOffset }) => byteOffset)];
    // A triangle adds to its corners' rows, so only those that share none can run together.
    for (const apart of mesh.disjointSets()) {
      const list = this.arena.words(apart.length);
      list.set(apart);
      const calls = ranges(list.length, PAIRS_A_CALL / mesh.count).map((range) => [...call, list.byteOffset, ...range]);
      await this.pool.run('addHatRows', calls.reverse(), SECONDS.farPair * list.length * mesh.count);
    }
    heap().kernels.addTranspose(data.byteOffset, rows, KERNEL / 36);
    // Loads vanish on constants, so this only chooses the solution that is 0 at one vertex of each piece.
    for (const root of mesh.roots()) data[root * (rows + 1)] *= 2;
  }

  /**
   * With the single layer S, the volume potential is N = (S(z·n) − x·S n)/2, its slope is ∂ₙN = −n·S n, and scaling the
   * body shows that ∫ N dV = ⅖ ∮ N x·n. The mean of K v is −∮ v ∂ₙN/V.
   */
  private async measureVolume(): Promise<void> {
    const { records, strengths, field, mesh, volume } = this;
    const [slopes, heights] = [new Float64Array(3 * mesh.count), new Float64Array(3 * mesh.count)];
    for (let p = 0; p < slopes.length; p++) {
      const t = Math.floor(p / 3);
      for (let c = 0; c < 3; c++) {
        strengths[3 * p + c] = (records[RECORD * t + NORMAL + c] * records[RECORD * t + AREA]) / 3;
        heights[p] += strengths[3 * p + c] * records[RECORD * t + c];
      }
    }
    await this.layer.apply(strengths, field);
    let integral = 0;
    for (let p = 0; p < slopes.length; p++) {
      for (let c = 0; c < 3; c++) {
        slopes[p] += (KERNEL * strengths[3 * p + c] * field[3 * p + c]) / volume;
        integral -= heights[p] * pointOf(records, Math.floor(p / 3), p % 3, c) * field[3 * p + c];
        strengths[3 * p + c] = c === 0 ? heights[p] : 0;
      }
    }
    await this.layer.apply(strengths, field);
    integral += heights.reduce((sum, height, p) => sum + height * field[3 * p], 0);
    const whole = slopes.reduce((sum, slope) => sum + slope, 0);
    this.means.set(this.space.testLinear(slopes).map((mean) => mean / whole));
    this.scalars.set([(KERNEL * integral) / (5 * volume), Math.abs(whole - 1)]);
  }
}
