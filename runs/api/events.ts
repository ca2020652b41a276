import { Observable } from 'rxjs';
import type { ResourceOptions } from './options.ts';

export type RunEvent =
  /** A long step has begun. */
  | { readonly type: 'step'; readonly step: string }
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
    };

export interface ResultEvent<Result> {
  readonly type: 'result';
  readonly result: Result;
}

/**
 * A command as a stream of events that ends with its result: `observe(optimize, { domain: 'torus', traps: 11 })`.
 * Each subscription is a run of its own. Unsubscribing stops the work, and leaves a run's folder resumable.
 */
export function observe<Options extends ResourceOptions, Result>(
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
