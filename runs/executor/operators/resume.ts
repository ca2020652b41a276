import { connect, filter, map, merge, type OperatorFunction } from 'rxjs';
import type { StartRecord } from '../../../optimizers/multistart/start.ts';
import type { LogRecord } from '../../api/records.ts';
import type { Start, StartEvent } from './starts.ts';

/** Ends at once each start that an earlier sitting or a shard has finished, and hands the others to `run`. */
export const resumed = (
  finished: ReadonlyMap<string, LogRecord>,
  run: OperatorFunction<Start, StartEvent>,
): OperatorFunction<Start, StartEvent> =>
  connect((starts) =>
    merge(
      starts.pipe(
        filter(({ spec }) => finished.has(spec.id)),
        map((start): StartEvent => ({ type: 'end', start, record: finished.get(start.spec.id) as StartRecord })),
      ),
      starts.pipe(
        filter(({ spec }) => !finished.has(spec.id)),
        run,
      ),
    ),
  );
