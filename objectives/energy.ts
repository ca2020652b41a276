import type { FullObjective, Sites } from '../core/objective.ts';
import type { Vec3 } from '../core/geometry/vector.ts';
import type { Resources } from '../core/resources.ts';

export interface EnergyOptions extends Resources {
  /** Accuracy wanted in the energy, relative to max(|p|, V^(−1/3)). */
  readonly tolerance: number;
  /** One radius for all sites, or one each. */
  readonly radii?: readonly number[];
  /** Default 1. */
  readonly diffusivity?: number;
  /** κ, in length per time: one for all sites, or one each. Default: they absorb perfectly. */
  readonly reactivities?: readonly number[];
  /** A release point. */
  readonly from?: Vec3;
  /** Default `energy`. */
  readonly minimize?: 'energy' | 'time';
  /** Constraints may hold sites near the wall, so the surrogate must serve there too. */
  readonly held?: boolean;
}

/** A placement's figures, all from the full model. */
export interface Score {
  readonly energy: number;
  /** Tangential for sites on the wall. */
  readonly gradient: Float64Array;
  /** An estimate of the absolute error of `energy`. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** An estimate of the norm of the gradient's error, where that can matter to a test of convergence. */
  readonly gradientError?: number;
  /** What the surrogate and the full model minimise, where that is not `energy`. It has the units of an energy. */
  readonly minimised?: { readonly value: number; readonly gradient: Float64Array; readonly errorEstimate: number };
  /** What the radii add; empty without them. */
  readonly physics: Physics;
  readonly warnings: readonly string[];
}

/** How many windows lie on the wall, and what that gains. */
export interface Arrangement {
  /** The wall in bands of about equal area, from the flattest or most hollow. Absent if the curvature is constant. */
  readonly bands?: readonly {
    /** The band's mean of H, which is negative on a convex wall. */
    readonly meanCurvature: number;
    /** Its share of the wall. */
    readonly area: number;
    readonly windows: number;
    /** Windows on each unit of area, as a multiple of the mean over the wall. */
    readonly density: number;
  }[];
  /** On a convex wall, the likeliest γ in density ∝ K^γ, where K is the Gaussian curvature. */
  readonly exponent?: number;
  /** The mean time, or 1/capacitance, of uniformly random discs that do not overlap, as a multiple of these windows'. */
  readonly random?: { readonly timeRatio: number; readonly standardError: number; readonly placements: number };
}

export interface Physics {
  readonly meanTime?: number;
  readonly decayRate?: number;
  readonly capacitance?: number;
  /** D·K, in volume per time. */
  readonly bindingRate?: number;
  readonly shares?: readonly number[];
  /** From the release point. Outside a body there is no mean time, and the shares leave out what escapes for good. */
  readonly meanTimeFrom?: number;
  readonly sharesFrom?: readonly number[];
  /** Present with more than 100 windows on a smooth wall. */
  readonly arrangement?: Arrangement;
  /** Present where the figures above are those of the full problem. Its fields are as `solve` gives them. */
  readonly finiteSize?: {
    readonly errorEstimate: number;
    readonly errorEstimateFrom?: number;
    readonly asymptotic?: number;
  };
}

/** A cheap stand-in for the energy, as data that can be posted to a worker. `openSurrogate` makes it an `Objective`. */
export interface Surrogate {
  readonly kind: string;
  /** Expected error of its minima, relative to max(|p|, V^(−1/3)); rounding level for a closed form. */
  readonly accuracy: number;
  /** Starts should lie this far from the wall. Nearer, the model is less accurate, and unless `held` only pushes sites back. */
  readonly clearance: number;
  /** The number of sites, fixed ones included. */
  readonly count: number;
  /** A number for each site. Sites with the same number are interchangeable: they have one radius and one reactivity. */
  readonly classes: readonly number[];
  /** For the time: this plus the value is proportional to the time, or to 1/capacitance. */
  readonly timeOffset?: number;
  /** Neither it nor the full model has a Hessian, and differences of the gradient would cost too much. */
  readonly hessianFree?: boolean;
  /** False for a user's object, which has no file from which a worker could load it. */
  readonly portable: boolean;
  /** It grows without bound at the wall. Otherwise sites of the volume may come to rest against it. */
  readonly wallRepels: boolean;
  /** Tolerances are relative to max(|value|, energyUnit). */
  readonly energyUnit: number;
  /** Those of the body's rotation axes that are symmetries of the objective too. */
  readonly rotationAxes: readonly Vec3[];
  /** Of one value with its gradient, in units of about a microsecond on one core. A formula, never a measurement. */
  readonly evaluationWork: number;
}

/**
 * An energy in one domain. It holds the solver's set-up, which every N and every placement share.
 * Results depend on the arguments alone, never on earlier calls.
 */
export interface Energy {
  readonly name: string;
  readonly sites: Sites;
  /** Refuses, with an `InputError` and no heavy work, a number of sites that cannot fit or is past the limits. */
  checkCount(count: number): void;
  /** @param minimize Default: that of the options. Both rest on one fit, so the second costs nothing. */
  surrogate(count: number, minimize?: EnergyOptions['minimize']): Promise<Surrogate>;
  /**
   * The full model, at a fixed resolution that meets the tolerance near `x` if any does. Unless `strict`, it may take
   * short cuts that usually leave its minima within the tolerance.
   */
  fullModel(x: Float64Array, strict?: boolean): Promise<FullObjective>;
  /**
   * Refuses sites that coincide, overlap or lie outside with an `InputError`.
   * @param near What `fullModel` was given. If the sites have barely left it, its set-ups serve again.
   */
  score(x: Float64Array, near?: Float64Array): Promise<Score>;
  /** Releases memory and threads. */
  close(): Promise<void>;
}
