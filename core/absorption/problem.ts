import type { TriangleMesh } from '../geometry/body.ts';
import type { Part } from '../geometry/part.ts';
import type { Side } from '../geometry/side.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { Resources } from '../resources.ts';

/**
 * Inside, the mean time solves D·ΔT = −1; outside, the chance of capture is harmonic and vanishes far away. Absorbers
 * have D·∂T/∂ν = κT, and the rest of the wall reflects. They are counted sites first, then the part.
 */
export interface AbsorptionProblem extends Resources {
  readonly side: Side;
  /** Balls lie inside the body. A window is the connected piece of the wall within its radius of a site on the wall. */
  readonly sites: 'balls' | 'windows';
  /** One for each site; empty where only a part absorbs. */
  readonly radii: readonly number[];
  /** κ of each site; Infinity for a perfect one. */
  readonly reactivities: readonly number[];
  readonly absorb?: { readonly part: Part; readonly reactivity: number };
  readonly diffusivity: number;
  /** Accuracy wanted in `value`, relative to it; and in a target's time, relative to the larger of the two. */
  readonly tolerance: number;
}

/** What is wanted of one placement, besides its value and shares. */
export interface AbsorptionRequest {
  /** Points of the region or its boundary, already checked to be so. */
  readonly targets?: readonly Vec3[];
  /** Only this many of the first targets need `shares`; the others' may be empty. Default: all. */
  readonly sharesAt?: number;
  /** Differentiate `value`, or the `value` of the first target, in the sites' positions. */
  readonly gradient?: 'value' | 'target';
  /** Add the small-trap value, if the solver has it at little cost. */
  readonly asymptotic?: boolean;
}

/** The fate of a molecule released at one point. */
export interface AbsorptionTarget {
  /** Inside, the mean time. Outside, the chance of being caught at all. */
  readonly value: number;
  /** The chance of ending on each absorber. They sum to 1 inside, and to `value` outside. */
  readonly shares: readonly number[];
  /** Of the absolute error of `value`. */
  readonly errorEstimate: number;
}

/** One absorber's surface, for pictures. */
export interface AbsorberFlux extends TriangleMesh {
  /** At each vertex, the share of all molecules that is caught per unit area. Its integral is the absorber's share. */
  readonly flux: Float64Array;
}

export interface AbsorptionSolution {
  /** Inside, the mean time over the region outside the balls. Outside, the capacitance. */
  readonly value: number;
  /** Of the absolute error of `value`. */
  readonly errorEstimate: number;
  /** Whether `value` and every target met the tolerance. */
  readonly toleranceMet: boolean;
  /** Of molecules released uniformly, or from far away, the share that each absorber catches. They sum to 1. */
  readonly shares: readonly number[];
  readonly targets: readonly AbsorptionTarget[];
  /** Three numbers a site, if asked for; tangential for windows. */
  readonly gradient?: Float64Array;
  /** V/(D·K) of the small-trap formula. It is not positive where that breaks down. */
  readonly asymptotic?: number;
  /** Of the finest resolution. */
  readonly unknowns: number;
  readonly warnings: readonly string[];
  /**
   * A target's `value` at points x₀ y₀ z₀ x₁ … of the region or the wall, to the accuracy of a picture. The points may be
   * a little beyond a curved wall, and thousands. Valid, as `fluxes` is, until the solver's next call.
   */
  sample(points: Float64Array): Promise<Float64Array>;
  /** One for each absorber. */
  fluxes(): Promise<AbsorberFlux[]>;
  /**
   * With a request for a gradient: the differentiated quantity at a placement close by, on this solution's resolution.
   * It is smooth in `x` and cheaper than `solve`, and valid until the solver is closed.
   */
  readonly nearby?: (x: Float64Array) => Promise<{ readonly value: number; readonly gradient: Float64Array }>;
}

/** Serves one problem in one body for any number of placements, one at a time, and keeps what they can share. */
export interface AbsorptionSolver {
  /**
   * @param x The sites' centres x₀ y₀ z₀ x₁ …, already checked: balls are clear of each other and of the wall, and
   * windows' centres are on the wall and no closer than the sum of their radii.
   */
  solve(x: Float64Array, request?: AbsorptionRequest): Promise<AbsorptionSolution>;
  close(): Promise<void>;
}
