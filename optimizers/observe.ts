import { setImmediate } from 'node:timers/promises';
import { Observable } from 'rxjs';

/** Await it between pieces of work. It lets the event loop turn now and then, and throws once nobody is listening. */
export type Pace = () => Promise<void> | undefined;

const SLICE_MILLISECONDS = 8;
/** Shared by all the work of a thread, so that a chain of short tasks yields as often as one long task. */
let nextTurn = 0;

/** A `Pace` for work whose listener may leave. */
export function createPace(listener: { readonly closed: boolean }): Pace {
  const check = (): void => {
    if (listener.closed) throw new Error('The work was cancelled.');
  };
  return () => {
    check();
    if (performance.now() < nextTurn) return undefined;
    return setImmediate().then(() => {
      nextTurn = performance.now() + SLICE_MILLISECONDS;
      check();
    });
  };
}

/** Runs `work` for each subscriber. Unsubscribing aborts the signal, and ends the work at its next `pace`. */
export function observe<Event>(
  work: (emit: (event: Event) => void, pace: Pace, signal: AbortSignal) => Promise<void>,
): Observable<Event> {
  return new Observable((subscriber) => {
    let controller: AbortController | undefined = new AbortController();
    const { signal } = controller;
    work((event) => subscriber.next(event), createPace(subscriber), signal).then(
      () => {
        controller = undefined;
        subscriber.complete();
      },
      (error: unknown) => subscriber.error(error),
    );
    return () => controller?.abort();
  });
}
