import { concat, defer, filter, of, startWith, tap, type Observable } from 'rxjs';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Scored } from '../../optimizers/multistart/polish.ts';
import { Ranking } from '../../optimizers/multistart/ranking.ts';
import type { StartRecord } from '../../optimizers/multistart/start.ts';
import { summarise } from '../../optimizers/multistart/statistics.ts';
import { Tally, type Cluster } from '../../optimizers/multistart/tally.ts';
import type { OptimizerSpec } from '../../optimizers/optimizer.ts';
import type { Contestant, Physics } from '../api/results.ts';
import { Executor, finishedById } from './executor.ts';
import { TimeLimit } from './operators/budget.ts';
import { shareOf } from './operators/starts.ts';
import { figuresOf, pointsOf, unpolished } from './outcome.ts';
import type { OpenProblem } from './problem.ts';
import type { Execution, ExecutorEvent, ExecutorOptions, Setting } from './types.ts';

export interface RaceOptions extends ExecutorOptions {
  readonly traps: number;
  /** Each with a name of its own. */
  readonly optimizers: readonly OptimizerSpec[];
  readonly seeds: number;
  /** Cost that each optimiser may spend on each seed. Default: `defaultBudget`. */
  readonly budget?: number;
  /** The most starts on each seed, within the budget. */
  readonly starts?: number;
}

/** The best placement that any optimiser found, and how each did. */
export interface RaceOutcome extends ReturnType<typeof figuresOf> {
  readonly toleranceMet: boolean;
  readonly converged: boolean;
  readonly optimizers: readonly Contestant[];
  readonly warnings: readonly string[];
}

/**
 * Cost that each optimiser may spend on each seed: enough for several starts of those that have gradients. A swarm
 * needs up to 150 N² values to converge, so a race with one in it has room for two, as long as that is cheap.
 */
export function defaultBudget(traps: number, optimizers: readonly OptimizerSpec[]): number {
  const forSwarm = optimizers.includes('particle-swarm') ? Math.min(300 * traps ** 2, 25_000) : 0;
  return Math.min(Math.max(2000 + 1000 * traps, forSwarm), 50_000);
}

class Race {
  private readonly entries: { optimizer: number; record: StartRecord; cluster?: Cluster }[] = [];
  private readonly tally: Tally;
  private readonly total: number;
  /** The time limit left out a run, or cut one short. */
  private isCut = false;
  outcome?: RaceOutcome;

  constructor(
    private readonly executor: Executor,
    private readonly opened: OpenProblem,
    private readonly options: RaceOptions,
  ) {
    this.total = options.seeds * executor.optimizers.length;
    this.tally = new Tally(opened.problem, this.total);
  }

  run(deadline: number): Observable<ExecutorEvent> {
    const { executor, opened, tally, total, entries } = this;
    const { traps, seed, shard, starts, optimizers, budget = defaultBudget(traps, optimizers) } = this.options;
    const rivals = executor.optimizers.length;
    // Seed by seed, each led by another optimiser, so that a time limit or a shard cuts evenly through them all.
    const roundOf = (index: number): number => Math.floor(index / rivals);
    const optimizerOf = (index: number): number => (index + roundOf(index)) % rivals;
    const progress = { type: 'progress', stage: 'search', traps, done: 0, total: shareOf(total, shard) } as const;
    return executor
      .starts({
        ...{ opened, total, shard, deadline, evaluations: budget },
        needed: ({ index }) => roundOf(index) === 0,
        start: (index) => ({
          id: `race/${optimizerOf(index)}/${roundOf(index)}`,
          ...{ labels: [seed, traps, 'race', roundOf(index)], optimizer: optimizerOf(index), race: true, starts },
        }),
      })
      .pipe(
        filter((event) => {
          const isWhole = event.type === 'step' || (!!event.record && event.record.stopReason !== 'time-limit');
          this.isCut ||= !isWhole;
          return isWhole || event.start.needed;
        }),
        tap((event) => {
          if (event.type === 'step' || !event.record) return;
          entries.push({
            optimizer: event.start.spec.optimizer,
            record: event.record,
            cluster: tally.add(event.record),
          });
        }),
        executor.announced(
          opened.problem,
          (index) => ({ start: index, optimizer: executor.optimizers[optimizerOf(index)].name }),
          () => ({ done: entries.length, total: progress.total, best: tally.clusters[0]?.energy, hits: tally.hits }),
        ),
        startWith<ExecutorEvent>(progress),
      );
  }

