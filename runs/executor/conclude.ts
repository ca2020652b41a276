import type { Observable } from 'rxjs';
import { rank } from '../../optimizers/multistart/ranking.ts';
import type { Executor } from './executor.ts';
import { finalOutcome, type Search } from './outcome.ts';
import { timeWarning } from './time-warning.ts';
import type { ExecutorEvent } from './types.ts';

/** Takes a search's best minima to the full model, and gives the search its outcome. */
export const conclude = (executor: Executor, search: Search, prefix: string): Observable<ExecutorEvent> =>
  executor.polish(prefix, async (judge, emit) => {
    const [{ tally }, began] = [search, Date.now()];
    const onProgress = (done: number, total: number): void =>
      emit({ type: 'progress', stage: 'polish', traps: tally.problem.count, done, total });
    const ranking = await rank(judge, tally, onProgress);
    tally.seconds += (Date.now() - began) / 1e3;
    search.minima = ranking.basins.filter(({ figures }, k) => k === 0 || figures.isLocalMinimum);
    const { setting } = executor;
    const warnings = setting.timeMayDiffer ? await timeWarning(setting, tally, search.minima, judge) : [];
    search.outcome = finalOutcome(search, search.minima, {
      counts: ranking.counts,
      refusal: ranking.refusal,
      warnings,
    });
  });
