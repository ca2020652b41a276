import type { Vec3 } from '../../geometry/vector.ts';
import type { Resolution } from '../../solver/resolutions.ts';
import type { Solver } from '../../solver/solver.ts';
import { fitFrame, roughFrame } from '../surface/frame.ts';
import { regularAt, regularOn } from '../surface/regular.ts';
import { type Refinement, singularityAt } from '../surface/source.ts';

/** The mapped quantity from a fully refined solve. */
export interface Probe {
  readonly point: Vec3;
  readonly value: number;
  readonly error: number;
}

/** A way to solve for one sample, without refining. */
export interface Method {
  readonly resolution: Resolution;
  readonly refinement: Refinement;
}

/** Orders and refinements, cheapest first. */
const METHODS: readonly (readonly [number, Refinement])[] = [
  ...[6, 8].map((order) => [order, 'none'] as const),
  ...[6, 8, 10, 12, 14].flatMap((order) => [[order, 'plain'] as const, [order, 'duffy'] as const]),
];
/** A method whose set-up takes longer than this is passed over, unless it is the last resort. */
const SET_UP_SECONDS = 60;
/** Progress is reported once in this many samples. */
const PROGRESS_STEP = 50;

/** Solves for R(x; x) + factor·H(x) at single points of the wall, and counts them. */
export class Sampler {
  samples = 0;

  constructor(
    readonly solver: Solver,
    private readonly factor: number,
  ) {}

  /** The affordable methods, cheapest first. */
  methods(): Method[] {
    const { solver } = this;
    return METHODS.map(([order, refinement]) => ({ resolution: solver.resolutions.at([], order), refinement })).filter(
      ({ resolution: { cost } }, index) =>
        index === 0 || (cost.bytes <= solver.memory && cost.seconds < SET_UP_SECONDS),
    );
  }

  async probe(near: Vec3): Promise<Probe> {
    const { singularity, value, error } = await regularAt(this.solver, near);
    this.samples++;
    return {
      point: singularity.frame.origin,
      value: value + this.factor * singularity.meanCurvature,
      error: error + Math.abs(this.factor) * singularity.frame.curvatureError,
    };
  }

  sample(method: Method, point: Vec3): Promise<number> {
    if (++this.samples % PROGRESS_STEP === 0) this.solver.resources.onProgress?.(`solved for ${this.samples} sources`);
    return this.solve(method, point);
  }

  /** How far a method is from the probes. It stops at the first that it misses by more than `enough`. */
  async miss(method: Method, probes: readonly Probe[], enough: number): Promise<number> {
    let miss = 0;
    for (const { point, value } of probes) {
      if (miss <= enough) miss = Math.max(miss, Math.abs((await this.solve(method, point)) - value));
    }
    return miss;
  }

  private async solve({ resolution, refinement }: Method, point: Vec3): Promise<number> {
    const { solver } = this;
    // Refined panels come close enough to the source to feel a rough frame, as noise of about 1e-6.
    const singularity = singularityAt(solver.domain, solver.side, point, refinement === 'none' ? roughFrame : fitFrame);
    return (await regularOn(solver, resolution, singularity, refinement)) + this.factor * singularity.meanCurvature;
  }
}
