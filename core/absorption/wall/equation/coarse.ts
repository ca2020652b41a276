import { setImmediate } from 'node:timers/promises';
import { factor, type Factors, solve, withPivots } from '../../../linear/lu.ts';
import { zeros } from '../../../linear/matrix.ts';
import { Arena } from '../../../simd/heap.ts';
import type { KernelPool } from '../../../simd/kernel-pool.ts';
import { REFLECTING } from '../layout/cell.ts';
import type { Boundary, Shape } from './panels.ts';

/** Fewer panels than this are too long for constants to describe, and their equation is cheap anyway. */
const LEAST_PANELS = 400;
/** Clusters over the root of the number of panels. Their factors then cost about one product of the finest equation. */
const CLUSTERS_A_ROOT = 14;
/** Rows that are summed between two looks at the signal. */
const ROWS_A_TURN = 256;

/** Overwrites a vector with an approximate solution for it. */
export type Preconditioner = (vector: Float64Array) => Promise<void>;

/**
 * The equation for one constant on each cluster of panels. It holds the slow modes of a long or branched body, on
 * which GMRES would spend most of its steps. It is formed on the first resolution and serves all later ones.
 */
export class CoarseEquation {
  private readonly arena = new Arena();
  private readonly clusters = new Map<Shape, number>();
  private factors?: Factors;

  constructor(
    private readonly pool: KernelPool,
    private readonly signal?: AbortSignal,
  ) {}

  /** @param rowOf Gives one row of the boundary's equation. */
  async prepare(boundary: Boundary, rowOf: (node: number) => Float64Array): Promise<void> {
    if (this.factors || boundary.panels.length < LEAST_PANELS) return;
    const count = this.gather(boundary);
    const { clusterOf, weights } = this.restriction(boundary, count);
    const matrix = zeros(this.arena, count, count);
    for (let i = 0; i < clusterOf.length; i++) {
      const [row, weight] = [rowOf(i), weights[i]];
      const sums = matrix.data.subarray(clusterOf[i] * count);
      for (let j = 0; j < clusterOf.length; j++) sums[clusterOf[j]] += weight * row[j];
      if (i % ROWS_A_TURN === 0) await setImmediate().then(() => this.signal?.throwIfAborted());
    }
    this.factors = withPivots(this.arena, matrix);
    await factor(this.pool, [this.factors]);
  }

  /** Takes each reflecting cluster's mean from a residual and solves for those here; `local` solves for the rest. */
  around(boundary: Boundary, arena: Arena, local: Preconditioner): Preconditioner {
    const { factors, pool } = this;
    if (!factors) return local;
    const { clusterOf, weights } = this.restriction(boundary, factors.rows);
    for (const { shape, first, order } of boundary.panels)
      if (shape.cell.absorber !== REFLECTING) weights.fill(0, first, first + order ** 2);
    const means = arena.floats(factors.rows);
    return async (vector) => {
      means.fill(0);
      for (let i = 0; i < vector.length; i++) means[clusterOf[i]] += weights[i] * vector[i];
      for (let i = 0; i < vector.length; i++) vector[i] -= means[clusterOf[i]];
      await local(vector);
      await solve(pool, [{ factors, address: means.byteOffset, step: means.length, count: 1 }]);
      for (let i = 0; i < vector.length; i++) vector[i] += means[clusterOf[i]];
    };
  }

  release(): void {
    this.arena.release();
  }

  /** Halves the list of panels as their tree did, and parts each run by absorber. Returns the number of clusters. */
  private gather({ panels }: Boundary): number {
    const longest = (Math.SQRT2 * Math.sqrt(panels.length)) / CLUSTERS_A_ROOT;
    const numbers = new Map<string, number>();
    const visit = (from: number, to: number): void => {
      if (to - from > Math.ceil(longest)) {
        visit(from, (from + to) >> 1);
        return visit((from + to) >> 1, to);
      }
      for (const { shape } of panels.slice(from, to)) {
        const key = `${from} ${shape.cell.absorber}`;
        if (!numbers.has(key)) numbers.set(key, numbers.size);
        this.clusters.set(shape, numbers.get(key) as number);
      }
    };
    visit(0, panels.length);
    return numbers.size;
  }

  /** Each node's cluster, and its part of that cluster's area. */
  private restriction({ panels, nodeSet }: Boundary, count: number): { clusterOf: Int32Array; weights: Float64Array } {
    const [clusterOf, areas] = [new Int32Array(nodeSet.count), new Float64Array(count)];
    const find = (shape: Shape): number => this.clusters.get(shape) ?? find(shape.parent as Shape);
    for (const { shape, first, order } of panels) clusterOf.fill(find(shape), first, first + order ** 2);
    clusterOf.forEach((cluster, i) => (areas[cluster] += nodeSet.area(i)));
    return { clusterOf, weights: Float64Array.from(clusterOf, (cluster, i) => nodeSet.area(i) / areas[cluster]) };
  }
}
