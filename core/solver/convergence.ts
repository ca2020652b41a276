import type { Body } from '../geometry/body.ts';
import { HeapFull } from '../simd/heap.ts';

/** The absolute error that a tolerance allows in a value: it is relative to max(|value|, V^(−1/3)). */
export const allowedError = (body: Body, tolerance: number, value: number): number =>
  tolerance * Math.max(Math.abs(value), 1 / body.length);

/** How one quantity changed between two resolutions. */
export interface Comparison {
  readonly change: number;
  /** Error that refinement neither shows nor removes: rounding, and what an iterative solve left. */
  readonly floor: number;
  readonly allowed: number;
  /** The least that a change is believed to be, as a share of the one before: a value can repeat itself by chance. */
  readonly leastRatio?: number;
}

export interface Converged<T, R> {
  /** From the finest resolution reached. */
  readonly value: T;
  readonly resolution: R;
  /** The resolution before it. */
  readonly coarser?: { readonly value: T; readonly resolution: R };
  /** One estimate for each comparison. */
  readonly errors: readonly number[];
  readonly toleranceMet: boolean;
}

export interface Convergence<T, R> {
  measure(resolution: R): Promise<T>;
  compare(fine: T, coarse: T, resolution: R): Comparison[];
  affordable(resolution: R): boolean;
  /** How many resolutions must have been seen before refinement may end on this one. */
  least(resolution: R): number;
}

/**
 * The last change is about the error of the coarser resolution, so it covers that of the finer as long as errors at
 * least halve. Where the changes shrink by a ratio ρ more slowly, the rest of their geometric series is taken twice.
 */
function errorEstimate({ change, floor, leastRatio = 0 }: Comparison, before?: Comparison): number {
  const ratio = before && change > floor ? Math.min(0.8, change / before.change) : 0;
  return Math.max(change, (2 * ratio * change) / (1 - ratio), leastRatio * (before?.change ?? 0)) + floor;
}

/**
 * Rounding has taken over: the change is below a floor that is itself too high, or has twice failed to fall just above
 * it. Once is no sign, since the change before may have been small by chance.
 */
function isHopeless({ change, floor, allowed }: Comparison, before?: Comparison, earlier?: Comparison): boolean {
  if (change <= floor) return floor > allowed;
  // A change within the tolerance fails only by its tail, which one more step may shorten.
  if (change <= allowed) return false;
  return (
    !!before && !!earlier && change < 300 * floor && change > before.change / 2 && before.change > earlier.change / 2
  );
}

/** Measures on each resolution in turn, on two at least, until every error estimate is within what is allowed. */
export async function converge<T, R>(resolutions: Iterable<R>, test: Convergence<T, R>): Promise<Converged<T, R>> {
  let last: Converged<T, R> | undefined;
  const history: Comparison[][] = [];
  for (const resolution of resolutions) {
    if (history.length >= 2 && !test.affordable(resolution)) break;
    const value = await test.measure(resolution).catch((error: unknown) => {
      if (error instanceof HeapFull && history.length >= 2) return undefined;
      throw error;
    });
    if (value === undefined) break;
    const [before = [], earlier = []] = history;
    const comparisons: Comparison[] = last ? test.compare(value, last.value, resolution) : [];
    history.unshift(comparisons);
    const errors: number[] = comparisons.map((comparison, i) => errorEstimate(comparison, before[i]));
    if (errors.some(Number.isNaN)) throw new Error('The solver produced NaN.');
    const met = comparisons.map(({ allowed }, i) => errors[i] <= allowed);
    last = {
      value,
      resolution,
      coarser: last && { value: last.value, resolution: last.resolution },
      errors,
      toleranceMet: met.every(Boolean),
    };
    if (
      history.length >= test.least(resolution) &&
      comparisons.every((comparison, i) => met[i] || isHopeless(comparison, before[i], earlier[i]))
    )
      break;
  }
  if (!last) throw new Error('There is no resolution to measure on.');
  return last;
}
