import type { Observable } from 'rxjs';
import type { Domain } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Energy } from '../../objectives/energy.ts';
import type { Design } from '../../optimizers/feasible-set.ts';
import type { RunEvent } from '../api/events.ts';
import type { LogRecord } from '../api/records.ts';
import type { Shard } from '../api/results.ts';

/** What is searched. The caller closes the energies. */
export interface Setting {
  readonly domain: Domain;
  /** From `loadEnergy`. */
  readonly energy: Energy;
  /** What `energy` was made with. Lists count the fixed sites too. */
  readonly tolerance: number;
  readonly radii?: readonly number[];
  readonly reactivities?: readonly number[];
  readonly from?: Vec3;
  readonly design?: Design;
  /** With radii: the sites have that size, and overlap neither each other nor the wall. */
  readonly solid?: boolean;
  /** The energy is minimised, and the same surrogate can tell whether the time would choose otherwise. */
  readonly timeMayDiffer?: boolean;
  /** The full model is not what the surrogate stands for, and differs from it by about this much. */
  readonly misfit?: number;
}

export interface ExecutorOptions {
  readonly seed: number;
  /** Threads, the calling one included. Default: every core. */
  readonly workers?: number;
  /** Seconds of searching that are left. The set-up comes before them and the polish after. */
  readonly timeLimit?: number;
  /** Records of earlier sittings or of shards, in any order, repeats allowed. Whatever is missing is computed. */
  readonly finished?: Iterable<LogRecord>;
  /** Do this part of the starts only. The events then end with no `result`. */
  readonly shard?: Shard;
}

/** What the executor streams. A `record` is new work for the log; those that came from `finished` are not repeated. */
export type ExecutorEvent =
  | Extract<RunEvent, { type: 'step' | 'progress' | 'configuration' }>
  | { readonly type: 'record'; readonly record: LogRecord };

export interface Execution<Outcome> {
  /** Subscribe once. Unsubscribing stops the work, workers included. */
  readonly events: Observable<ExecutorEvent | { readonly type: 'result'; readonly outcome: Outcome }>;
  /**
   * The best so far, at no cost, for an interrupt; undefined if there is nothing yet. What was not yet polished has
   * the surrogate's energy and accuracy, and `converged` is false.
   */
  soFar(): Outcome | undefined;
}
