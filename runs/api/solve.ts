import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';
import type { ObjectiveOptions, PointsOptions, PointsSpec } from './options.ts';
import type { EnergyInputs, Header, Physics } from './results.ts';

export interface SolveOptions extends ObjectiveOptions, PointsOptions {
  /** `capture` (the default): the sites are balls. `escape`: windows. `receptors`: windows, and the molecule is outside. */
  readonly objective?: 'capture' | 'escape' | 'receptors';
  /** The sites, which need a `radius`. May be left out if a part absorbs. */
  readonly points?: PointsSpec;
  /** A part of the wall that absorbs: a name, `outer`, `obstacles`, `all`, `holes`, or a condition such as `'z > 0'`. */
  readonly absorb?: string;
  /** κ, in length per time: one for all, or one for each site and then one for the part. Default Infinity. */
  readonly reactivity?: number | readonly number[];
  /** Further release points, at which the time is wanted. */
  readonly targets?: PointsSpec;
  /** Relative to the result. Default 1e-6 for balls in a smooth body, 1e-4 with windows or a part on one, else 1e-3. */
  readonly tolerance?: number;
}

export interface SolveInputs extends EnergyInputs {
  readonly absorb?: string;
}

export interface SolveTarget {
  readonly point: Vec3;
  /** Inside the body. */
  readonly meanTime?: number;
  /** Outside the body: the chance of being caught at all. */
  readonly captureProbability?: number;
  /** Estimates the absolute error of either. */
  readonly errorEstimate: number;
}

export interface SolveResult extends Header<'solve', SolveInputs>, Physics {
  readonly sites: Sites;
  /** The sites' centres; those of windows on the wall. Empty where only a part absorbs. */
  readonly points: readonly Vec3[];
  /** The sites', then the part's. */
  readonly shares: readonly number[];
  /** Estimates the absolute error of `meanTime` or `capacitance`. */
  readonly errorEstimate: number;
  /** The same for `meanTimeFrom`, or outside for the sum of `sharesFrom`. */
  readonly errorEstimateFrom?: number;
  readonly toleranceMet: boolean;
  readonly targets: readonly SolveTarget[];
  /** With sites alone, the small-trap value of `meanTime` or `capacitance`. Absent, with a warning, where there is none. */
  readonly asymptotic?: number;
  /** Of the finest resolution. */
  readonly unknowns: number;
}
