import { availableParallelism } from 'node:os';
import { defer, finalize, ignoreElements, map, mergeMap, pipe, switchMap } from 'rxjs';
import type { Observable, OperatorFunction } from 'rxjs';
import { observe, type Pace } from '../../optimizers/observe.ts';
import { loadOptimizer } from '../../optimizers/load.ts';
import type { Judge } from '../../optimizers/multistart/ranking.ts';
import type { Optimizer, OptimizerSpec, Problem } from '../../optimizers/optimizer.ts';
import type { LogRecord } from '../api/records.ts';
import type { Shard } from '../api/results.ts';
import { withBudget, type Budget, type Unbudgeted } from './operators/budget.ts';
import { inOrder } from './operators/order.ts';
import { resumed } from './operators/resume.ts';
import { inShard, onDemand, type StartEvent } from './operators/starts.ts';
import { onWorkers } from './workers/operator.ts';
import { pointsOf } from './outcome.ts';
import { describeProblem, openProblem, type OpenProblem } from './problem.ts';
import type { ExecutorEvent, ExecutorOptions, Setting } from './types.ts';
import { Workers } from './workers/pool.ts';

/** How far the starts may run ahead of the stopping rule, for each thread: enough for two full batches. */
const AHEAD = 128;

/** One list of starts on one problem. */
export interface Stage extends Budget {
  readonly opened: OpenProblem;
  /** Infinity if a stopping rule decides. */
  readonly total: number;
  readonly shard?: Shard;
  readonly start: (index: number) => Unbudgeted['spec'];
}

export type Finished = ReadonlyMap<string, LogRecord>;

export const finishedById = ({ finished = [] }: ExecutorOptions): Finished =>
  new Map(Array.from(finished, (record) => [record.id, record]));

/** Runs starts and polishes on one body, for every command that searches. */
export class Executor {
  private readonly workers: Workers;

  private constructor(
    readonly setting: Setting,
    readonly optimizers: readonly Optimizer[],
    readonly finished: Finished,
    specs: readonly OptimizerSpec[],
    threads = availableParallelism(),
  ) {
    this.workers = new Workers(threads, setting.domain, specs);
  }

  /** The events of `work`, whose executor lasts as long as the subscription. */
  static run<Event>(
    {
      setting,
      specs,
      workers,
      finished,
    }: { setting: Setting; specs: readonly OptimizerSpec[]; workers?: number; finished: Finished },
    work: (executor: Executor) => Observable<Event>,
  ): Observable<Event> {
    return defer(() => Promise.all(specs.map(loadOptimizer))).pipe(
      switchMap((optimizers) => {
        const executor = new Executor(setting, optimizers, finished, specs, workers);
        return defer(() => work(executor)).pipe(finalize(() => void executor.workers.close()));
      }),
    );
  }

  /** Builds the surrogate for a number of free sites. */
  open(count: number, onOpen: (opened: OpenProblem) => void): Observable<ExecutorEvent> {
    return observe(async (emit, pace) => {
      await pace();
      emit({ type: 'progress', stage: 'model', traps: count, done: 0, total: 1 });
      const data = await describeProblem(this.setting, count);
      onOpen({ data, problem: await openProblem(data, this.setting.domain) });
    });
  }

  /** A stage's steps as they happen, and its ends in their order. */
  starts(stage: Stage): Observable<StartEvent> {
    const { opened, total, shard, start } = stage;
    return onDemand(
      AHEAD * this.workers.count,
      pipe(
        inShard(total, shard),
        map((numbered) => ({ ...numbered, spec: start(numbered.index) })),
        withBudget(stage),
        resumed(this.finished, onWorkers(this.workers, opened, this.optimizers)),
        inOrder(total === Infinity),
      ),
    );
  }

  /** Turns starts into what a subscriber sees: configurations, new records for the log, and progress after each end. */
  announced(
    problem: Problem,
    label: (index: number) => { start: number; optimizer?: string },
    progress: () => Pick<Extract<ExecutorEvent, { type: 'progress' }>, 'done' | 'total' | 'best' | 'hits'>,
  ): OperatorFunction<StartEvent, ExecutorEvent> {
    const traps = problem.count;
    return mergeMap((event): ExecutorEvent[] => {
      const record = event.type === 'end' ? event.record : undefined;
      if (event.type === 'end' && !record) return [];
      const found = event.type === 'step' ? event.found : record?.minima[0];
      const placement = found
        ? { energy: found.energy, points: pointsOf(this.setting, found.x) }
        : { energy: Infinity, points: [] };
      const configuration = { type: 'configuration', traps, ...label(event.start.index), ...placement } as const;
      if (!record) return [configuration];
      const news = this.finished.has(record.id) ? [] : [{ type: 'record', record } as const];
      return [...news, configuration, { type: 'progress', stage: 'search', traps, ...progress() }];
    });
  }

  /** Ends the workers, since the full model has threads of its own. */
  rest(): Observable<never> {
    return defer(() => this.workers.close()).pipe(ignoreElements());
  }

  /** Work on the full model. What it does through `judge.remember` goes to the log, under ids that begin with `prefix`. */
  polish(
    prefix: string,
    work: (judge: Judge, emit: (event: ExecutorEvent) => void) => Promise<void>,
  ): Observable<ExecutorEvent> {
    const { energy: model, tolerance, misfit } = this.setting;
    return observe((emit: (event: ExecutorEvent) => void, pace: Pace) =>
      work({ model, tolerance, misfit, pace, remember: remembering(this.finished, prefix, emit) }, emit),
    );
  }
}

export const remembering =
  (finished: Finished, prefix: string, emit: (event: ExecutorEvent) => void): Judge['remember'] =>
  async <Result extends object>(name: string, work: () => Promise<Result>) => {
    const id = prefix + name;
    if (finished.has(id)) return finished.get(id) as Result;
    const record = { id, ...(await work()) };
    emit({ type: 'record', record });
    return record;
  };
