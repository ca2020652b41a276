import { connect, filter, ignoreElements, merge, tap, type MonoTypeOperatorFunction } from 'rxjs';
import type { LogRecord } from '../../api/records.ts';
import type { ExecutorEvent } from '../types.ts';

/** What a run's log needs to hear. */
export interface Log {
  keep(record: LogRecord): void;
  /** The set-up is over, and the time limit has begun to run. */
  searching(): void;
}

/** Subscribes the log to the events, ahead of everyone else. A record that cannot be written ends the run. */
export const logged = <Event extends ExecutorEvent | { readonly type: 'result' }>(
  log: Log,
): MonoTypeOperatorFunction<Event> =>
  connect((events) =>
    merge(
      events.pipe(
        filter((event) => event.type === 'record' || (event.type === 'progress' && event.stage !== 'model')),
        tap((event) => (event.type === 'record' ? log.keep(event.record) : log.searching())),
        ignoreElements(),
      ),
      events,
    ),
  );
