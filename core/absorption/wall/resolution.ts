import { distance, type Vec3 } from '../../geometry/vector.ts';
import { Arena } from '../../simd/heap.ts';
import type { KernelPool } from '../../simd/kernel-pool.ts';
import type { CoarseEquation } from './equation/coarse.ts';
import { type Boundary, layBoundary, type Shape } from './equation/panels.ts';
import { MixedSystem, type Trace } from './equation/system.ts';
import { type Driven, evaluateAt, type Region } from './field.ts';
import type { RegionMoments } from './moments.ts';

/**
 * Results feel the fast sum's mean error, which is a fifth of its worst or less. But a slender body amplifies it, in
 * proportion to its length over V/A once that is above this figure.
 */
const [WORST_OVER_MEAN, STOUT] = [5, 20];

/** What every resolution of one placement shares. */
export interface Setting extends Region {
  readonly pool: KernelPool;
  readonly coarse: CoarseEquation;
  /** κ/D of each absorber. */
  readonly rates: readonly number[];
  /** Inside only. */
  readonly moments?: RegionMoments;
  readonly memory: number;
}

/** A solution for D = 1. */
export interface Measured {
  readonly trace: Trace;
  /** The mean time, or the capacitance. */
  readonly value: number;
  /** ∫ |∇u|², of which `value` is a multiple. */
  readonly energy: number;
  readonly outflow: number;
  /** How far the outflow is from the volume, relative to it: a check that no other resolution is needed for. */
  readonly imbalance: number;
}

/** The equation on one set of panels at one order. */
export class WallResolution {
  readonly boundary: Boundary;
  private readonly nodes = new Arena();
  private readonly matrices = new Arena();
  private assembled?: MixedSystem;

  /** @param accuracy Asked of the linear algebra, relative to the right-hand side. */
  constructor(
    private readonly setting: Setting,
    readonly shapes: readonly Shape[],
    readonly order: number,
    readonly accuracy: number,
  ) {
    this.boundary = layBoundary(this.nodes, shapes, order);
  }

  /** The mean time inside; outside, the concentration that is 1 far away. */
  async solve(guess?: Float64Array): Promise<Measured> {
    const [{ moments }, { nodeSet }] = [this.setting, this.boundary];
    const system = await this.system();
    const right = moments ? await system.volumePotential() : new Float64Array(nodeSet.count).fill(1);
    const trace = await system.solve(right, this.accuracy, guess);
    const outflow = trace.outflow.reduce((sum, part) => sum + part);
    if (!moments) return { trace, outflow, value: outflow / (4 * Math.PI), energy: outflow, imbalance: 0 };
    const value = moments.meanTime(nodeSet, trace);
    return { trace, outflow, value, energy: value * moments.volume, imbalance: outflow / moments.volume - 1 };
  }

  /** The Green's function of the whole problem, for a unit source at a point. */
  async source(point: Vec3): Promise<Driven> {
    const { nodeSet } = this.boundary;
    const right = Float64Array.from(
      { length: nodeSet.count },
      (_, i) => 1 / (4 * Math.PI * distance(nodeSet.point(i), point)),
    );
    return { trace: await (await this.system()).solve(right, this.accuracy), drive: point };
  }

  /** The chance of ending on one absorber. */
  async share(absorber: number): Promise<Driven> {
    return { trace: await (await this.system()).shareOf(absorber, this.accuracy) };
  }

  evaluate(points: readonly Vec3[], solutions: readonly Driven[]): Promise<Float64Array[]> {
    return evaluateAt(this.setting.pool, this.boundary, this.setting.side, points, solutions);
  }

  /** Frees the matrices. A later solve assembles them again. */
  shrink(): void {
    this.assembled = undefined;
    this.matrices.release();
  }

  release(): void {
    this.shrink();
    this.nodes.release();
  }

  private async system(): Promise<MixedSystem> {
    const { boundary } = this;
    const { bounds, volume, area } = this.setting.body;
    const accuracy = WORST_OVER_MEAN * this.accuracy * Math.min(1, (STOUT * volume) / area / distance(...bounds));
    return (this.assembled ??= await MixedSystem.assemble({
      ...this.setting,
      arena: this.matrices,
      boundary,
      accuracy,
    }));
  }
}
