import { defer, map, merge, observeOn, queueScheduler, range, Subject, take, tap } from 'rxjs';
import type { Observable, OperatorFunction } from 'rxjs';
import type { Found, StartRecord, StartSpec } from '../../../optimizers/multistart/start.ts';
import type { Shard } from '../../api/results.ts';

/** A start on its way through the executor. */
export interface Start {
  /** Its place in this stream, from 0. */
  readonly order: number;
  /** Its number in the whole search, which the other shards' starts fill. */
  readonly index: number;
  readonly spec: StartSpec;
  /** As `Date.now` counts. After it the start returns what it has, or is left out unless it is `needed`. */
  readonly deadline: number;
  readonly needed: boolean;
}

export type StartEvent =
  | { readonly type: 'step'; readonly start: Start; readonly found: Found }
  /** With neither a record nor an error, the deadline left the start out. */
  | { readonly type: 'end'; readonly start: Start; readonly record?: StartRecord; readonly error?: unknown };

export type Numbered = Pick<Start, 'order' | 'index'>;

/** How many of `total` starts fall to a shard. */
export const shareOf = (total: number, { index, count }: Shard = { index: 1, count: 1 }): number =>
  Math.max(0, Math.ceil((total - index + 1) / count));

/** Of `total` starts, every K-th from the i-th. */
export const inShard =
  (total: number, shard: Shard = { index: 1, count: 1 }): OperatorFunction<number, Numbered> =>
  (orders) =>
    orders.pipe(
      take(shareOf(total, shard)),
      map((order) => ({ order, index: shard.index - 1 + order * shard.count })),
    );

/**
 * Feeds 0, 1, 2, … into `run`, and a further number for each start that comes out of it. So an endless search is never
 * more than `ahead` starts in front of its stopping rule.
 */
export const onDemand = (ahead: number, run: OperatorFunction<number, StartEvent>): Observable<StartEvent> =>
  defer(() => {
    const demand = new Subject<void>();
    return merge(demand, range(0, ahead)).pipe(
      // A recalled start ends at once and asks for the next, which without a queue would recurse.
      observeOn(queueScheduler),
      map((_, order) => order),
      run,
      tap(({ type }) => type === 'end' && demand.next()),
    );
  });
