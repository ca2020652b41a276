import type { Vec3 } from './geometry/vector.ts';

/** Whether sites move in the volume or on the wall. */
export type Sites = 'volume' | 'surface';

/**
 * An energy of N sites, cheap enough to search on. `x` is x₀ y₀ z₀ x₁ … in the body's own units.
 *
 * Sites on the wall: `x` must lie on it, and the derivatives are those of any smooth extension off the wall. The
 * optimiser projects them and adds the curvature term.
 */
export interface Objective {
  /** The energy, or Infinity where it is undefined (outside the body, coincident sites). Fills `gradient` if given. */
  evaluate(x: Float64Array, gradient?: Float64Array): number;
  /** Fills the symmetric 3N × 3N matrix of second derivatives. */
  hessian?(x: Float64Array, hessian: Float64Array): void;
  /** For each site, the energy with it minus the energy without it. */
  removalEnergies?(x: Float64Array): Float64Array;
  /** For each place, the energy that a further site of weight 1 would add there. */
  insertionEnergies?(x: Float64Array, places: readonly Vec3[]): Float64Array;
}

/** The same energy at full accuracy. A call may use every worker, hence the promises. */
export interface FullObjective {
  evaluate(x: Float64Array, gradient?: Float64Array): Promise<number>;
  /** Absent where it would cost too much; the surrogate's Hessian then stands in. */
  hessian?(x: Float64Array, hessian: Float64Array): Promise<void>;
  /** Present if each value has a resolution of its own: by about this much it may jump, and its gradient is as rough. */
  readonly noise?: number;
}

/** A closed form is its own full model. */
export const exactModel = (exact: Required<Pick<Objective, 'evaluate' | 'hessian'>>): FullObjective => ({
  evaluate: async (x, gradient) => exact.evaluate(x, gradient),
  hessian: async (x, hessian) => exact.hessian(x, hessian),
});
