import { Observable } from 'rxjs';
import type { Vec3 } from '../../core/geometry/vector.ts';

export type RunEvent =
  /** A long step has begun. A set-up also forecasts its `seconds`, at the pace of those before it. */
  | { readonly type: 'step'; readonly step: string; readonly seconds?: number }
  /** The run's folder is ready, and from now on the run can be resumed. */
  | { readonly type: 'folder'; readonly directory: string }
  | {
      readonly type: 'progress';
      readonly stage: 'model' | 'search' | 'polish' | 'simulate';
      readonly traps: number;
      /** Pieces of this stage. Where a stopping rule decides, `total` is a guess that changes. */
      readonly done: number;
      readonly total: number;
      /** The lowest energy so far, on the surrogate, and how many starts have found it. */
      readonly best?: number;
      readonly hits?: number;
    }
  /** The best placement so far of one start: now and then while it runs, and when it ends. */
  | {
      readonly type: 'configuration';
      readonly traps: number;
      /** Counted from 0 for each number of traps. */
      readonly start: number;
      /** What is minimised, on the surrogate. Infinity, with no points, if the start found no finite value. */
      readonly energy: number;
      /** The fixed sites, then the free ones. */
      readonly points: readonly Vec3[];
      /** In `compare`, whose start it is; with `vary`, the value that it belongs to. */
      readonly optimizer?: string;
      readonly parameter?: number;
    };

export interface Listening {
  /** Aborting stops the work. A search or a map then rejects with `Interrupted`, the rest with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
}

export interface ResultEvent<Result> {
  readonly type: 'result';
  readonly result: Result;
}

/**
 * A command as a stream of events that ends with its result: `observe(optimize, { domain: 'torus', traps: 11 })`.
 * Each subscription is a run of its own. Unsubscribing stops the work, and leaves a run's folder resumable.
 */
export function observe<Options extends Listening, Result>(
  command: (options: Options) => Promise<Result>,
  options: NoInfer<Options>,
): Observable<RunEvent | ResultEvent<Result>> {
  return new Observable((subscriber) => {
    const stop = new AbortController();
    command({
      ...options,
      signal: options.signal ? AbortSignal.any([options.signal, stop.signal]) : stop.signal,
      onEvent(event) {
        options.onEvent?.(event);
        subscriber.next(event);
      },
    }).then(
      (result) => {
        subscriber.next({ type: 'result', result });
        subscriber.complete();
      },
      (error: unknown) => subscriber.error(error),
    );
    return () => stop.abort();
  });
}
