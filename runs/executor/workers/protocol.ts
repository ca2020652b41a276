import type { BodyData } from '../../../core/geometry/domain.ts';
import { storable, type Found, type StartRecord } from '../../../optimizers/multistart/start.ts';
import type { Start } from '../operators/starts.ts';
import type { ProblemData } from '../problem.ts';

export interface WorkerSetup {
  readonly body: BodyData;
  readonly optimizers: readonly string[];
  /** Holds the number of the stream that is wanted now. Batches of any other are dropped. */
  readonly wanted: Int32Array;
  /** The name of the `BroadcastChannel` for `Step`s. */
  readonly channel: string;
}

export interface Batch {
  readonly stream: number;
  readonly count: number;
  readonly starts: readonly Start[];
  /** Sent only when the worker has asked for it, since a surrogate can be megabytes. */
  readonly data?: ProblemData;
}

/** An error's class does not survive the journey between threads. `{}` is a start that the deadline left out. */
export interface Reply {
  readonly record?: StartRecord;
  readonly error?: Error;
  readonly badInput?: boolean;
}

export interface Step {
  readonly stream: number;
  readonly order: number;
  readonly found: Found;
}

/** A start tells of its best placement no more often than this, which keeps the telling free. */
const STEP_MILLISECONDS = 50;

export function throttled(tell: (found: Found) => void): (x: Float64Array, energy: number) => void {
  let due = performance.now() + STEP_MILLISECONDS;
  return (x, energy) => {
    if (performance.now() < due) return;
    tell({ x: storable(x), energy });
    due = performance.now() + STEP_MILLISECONDS;
  };
}

export const haltAt = (deadline: number): string | undefined =>
  deadline < Infinity && Date.now() >= deadline ? 'time-limit' : undefined;
