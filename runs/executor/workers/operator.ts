import { Observable, type OperatorFunction } from 'rxjs';
import { InputError } from '../../../core/errors.ts';
import { createPace } from '../../../optimizers/observe.ts';
import { runStart } from '../../../optimizers/multistart/start.ts';
import type { Optimizer } from '../../../optimizers/optimizer.ts';
import type { OpenProblem } from '../problem.ts';
import { haltAt, throttled, type Reply } from './protocol.ts';
import type { Workers } from './pool.ts';
import type { Start, StartEvent } from '../operators/starts.ts';

/** Short starts travel to a worker in batches of about this many seconds, and of at most so many starts. */
const [BATCH_SECONDS, MOST_IN_BATCH] = [0.02, 64];
/** A worker holds a second batch, so that it never waits, unless a start takes longer than this. */
const LONG_SECONDS = 0.1;
/** The weight of the newest start in the running mean of their durations. */
const RECENCY = 0.2;

/** Runs starts on the calling thread and on the workers, as each falls free. Unsubscribing cancels those under way. */
export const onWorkers =
  (
    workers: Workers,
    { data, problem }: OpenProblem,
    optimizers: readonly Optimizer[],
  ): OperatorFunction<Start, StartEvent> =>
  (starts) =>
    new Observable((subscriber) => {
      const { threads, mainWorks } = workers.lanesFor(data);
      const [cancel, pace] = [new AbortController(), createPace(subscriber)];
      const fail = (error: unknown): void => subscriber.error(error);
      const queue: Start[] = [];
      const running = new Map<number, Start>();
      let [isLast, isFeeding, mainBusy, batchesOut, meanSeconds] = [false, false, false, 0, Infinity];

      const step = (order: number, found: Extract<StartEvent, { type: 'step' }>['found']): void => {
        const start = running.get(order);
        if (start) subscriber.next({ type: 'step', start, found });
      };
      const end = (start: Start, outcome: Pick<Extract<StartEvent, { type: 'end' }>, 'record' | 'error'>): void => {
        const seconds = outcome.record?.seconds;
        if (seconds !== undefined)
          meanSeconds = meanSeconds === Infinity ? seconds : meanSeconds + RECENCY * (seconds - meanSeconds);
        running.delete(start.order);
        subscriber.next({ type: 'end', start, ...outcome });
      };
      const take = (most: number): Start[] => {
        const taken: Start[] = [];
        while (taken.length < most && queue.length > 0 && !subscriber.closed) {
          const start = queue.shift() as Start;
          if (!start.needed && haltAt(start.deadline)) end(start, {});
          else running.set(start.order, taken[taken.push(start) - 1]);
        }
        return taken;
      };

      const runHere = async (start: Start): Promise<void> => {
        mainBusy = true;
        const outcome = await runStart(start.spec, problem, optimizers[start.spec.optimizer], {
          ...{ pace, signal: cancel.signal },
          halt: () => (cancel.signal.aborted ? 'cancelled' : haltAt(start.deadline)),
          onBest: throttled((found) => step(start.order, found)),
        }).then(
          (record) => ({ record }),
          (error: unknown) => ({ error }),
        );
        end(start, outcome);
        await pace();
        mainBusy = false;
        feed();
      };
      const stream = workers.openStream(data, step);
      const runThere = async (batch: readonly Start[]): Promise<void> => {
        batchesOut++;
        const replies = await stream.run(batch);
        batchesOut--;
        batch.forEach((start, k) => end(start, outcomeOf(replies[k])));
        feed();
      };

      const feed = (): void => {
        isFeeding = false;
        if (subscriber.closed) return;
        if (mainWorks && !mainBusy) for (const start of take(1)) runHere(start).catch(fail);
        const isReady = threads > 0 && (!mainWorks || (queue.length > 0 && workers.isReady(feed, fail)));
        while (isReady && batchesOut < threads * (meanSeconds < LONG_SECONDS ? 2 : 1)) {
          const fairShare = queue.length / (2 * (threads + 1));
          const batch = take(Math.max(1, Math.floor(Math.min(MOST_IN_BATCH, fairShare, BATCH_SECONDS / meanSeconds))));
          if (batch.length === 0) break;
          runThere(batch).catch(fail);
        }
        if (isLast && queue.length === 0 && running.size === 0) subscriber.complete();
      };
      // Starts arrive in bursts, which should be whole before they are shared out.
      const feedSoon = (): void => {
        if (!isFeeding) queueMicrotask(feed);
        isFeeding = true;
      };

      const source = starts.subscribe({
        next: (start) => (queue.push(start), feedSoon()),
        error: fail,
        complete: () => ((isLast = true), feedSoon()),
      });
      return () => {
        source.unsubscribe();
        cancel.abort();
        stream.close();
      };
    });

function outcomeOf({ record, error, badInput }: Reply): Pick<Extract<StartEvent, { type: 'end' }>, 'record' | 'error'> {
  return error ? { error: badInput ? new InputError(error.message) : error } : { record };
}
