import { farVolumePotential } from '../../../equation/iterative.ts';
import { FastSum } from '../../../equation/multipole.ts';
import type { Side } from '../../../geometry/side.ts';
import { gmres } from '../../../linear/gmres.ts';
import { factor, type Factors, solve, withPivots } from '../../../linear/lu.ts';
import { type HeapMatrix, zeros } from '../../../linear/matrix.ts';
import { type Arena, heap, withArenaAsync } from '../../../simd/heap.ts';
import type { KernelPool } from '../../../simd/kernel-pool.ts';
import { REFLECTING } from '../layout/cell.ts';
import type { CoarseEquation, Preconditioner } from './coarse.ts';
import { Layers } from './layers.ts';
import type { Boundary } from './panels.ts';

/** A function on the boundary's nodes. */
export interface Trace {
  readonly values: Float64Array;
  /** What leaves the region through each node's area. */
  readonly outflow: Float64Array;
  /** What GMRES left, relative to the right-hand side. */
  readonly residual: number;
}

export interface MixedRequest {
  readonly pool: KernelPool;
  readonly arena: Arena;
  readonly boundary: Boundary;
  readonly coarse: CoarseEquation;
  readonly side: Side;
  /** κ/D of each absorber. */
  readonly rates: readonly number[];
  /** Asked of the fast sum. */
  readonly accuracy: number;
  /** Bytes that a dense matrix may take. */
  readonly memory: number;
}

/** Up to this many unknowns the matrix is factored whole; up to the second it is stored, which beats the fast sum. */
const [FACTORED_UP_TO, STORED_UP_TO] = [700, 5000];
/** Unknowns in a diagonal block of the preconditioner. */
const BLOCK = 256;

/**
 * Green's identity at every node, for the value u and the outflow f = −∂u/∂ν. With L as in equation/system.ts and the
 * single layer S it reads
 *
 *     inside: L u + S f = the sources' potential        outside: u − L u + S f = the sources' potential + u(∞).
 *
 * A reflecting node has f = 0 and the unknown u; an absorbing one has the unknown f, and u = f·D/κ.
 */
export class MixedSystem {
  /** Turn a node's unknown into its value, and into its outflow. */
  private readonly toValue: Float64Array;
  private readonly toOutflow: Float64Array;
  private readonly diagonal: Float64Array;
  /** The double layer's factor in the equation. */
  private readonly sign: number;
  private readonly blocks: { from: number; factors: Factors }[] = [];
  private matrix?: HeapMatrix;
  private precondition: Preconditioner = (x) => this.solveBlocks(x);

  private constructor(
    private readonly request: MixedRequest,
    private readonly layers: Layers,
    private readonly fast?: FastSum,
  ) {
    const { arena, boundary, rates, side } = request;
    const { nodeSet, panels } = boundary;
    [this.toValue, this.toOutflow, this.diagonal] = [0, 1, 2].map(() => arena.floats(nodeSet.count));
    this.sign = side === 'interior' ? -1 : 1;
    for (const { first, order, shape } of panels) {
      const { absorber } = shape.cell;
      for (let i = first; i < first + order ** 2; i++) {
        this.toValue[i] = absorber === REFLECTING ? 1 : 1 / rates[absorber];
        this.toOutflow[i] = absorber === REFLECTING ? 0 : nodeSet.area(i);
      }
    }
  }

  static async assemble(request: MixedRequest): Promise<MixedSystem> {
    const { pool, arena, boundary, accuracy, memory } = request;
    const { nodeSet } = boundary;
    const n = nodeSet.count;
    const stored = n <= FACTORED_UP_TO || (n <= STORED_UP_TO && 8 * n * n <= memory);
    const fast = stored ? undefined : new FastSum(pool, arena, nodeSet, accuracy);
    const system = new MixedSystem(request, await Layers.compute(pool, arena, boundary, nodeSet, fast), fast);
    await system.prepare(stored);
    return system;
  }

  /** The right-hand side of unit sources all over the region. */
  async volumePotential(): Promise<Float64Array> {
    const { arena, boundary } = this.request;
    const plain = this.fast && (await farVolumePotential(this.fast, boundary.nodeSet, boundary.nodeSet.point(0)));
    return this.layers.volumePotential(arena, plain);
  }

