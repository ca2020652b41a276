import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Side } from '../../core/geometry/side.ts';
import type { Sites } from '../../core/objective.ts';
import type { LimitFit } from '../../core/limit/fit.ts';

/** Raised only when an older reader would misread a run folder. Adding a field does not raise it. */
export const FORMAT_VERSION = 1;

/** What every result starts with. */
export interface Header<Command extends string, Inputs> {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly programVersion: string;
  readonly command: Command;
  /** Everything that decides the result, with defaults filled in. */
  readonly inputs: Inputs;
  /** `unconverged` (exit status 3): the tolerance or the gradient test was missed. */
  readonly status: 'done' | 'unconverged' | 'interrupted';
  readonly warnings: readonly string[];
  /** Wall-clock time, summed over the sittings of a resumed run. */
  readonly seconds: number;
  /** Absolute path of the run's folder, if one was written. */
  readonly directory?: string;
}

export interface DomainInputs {
  /** The spec as it was typed, or the name of a domain that was given as an object. */
  readonly domain: string;
  readonly tolerance: number;
}

export interface EnergyInputs extends DomainInputs {
  /** A built-in name, or a module's path as it was typed. */
  readonly objective: string;
  readonly radius?: readonly number[];
  readonly diffusivity: number;
}

/** Part `index` of `count`, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface SearchInputs extends EnergyInputs {
  readonly seed: number;
  readonly starts?: number;
  readonly timeLimit?: number;
  readonly shard?: Shard;
}

export interface OptimizeInputs extends SearchInputs {
  readonly traps: number;
  readonly optimizer: string;
  readonly start?: readonly Vec3[];
}

export interface StudyInputs extends SearchInputs {
  readonly traps: readonly number[];
  readonly optimizer: string;
}

export interface CompareInputs extends SearchInputs {
  readonly traps: number;
  readonly optimizers: readonly string[];
  readonly seeds: number;
  /** Evaluations that each optimiser may spend on each seed. */
  readonly budget?: number;
}

/** What radii add to a placement's figures. */
export interface Physics {
  readonly meanTime?: number;
  readonly decayRate?: number;
  readonly capacitance?: number;
  readonly shares?: readonly number[];
}

export interface Evaluations {
  readonly values: number;
  readonly gradients: number;
  readonly hessians: number;
}

/** One local minimum, up to relabelling and the body's symmetry. */
export interface Minimum {
  readonly energy: number;
  readonly points: readonly Vec3[];
  /** How many starts ended in it. */
  readonly hits: number;
  readonly coplanar: boolean;
  readonly converged: boolean;
}

/** The best energy on the surrogate after so many evaluations. */
export interface HistoryPoint {
  readonly evaluations: number;
  readonly energy: number;
}

/** The outcome of the search for one number of traps. */
export interface Placement extends Physics {
  readonly traps: number;
  readonly optimizer: string;
  readonly energy: number;
  readonly points: readonly Vec3[];
  readonly gradientNorm: number;
  /** Bounds the absolute error of `energy`. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** The gradient test passed on the full model. */
  readonly converged: boolean;
  readonly stopReason: string;
  readonly coplanar: boolean;
  readonly isLocalMinimum: boolean;
  /** Starts that were finished. */
  readonly starts: number;
  /** How many of them ended in the best minimum. */
  readonly hits: number;
  /** Distinct minima, best first. */
  readonly minima: readonly Minimum[];
  /** Energies computed; `evaluationCounts` has the derivatives too. */
  readonly evaluations: number;
  readonly evaluationCounts: Evaluations;
  /** How much Newton's method lowered the optimiser's own answer, in the first start that found the best minimum. */
  readonly polishGain: number;
  /** One point for each improvement, thinned to at most 200. */
  readonly history: readonly HistoryPoint[];
  readonly seed: number;
  readonly seconds: number;
}

export interface OptimizeResult extends Header<'optimize', OptimizeInputs>, Placement {
  readonly sites: Sites;
}

export interface StudyResult extends Header<'study', StudyInputs> {
  readonly sites: Sites;
  readonly seed: number;
  /** In increasing order of `traps`. */
  readonly results: readonly Placement[];
  /** The least N of the sweep whose best placement leaves the plane. */
  readonly firstNonCoplanar: number | null;
  readonly fit?: LimitFit;
}

/** One optimiser's record over all the seeds of a comparison. */
export interface Contestant {
  readonly name: string;
  /** One of optimization-js's general-purpose methods. */
  readonly baseline: boolean;
  /** Energies on the full model, after the polish. */
  readonly best: number;
  readonly median: number;
  readonly successRate: number;
  /** Wilson's 95% interval. */
  readonly successInterval: readonly [number, number];
  /** The share of seeds in which the optimiser reached the target without the polish. */
  readonly unaidedSuccessRate: number;
  readonly medianEvaluations: number;
  readonly medianEvaluationCounts: Evaluations;
  readonly medianSeconds: number;
  /** Over the seeds that reached the target; null if none did. */
  readonly medianEvaluationsToTarget: number | null;
  readonly medianSecondsToTarget: number | null;
  /** How much the final Newton polish lowered the optimiser's own answer. */
  readonly medianPolishGain: number;
  /** Share of the seeds that had reached the target at each cost. */
  readonly successCurve: readonly { readonly evaluations: number; readonly successRate: number }[];
  /** Median over the seeds of the best energy so far. */
  readonly history: readonly HistoryPoint[];
}

export interface CompareResult extends Header<'compare', CompareInputs> {
  readonly sites: Sites;
  readonly seed: number;
  readonly traps: number;
  /** The best placement that any optimiser found: the target of the race. */
  readonly energy: number;
  readonly points: readonly Vec3[];
  readonly errorEstimate: number;
  readonly optimizers: readonly Contestant[];
}

export interface Extremum {
  readonly point: Vec3;
  readonly value: number;
}

export interface MapResult extends Header<'map', DomainInputs & { readonly side: Side }> {
  readonly side: Side;
  readonly min: Extremum;
  readonly max: Extremum;
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** Sources solved for. */
  readonly samples: number;
  /** x₀ y₀ z₀ x₁ …, three indices a triangle, and R(x; x) at each vertex. */
  readonly mesh: {
    readonly vertices: readonly number[];
    readonly triangles: readonly number[];
    readonly values: readonly number[];
  };
}

/** The results that have a run folder and a report. */
export type RunResult = OptimizeResult | StudyResult | CompareResult | MapResult;

/** A finished part of a search. It reports no energy: `merge` ranks and polishes what the shards found. */
export interface ShardResult extends Header<'shard', OptimizeInputs | StudyInputs | CompareInputs> {
  /** The command that was split. */
  readonly of: 'optimize' | 'study' | 'compare';
  readonly shard: Shard;
  readonly directory: string;
}
