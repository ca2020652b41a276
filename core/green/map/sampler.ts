import type { Vec3 } from '../../geometry/vector.ts';
import type { Solver } from '../../solver/solver.ts';
import { ROUGH_FRAME } from '../surface/frame.ts';
import { regularAt } from '../surface/regular.ts';
import { type Refinement, singularityAt, solveSources, type SourceMethod } from '../surface/source.ts';

/** The mapped quantity from a fully refined solve. */
export interface Probe {
  readonly point: Vec3;
  readonly value: number;
  readonly error: number;
}

/** Orders and refinements, cheapest first. */
const METHODS: readonly (readonly [number, Refinement])[] = [
  ...[6, 8, 10, 12].map((order) => [order, 'none'] as const),
  ...[6, 8, 10, 12, 14].flatMap((order) => [[order, 'plain'] as const, [order, 'duffy'] as const]),
];
/** A method whose set-up takes longer than this is passed over, unless it is the last resort. */
const SET_UP_SECONDS = 60;
/** An error in the wall's heights grows about 1e5 times on its way into R. */
const FRAME_SHARE = 1e-5;
/** A map takes about this many probes, which share their set-ups. */
const PROBES = 20;

/** Solves for R(x; x) + factor·H(x) at single points of the wall, and counts them. */
export class Sampler {
  samples = 0;

  constructor(
    readonly solver: Solver,
    private readonly factor: number,
  ) {}

  /** The affordable methods, cheapest first. */
  methods(): SourceMethod[] {
    const { solver } = this;
    return METHODS.map(([order, refinement]) => ({ resolution: solver.resolutions.at([], order), refinement })).filter(
      ({ resolution: { cost } }, index) =>
        index === 0 || (cost.bytes <= solver.memory && cost.seconds < SET_UP_SECONDS),
    );
  }

  async probe(near: Vec3): Promise<Probe> {
    const { singularity, value, error } = await regularAt(this.solver, near, PROBES);
    this.samples++;
    return {
      point: singularity.frame.origin,
      value: value + this.factor * singularity.meanCurvature,
      error: error + Math.abs(this.factor) * singularity.frame.curvatureError,
    };
  }

  async sample(method: SourceMethod, points: readonly Vec3[]): Promise<number[]> {
    const values = await this.solve(method, points);
    this.samples += points.length;
    this.solver.resources.onProgress?.(`solved for ${this.samples} sources`);
    return values;
  }

  /** How far a method is from the probes. It stops at the first that it misses by more than `enough`. */
  async miss(method: SourceMethod, probes: readonly Probe[], enough: number): Promise<number> {
    let miss = 0;
    for (const { point, value } of probes) {
      if (miss <= enough) miss = Math.max(miss, Math.abs((await this.solve(method, [point]))[0] - value));
    }
    return miss;
  }

  private solve(method: SourceMethod, points: readonly Vec3[]): Promise<number[]> {
    const { solver, factor } = this;
    const accuracy = Math.min(ROUGH_FRAME, FRAME_SHARE * solver.tolerance);
    const sources = points.map((point) => singularityAt(solver.domain, solver.side, point, accuracy));
    return solveSources(solver, method, sources, ({ regular }, j) => regular + factor * sources[j].meanCurvature);
  }
}
