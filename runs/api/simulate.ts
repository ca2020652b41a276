import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';
import type { PointsSpec } from './options.ts';
import type { EnergyInputs, Header } from './results.ts';
import type { SolveOptions } from './solve.ts';

/** The problem of `solve`, for a simulation. */
export interface PathsOptions extends Omit<SolveOptions, 'targets'> {
  /** Of the small-trap formula's value. */
  readonly tolerance?: number;
  /** Default 1. */
  readonly seed?: number;
  /** Standard error wanted, relative to the value. Default 0.005. */
  readonly relativeError?: number;
  /** Run exactly this many paths instead. */
  readonly paths?: number;
  /** Inside a body: when the share of molecules that are still free is wanted. */
  readonly times?: number | readonly number[];
}

/** The options under which `meanTime` is measured. */
export interface UniformStart extends PathsOptions {
  readonly objective?: 'capture' | 'escape';
  readonly from?: undefined;
}

export interface SimulateOptions extends UniformStart {
  readonly points: PointsSpec;
  readonly radius: number | readonly number[];
}

export interface SimulateInputs extends EnergyInputs {
  readonly absorb?: string;
  readonly seed: number;
  readonly relativeError?: number;
  readonly paths?: number;
  readonly times?: readonly number[];
}

/** Exactly one of these is measured. */
export interface Measured {
  /** From a uniform start in the body, outside the traps. */
  readonly meanTime?: number;
  readonly meanTimeFrom?: number;
  /** Outside a body, for molecules from far away. */
  readonly capacitance?: number;
  /** Outside a body, from a release point. */
  readonly captureProbability?: number;
}

/** The result of any simulation. */
export interface PathsResult extends Header<'simulate', SimulateInputs>, Measured {
  readonly seed: number;
  readonly sites: Sites;
  readonly points: readonly Vec3[];
  /** Of the quantity that was measured. */
  readonly standardError: number;
  /** The fraction of paths that ended on each site, and then on the part. From far away, of those that were caught. */
  readonly shares: readonly number[];
  readonly shareErrors: readonly number[];
  /** With a release point: `shares`, under the name that `solve` gives them. */
  readonly sharesFrom?: readonly number[];
  /** The fraction still free at each of `inputs.times`. */
  readonly survival?: readonly number[];
  readonly survivalErrors?: readonly number[];
  /** Inside a body: the whole curve, at quantiles of the paths' times. */
  readonly survivalCurve?: readonly { readonly time: number; readonly survival: number }[];
  readonly paths: number;
  /** Jumps made by all paths together. */
  readonly steps: number;
  /** The small-trap formula, where only sites absorb. Absent, with a warning, where it cannot be evaluated. */
  readonly formula?: Measured & { readonly shares: readonly number[] };
}

/** The result for a uniform start inside a body. */
export interface SimulateResult extends PathsResult {
  readonly meanTime: number;
  readonly formula?: { readonly meanTime: number; readonly shares: readonly number[] };
}
