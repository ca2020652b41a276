import type { Objective } from '../../core/objective.ts';

export interface Counts {
  values: number;
  gradients: number;
  hessians: number;
}

export const noCounts = (): Counts => ({ values: 0, gradients: 0, hessians: 0 });

export function addCounts(total: Counts, more: Readonly<Counts>): void {
  total.values += more.values;
  total.gradients += more.gradients;
  total.hessians += more.hessians;
}

/** The unit of budgets: a value costs 1, its gradient 1 more, and a Hessian 3N, one for each column. */
export const costOf = (counts: Readonly<Counts>, sites: number): number =>
  counts.values + counts.gradients + 3 * sites * counts.hessians;

/** Thrown through an optimiser to end it. */
export class Halt extends Error {
  constructor(readonly stopReason: string) {
    super(`The optimiser was stopped: ${stopReason}.`);
  }
}

export interface Limits {
  /** In the units of `costOf`. */
  readonly budget?: number;
  /** Asked before every evaluation; a reason ends the optimiser. */
  readonly halt?: () => string | undefined;
}

interface Metered extends Objective {
  readonly spend?: (share: number) => void;
}

/** Charges a metered objective for work done in its stead: that share of a value with its gradient. */
export const spend = (objective: Metered, share: number): void => objective.spend?.(share);

/** The objective with every call added to `counts`. A call that the limits forbid throws a `Halt`. */
export function meter(objective: Objective, sites: number, counts: Counts, limits: Limits = {}): Metered {
  const { budget = Infinity, halt } = limits;
  const { hessian, removalEnergies, insertionEnergies } = objective;
  const charge = (values: number, gradients: number, hessians: number): void => {
    const reason = costOf(counts, sites) + values + gradients + 3 * sites * hessians > budget ? 'budget' : halt?.();
    if (reason) throw new Halt(reason);
    counts.values += values;
    counts.gradients += gradients;
    counts.hessians += hessians;
  };
  let owed = 0;
  return {
    spend: (share) => {
      for (owed += share; owed >= 1; owed--) charge(1, 1, 0);
    },
    evaluate: (x, gradient) => (charge(1, gradient ? 1 : 0, 0), objective.evaluate(x, gradient)),
    hessian: hessian && ((x, matrix) => (charge(0, 0, 1), hessian.call(objective, x, matrix))),
    removalEnergies: removalEnergies && ((x) => (charge(1, 0, 0), removalEnergies.call(objective, x))),
    // N places need about the arithmetic of one value.
    insertionEnergies:
      insertionEnergies &&
      ((x, places) => (charge(Math.ceil(places.length / sites), 0, 0), insertionEnergies.call(objective, x, places))),
  };
}
