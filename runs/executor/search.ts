import { concat, concatMap, defer, EMPTY, from, of, startWith, tap, type Observable } from 'rxjs';
import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { createRandom } from '../../core/random.ts';
import { resize } from '../../optimizers/methods/hopping/moves.ts';
import { storable } from '../../optimizers/multistart/start.ts';
import { reasonToStop, startsNeeded, stoppingRule, type Rule } from '../../optimizers/multistart/stopping.ts';
import { Tally } from '../../optimizers/multistart/tally.ts';
import type { OptimizerSpec } from '../../optimizers/optimizer.ts';
import { conclude } from './conclude.ts';
import { Executor, finishedById, type Stage } from './executor.ts';
import { TimeLimit } from './operators/budget.ts';
import { shareOf, type StartEvent } from './operators/starts.ts';
import { untilStopped } from './operators/stopping.ts';
import { provisionalOutcome, type Search, type SearchOutcome } from './outcome.ts';
import type { Execution, ExecutorEvent, ExecutorOptions, Setting } from './types.ts';

export interface SweepOptions extends ExecutorOptions {
  /** Increasing. */
  readonly traps: readonly number[];
  readonly optimizer: OptimizerSpec;
  /**
   * Random starts for each N; those drawn from its neighbours come on top. Without it the stopping rule decides. Shards
   * then share a first batch, and the merge goes on if it must.
   */
  readonly starts?: number;
  /** The free sites of the first start. */
  readonly start?: readonly Vec3[];
}

export interface SweepOutcome {
  readonly placements: readonly SearchOutcome['placement'][];
  readonly warnings: readonly string[];
}

/** A start from a given placement. */
export type Seed = ReturnType<Stage['start']> & { readonly x: readonly number[] };

/** Starts that each N draws from the best placement of each of its neighbours. */
const NEIGHBOUR_STARTS = 2;
/** Such a start is near a minimum already, and gets this share of a random start's budget. */
const SEEDED_BUDGET = 0.25;
/** The share of a time limit that a study gives to its random starts. */
export const RANDOM_SHARE = 0.85;

/** The searches for several numbers of traps in one body. Their records' ids begin with `prefix`. */
export class Sweep {
  readonly searches: Search[] = [];

  constructor(
    private readonly options: SweepOptions,
    private readonly time: TimeLimit,
    private readonly prefix = '',
  ) {}

  outcomes(): SearchOutcome[] {
    return this.searches.flatMap((search) => search.outcome ?? provisionalOutcome(search) ?? []);
  }

  /**
   * The random starts for every N, which is all that a shard does.
   * @param later How many sweeps like this one follow, and `share` how much of the time they all may use.
   */
  explore(executor: Executor, share: number, later = 0): Observable<ExecutorEvent> {
    const { traps, seed } = this.options;
    const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
    return from(traps).pipe(
      concatMap((count, k) =>
        concat(
          executor.open(count, (opened) => {
            const [{ name: optimizer }] = executor.optimizers;
            const { setting } = executor;
            this.searches.push({
              opened,
              tally: new Tally(opened.problem),
              optimizer,
              seed,
              setting,
              stopReason: 'starts',
            });
          }),
          defer(() =>
            // Larger N get more of the time.
            this.time.spend(
              (share * count) / (sum(traps.slice(k)) + later * sum(traps)),
              this.searches[k].tally,
              (deadline) => this.randomStarts(executor, this.searches[k], deadline),
            ),
          ),
        ),
      ),
    );
  }

  /** Starts from the neighbouring N and from `more`, and then the polish. */
  finish(executor: Executor, more: (k: number) => Seed[] = () => [], later = 0): Observable<ExecutorEvent> {
    const { searches } = this;
    const seeded = (search: Search, k: number): Observable<ExecutorEvent> =>
      this.time.spend(1 / (searches.length * (1 + later) - k), search.tally, (deadline) =>
        this.seededStarts(executor, search, [...this.neighbourSeeds(k), ...more(k)], deadline),
      );
    return concat(
      from(searches).pipe(concatMap(seeded)),
      executor.rest(),
      from(searches).pipe(concatMap((search) => conclude(executor, search, this.prefix))),
    );
  }

  private ruleFor({ opened, optimizer }: Search): Rule {
    const rule = stoppingRule(opened.problem.count, opened.data.surrogate.evaluationWork, optimizer);
    // Under a time limit a start may run for as long as the limit lets it.
    return this.options.timeLimit === undefined ? rule : { ...rule, startBudget: Infinity };
  }

