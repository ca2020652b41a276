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

export interface Climb<T, R> {
  /** From the finest resolution reached. */
  readonly value: T;
  readonly rung: R;
  /** The resolution before it. */
  readonly coarser?: { readonly value: T; readonly rung: R };
  /** One bound for each comparison. */
  readonly errors: readonly number[];
  readonly toleranceMet: boolean;
}

export interface Climber<T, R> {
  measure(rung: R): Promise<T>;
  compare(fine: T, coarse: T, rung: R): Comparison[];
  affordable(rung: R): boolean;
  /** How many resolutions must have been seen before the climb may end on this one. */
  least(rung: R): number;
}

/**
 * The last change is about the error of the coarser resolution, so it bounds that of the finer as long as errors at
 * least halve. Where the changes shrink by a ratio ρ more slowly, the rest of their geometric series is taken twice.
 */
function errorBound({ change, floor, leastRatio = 0 }: Comparison, before?: Comparison): number {
  const ratio = before && change > floor ? Math.min(0.8, change / before.change) : 0;
  return Math.max(change, (2 * ratio * change) / (1 - ratio), leastRatio * (before?.change ?? 0)) + floor;
}

/**
 * Rounding has taken over: the change is below a floor that is itself too high, or has twice failed to fall just above
 * it. Once is no sign, since the change before may have been small by chance.
 */
function isHopeless({ change, floor, allowed }: Comparison, before?: Comparison, earlier?: Comparison): boolean {
  if (change <= floor) return floor > allowed;
  return (
    !!before && !!earlier && change < 300 * floor && change > before.change / 2 && before.change > earlier.change / 2
  );
}

/** Measures on each rung in turn, on two at least, until every error bound is within what is allowed. */
export async function climb<T, R>(rungs: Iterable<R>, climber: Climber<T, R>): Promise<Climb<T, R>> {
  let last: Climb<T, R> | undefined;
  const history: Comparison[][] = [];
  for (const rung of rungs) {
    if (history.length >= 2 && !climber.affordable(rung)) break;
    const value = await climber.measure(rung).catch((error: unknown) => {
      if (error instanceof HeapFull && history.length >= 2) return undefined;
      throw error;
    });
    if (value === undefined) break;
    const [before = [], earlier = []] = history;
    const comparisons: Comparison[] = last ? climber.compare(value, last.value, rung) : [];
    history.unshift(comparisons);
    const errors: number[] = comparisons.map((comparison, i) => errorBound(comparison, before[i]));
    if (errors.some(Number.isNaN)) throw new Error('The solver produced NaN.');
    const met = comparisons.map(({ allowed }, i) => errors[i] <= allowed);
    last = {
      value,
      rung,
      coarser: last && { value: last.value, rung: last.rung },
      errors,
      toleranceMet: met.every(Boolean),
    };
    if (
      history.length >= climber.least(rung) &&
      comparisons.every((comparison, i) => met[i] || isHopeless(comparison, before[i], earlier[i]))
    )
      break;
  }
  if (!last) throw new Error('A ladder needs rungs.');
  return last;
}
