import { defer, mergeMap, type MonoTypeOperatorFunction } from 'rxjs';
import type { StartEvent } from './starts.ts';

/**
 * Lets starts end in their own order, whichever thread was first, so that no result depends on the workers. A start's
 * error is raised in its turn too.
 * @param speculative A stopping rule may yet discard the starts that run ahead, so their steps wait until they lead.
 */
export const inOrder =
  (speculative: boolean): MonoTypeOperatorFunction<StartEvent> =>
  (events) =>
    defer(() => {
      const waiting = new Map<number, StartEvent>();
      let next = 0;
      function* release(event: StartEvent): Generator<StartEvent> {
        if (event.type === 'step' && !speculative) return yield event;
        waiting.set(event.start.order, event);
        for (let due; (due = waiting.get(next));) {
          waiting.delete(next);
          if (due.type === 'end' && 'error' in due) throw due.error;
          if (due.type === 'end') next++;
          yield due;
        }
      }
      return events.pipe(mergeMap(release, 1));
    });