  private randomStarts(executor: Executor, search: Search, deadline: number): Observable<ExecutorEvent> {
    const { seed, shard, starts, start, timeLimit } = this.options;
    const [{ opened, tally }, rule] = [search, this.ruleFor(search)];
    const { count } = opened.problem;
    // No shard can apply the stopping rule, so they share a first batch that is likely to satisfy it.
    const total = starts ?? (shard ? Math.max(rule.disputed, shard.count) : Infinity);
    const stem = `${this.prefix}start/${count}/`;
    let lastRecalled = -1;
    for (const id of executor.finished.keys()) {
      if (id.startsWith(stem)) lastRecalled = Math.max(lastRecalled, Number(id.slice(stem.length)));
    }
    const expected = (): number => (total < Infinity ? shareOf(total, shard) : startsNeeded(tally, rule));
    const reason = (): string | undefined => {
      const why = starts === undefined ? reasonToStop(tally, rule, timeLimit !== undefined) : undefined;
      return !shard || why === 'work-limit' ? why : undefined;
    };
    return executor
      .starts({
        ...{ opened, total, shard, deadline, evaluations: rule.startBudget },
        needed: ({ order }) => order === 0 && lastRecalled < 0,
        start: (index) => ({
          ...{ id: stem + index, labels: [seed, count, index], optimizer: 0 },
          x: start && index === 0 ? storable(flatten(start)) : undefined,
        }),
      })
      .pipe(
        untilStopped(tally, { reason, lastRecalled, onStop: (why) => (search.stopReason = why) }),
        (events) => announce(executor, search, events, 0, expected),
        startWith<ExecutorEvent>({ type: 'progress', stage: 'search', traps: count, done: 0, total: expected() }),
      );
  }

  private seededStarts(
    executor: Executor,
    search: Search,
    seeds: readonly Seed[],
    deadline: number,
  ): Observable<ExecutorEvent> {
    if (seeds.length === 0) return EMPTY;
    const { opened, tally } = search;
    const evaluations = SEEDED_BUDGET * this.ruleFor(search).startBudget;
    const events = executor.starts({
      opened,
      total: seeds.length,
      deadline,
      evaluations,
      start: (index) => seeds[index],
    });
    return announce(
      executor,
      search,
      events.pipe(untilStopped(tally, { lastRecalled: Infinity })),
      tally.starts,
      () => 0,
    );
  }

  /** The best placement of another N, with its worst sites taken out or its best vacancies filled. */
  private neighbourSeeds(k: number): Seed[] {
    const { searches } = this;
    const { problem } = searches[k].opened;
    const objectiveFor = (count: number): Partial<typeof problem.objective> =>
      searches.find(({ opened }) => opened.problem.count === count)?.opened.problem.objective ?? {};
    return [searches[k - 1], searches[k + 1]]
      .filter((other) => other?.tally.clusters.length > 0)
      .flatMap(({ tally }) =>
        Array.from({ length: NEIGHBOUR_STARTS }, (_, index) => {
          const source = tally.problem.count;
          const labels = [this.options.seed, problem.count, 'from', source, index];
          const x = resize(problem, objectiveFor, Float64Array.from(tally.clusters[0].x), createRandom(...labels));
          return {
            id: `${this.prefix}neighbour/${problem.count}/${source}/${index}`,
            labels,
            optimizer: 0,
            x: storable(x),
          };
        }),
      );
  }
}

/** @param first The number of the stage's first start. */
function announce(
  executor: Executor,
  search: Search,
  events: Observable<StartEvent>,
  first: number,
  expected: () => number,
): Observable<ExecutorEvent> {
  const { tally } = search;
  return events.pipe(
    tap((event) => {
      if (event.type === 'step' && event.found.energy < (search.underway?.energy ?? Infinity))
        search.underway = event.found;
    }),
    executor.announced(
      tally.problem,
      (index) => ({ start: first + index }),
      () => ({
        done: tally.starts,
        total: Math.max(tally.starts, expected()),
        best: tally.clusters[0]?.energy,
        hits: tally.hits,
      }),
    ),
  );
}

export const gather = (outcomes: readonly SearchOutcome[]): SweepOutcome => ({
  placements: outcomes.map(({ placement }) => placement),
  warnings: [...new Set(outcomes.flatMap(({ warnings }) => warnings))],
});

function runSweep<Outcome>(
  setting: Setting,
  options: SweepOptions,
  summarise: (all: SearchOutcome[]) => Outcome,
): Execution<Outcome> {
  const all = new Sweep(options, new TimeLimit(options.timeLimit));
  const { optimizer, workers, shard, traps } = options;
  const events = Executor.run({ setting, specs: [optimizer], workers, finished: finishedById(options) }, (executor) =>
    concat(
      all.explore(executor, traps.length > 1 ? RANDOM_SHARE : 1),
      shard
        ? executor.rest()
        : concat(
            defer(() => all.finish(executor)),
            defer(() => of({ type: 'result', outcome: summarise(all.outcomes()) } as const)),
          ),
    ),
  );
  return { events, soFar: () => (all.outcomes().length > 0 ? summarise(all.outcomes()) : undefined) };
}

/** The best placement of one number of traps. */
export const search = (
  setting: Setting,
  options: Omit<SweepOptions, 'traps'> & { readonly traps: number },
): Execution<SearchOutcome> => runSweep(setting, { ...options, traps: [options.traps] }, ([outcome]) => outcome);

/** The best placement of each of several numbers of traps, with one set-up and one set of workers. */
export const sweep = (setting: Setting, options: SweepOptions): Execution<SweepOutcome> =>
  runSweep(setting, options, gather);