  /** The harmonic function that absorbers pull toward 1 on one of them, and toward 0 on the others and far away. */
  shareOf(absorber: number, accuracy: number): Promise<Trace> {
    const { panels, nodeSet } = this.request.boundary;
    return withArenaAsync(async (arena) => {
      const [given, right] = [arena.floats(nodeSet.count), arena.floats(nodeSet.count)];
      for (const { first, order, shape } of panels)
        if (shape.cell.absorber === absorber) given.fill(1, first, first + order ** 2);
      await this.layers.apply(given, undefined, right);
      const trace = await this.solve(
        right.map((layer, i) => -this.sign * layer - this.diagonal[i] * given[i]),
        accuracy,
      );
      return { ...trace, values: trace.values.map((value, i) => value + given[i]) };
    });
  }

  /** @param guess Unknowns near the solution. */
  solve(right: Float64Array, accuracy: number, guess?: Float64Array): Promise<Trace> {
    return withArenaAsync(async (arena) => {
      const [b, x, ...work] = [0, 1, 2, 3].map(() => arena.floats(right.length));
      const length = (vector: Float64Array): number => Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
      if (guess) {
        x.set(guess);
        await this.apply(x, b, work);
      }
      for (let i = 0; i < b.length; i++) b[i] = right[i] - b[i];
      const left = length(b) / length(right);
      const operator = async (y: Float64Array, out: Float64Array): Promise<void> => {
        x.set(y);
        await this.precondition(x);
        await this.apply(x, out, work);
      };
      const residual = left * (await gmres(operator, b, accuracy / left));
      await this.precondition(b);
      const unknowns = b.map((value, i) => value + (guess?.[i] ?? 0));
      return {
        values: unknowns.map((value, i) => value * this.toValue[i]),
        outflow: unknowns.map((value, i) => value * this.toOutflow[i]),
        residual,
      };
    });
  }

  private async prepare(stored: boolean): Promise<void> {
    const { pool, arena, boundary, side, coarse } = this.request;
    const n = boundary.nodeSet.count;
    // The same sums as in every product, so that constants are exact.
    await this.layers.apply(arena.floats(n).fill(1), undefined, this.diagonal);
    if (side === 'exterior') for (let i = 0; i < n; i++) this.diagonal[i] = 1 - this.diagonal[i];
    const rows = [arena.floats(n), arena.floats(n)];
    if (stored) this.matrix = this.block(0, n, rows);
    const size = n <= FACTORED_UP_TO ? n : BLOCK;
    let from = 0;
    for (const { first, order } of boundary.panels) {
      const to = first + order ** 2;
      if (to < n && to - from < size) continue;
      this.blocks.push({ from, factors: withPivots(arena, this.block(from, to, rows)) });
      from = to;
    }
    await factor(
      pool,
      this.blocks.map(({ factors }) => factors),
    );
    if (size === n) return;
    await coarse.prepare(boundary, (i) => this.row(i, 0, n, rows));
    this.precondition = coarse.around(boundary, arena, this.precondition);
  }

  /** The equations [from, to) in the same unknowns. */
  private block(from: number, to: number, rows: Float64Array[]): HeapMatrix {
    const block = zeros(this.request.arena, to - from, to - from);
    for (let i = from; i < to; i++) block.data.set(this.row(i, from, to, rows), (i - from) * (to - from));
    return block;
  }

  /** The entries [from, to) of one equation, valid until the next call. */
  private row(i: number, from: number, to: number, [solid, charge]: Float64Array[]): Float64Array {
    const { toValue, toOutflow, sign, matrix } = this;
    if (matrix) return matrix.data.subarray(i * matrix.rows + from, i * matrix.rows + to);
    this.layers.row(i, from, to, solid, charge);
    solid[i] += sign * this.diagonal[i];
    for (let j = from; j < to; j++) solid[j] = sign * solid[j] * toValue[j] + charge[j] * toOutflow[j];
    return solid.subarray(from, to);
  }

  private async apply(x: Float64Array, out: Float64Array, [solid, charge]: Float64Array[]): Promise<void> {
    const n = x.length;
    if (this.matrix) {
      heap().kernels.gemv(out.byteOffset, this.matrix.data.byteOffset, x.byteOffset, n, n);
      return;
    }
    for (let i = 0; i < n; i++) {
      solid[i] = this.sign * x[i] * this.toValue[i];
      charge[i] = x[i] * this.toOutflow[i];
    }
    await this.layers.apply(solid, charge, out);
    for (let i = 0; i < n; i++) out[i] += this.diagonal[i] * x[i] * this.toValue[i];
  }

  private solveBlocks(x: Float64Array): Promise<void> {
    const systems = this.blocks.map(({ from, factors }) => ({
      factors,
      address: x.byteOffset + 8 * from,
      step: factors.rows,
      count: 1,
    }));
    return solve(this.request.pool, systems);
  }
}