  /** Every answer is polished, so that all are judged on the full model. */
  judge(): Observable<ExecutorEvent> {
    const { tally, entries, total } = this;
    return this.executor.polish('', async (judge, emit) => {
      const ranking = new Ranking(judge, tally);
      for (const [done, cluster] of tally.clusters.entries()) {
        emit({ type: 'progress', stage: 'polish', traps: tally.problem.count, done, total: tally.clusters.length });
        await ranking.add(cluster);
      }
      const { figures, clusters } = await ranking.finish(Infinity);
      const scoreOf = (cluster: Cluster): Scored | undefined =>
        ranking.basins.find((basin) => basin.clusters.includes(cluster))?.figures;
      const cut = `The time limit ended the race after ${entries.length} of its ${total} runs, so budgets and seeds may be unequal.`;
      this.outcome = this.describe(figures, clusters, scoreOf, this.isCut ? [cut] : []);
    });
  }

  soFar(): RaceOutcome | undefined {
    const [{ tally }, [best]] = [this, this.tally.clusters];
    const note = 'The race is unfinished, and its energies come from the surrogate.';
    return (
      best &&
      this.describe(unpolished(tally, best), tally.family(best), ({ energy }) => ({ energy, physics: {} }), [note])
    );
  }

  private describe(
    best: Scored,
    winners: readonly Cluster[],
    scoreOf: (cluster: Cluster) => Pick<Scored, 'energy' | 'physics'> | undefined,
    notes: readonly string[],
  ): RaceOutcome {
    const {
      executor,
      opened: { problem, data },
    } = this;
    const isTimed = 'time' in data.surrogate && !!data.surrogate.time;
    const optimizers = executor.optimizers.flatMap(({ name }, k) => {
      const runs = this.entries
        .filter(({ optimizer }) => optimizer === k)
        .map(({ record, cluster }) => {
          const scored = cluster && scoreOf(cluster);
          const [energy, physics]: [number, Physics] = [scored?.energy ?? Infinity, scored?.physics ?? {}];
          const shown = isTimed
            ? (physics.meanTimeFrom ?? physics.meanTime ?? physics.capacitance ?? Infinity)
            : energy;
          return { record, energy, shown, won: cluster !== undefined && winners.includes(cluster) };
        });
      return runs.length > 0 ? summarise(name, runs, problem.count) : [];
    });
    const [{ toleranceMet, converged }, points]: [Scored, Vec3[]] = [best, pointsOf(executor.setting, best.x)];
    return {
      ...figuresOf(problem, best, points),
      toleranceMet,
      converged,
      optimizers,
      warnings: [...best.warnings, ...notes],
    };
  }
}

/** Races optimisers on the same problem, from the same starts, with the same budget. */
export function race(setting: Setting, options: RaceOptions): Execution<RaceOutcome> {
  const { traps, optimizers: specs, workers, shard, timeLimit } = options;
  let state: Race;
  const events = Executor.run({ setting, specs, workers, finished: finishedById(options) }, (executor) =>
    concat(
      executor.open(traps, (opened) => (state = new Race(executor, opened, options))),
      new TimeLimit(timeLimit).spend(1, { seconds: 0 }, (deadline) => state.run(deadline)),
      executor.rest(),
      ...(shard
        ? []
        : [
            defer(() => state.judge()),
            defer(() => of({ type: 'result', outcome: state.outcome as RaceOutcome } as const)),
          ]),
    ),
  );
  return { events, soFar: () => state?.soFar() };
}
