import { takeWhile, tap, pipe, type MonoTypeOperatorFunction } from 'rxjs';
import type { Tally } from '../../../optimizers/multistart/tally.ts';
import type { StartEvent } from './starts.ts';

export interface Stopping {
  /** Why the search ends with the starts counted so far, if it does. */
  readonly reason?: () => string | undefined;
  /** Starts up to this index may be in the log, so one that the deadline left out is not yet the end. */
  readonly lastRecalled?: number;
  readonly onStop?: (reason: string) => void;
}

/** Counts each finished start in the tally, and ends the stream at the rule's word or at the deadline. */
export const untilStopped = (
  tally: Tally,
  { reason, lastRecalled = -1, onStop }: Stopping = {},
): MonoTypeOperatorFunction<StartEvent> =>
  pipe(
    tap((event) => event.type === 'end' && event.record && tally.add(event.record)),
    takeWhile((event) => {
      if (event.type === 'step') return true;
      const { record, start } = event;
      if (!record || record.stopReason === 'time-limit') onStop?.('time-limit');
      if (!record && start.index >= lastRecalled) return false;
      const why = reason?.();
      if (why) onStop?.(why);
      return why === undefined;
    }, true),
  );
