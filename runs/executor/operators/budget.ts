import { defer, map, tap, type Observable, type OperatorFunction } from 'rxjs';
import type { StartSpec } from '../../../optimizers/multistart/start.ts';
import type { Numbered, Start } from './starts.ts';

export interface Budget {
  /** What one start may spend, in the units of `costOf`. */
  readonly evaluations: number;
  /** As `Date.now` counts. */
  readonly deadline: number;
  /** Starts that run even after the deadline, because there must be some answer. */
  readonly needed?: (start: Numbered) => boolean;
}

export type Unbudgeted = Numbered & { readonly spec: Omit<StartSpec, 'budget'> };

/** Gives every start its limits. */
export const withBudget = ({ evaluations, deadline, needed }: Budget): OperatorFunction<Unbudgeted, Start> =>
  map((start) => ({
    ...start,
    spec: { ...start.spec, budget: evaluations },
    deadline,
    needed: needed?.(start) ?? false,
  }));

/** A run's time limit, which its stages use up in turn. */
export class TimeLimit {
  constructor(private secondsLeft = Infinity) {}

  /** Runs a stage that may take a share of the time that is left, and adds its time to `account`. */
  spend<Event>(
    share: number,
    account: { seconds: number },
    stage: (deadline: number) => Observable<Event>,
  ): Observable<Event> {
    return defer(() => {
      const began = Date.now();
      const complete = (): void => {
        const seconds = (Date.now() - began) / 1e3;
        account.seconds += seconds;
        this.secondsLeft -= seconds;
      };
      return stage(began + 1e3 * this.secondsLeft * share).pipe(tap({ complete }));
    });
  }
}
