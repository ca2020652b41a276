import type { Observable } from 'rxjs';
import { observe, type Pace } from '../../../optimizers/execution/observe.ts';
import type { Optimizer, Problem } from '../../../optimizers/optimizer.ts';
import { loadOptimizer } from '../../../optimizers/load.ts';
import type { JobEvent, JobOptions, OptimizerSpec, Setting, WorkRecord } from '../types.ts';
import { Crew } from './crew.ts';
import { openProblem, type ProblemData } from './problem.ts';

/** What every kind of job works with. */
export interface Session {
  readonly setting: Setting;
  readonly optimizers: readonly Optimizer[];
  readonly crew: Crew;
  readonly pace: Pace;
  /** Records from earlier sittings and from shards, by id. */
  readonly finished: ReadonlyMap<string, WorkRecord>;
  /** Announces a record, unless it is one of `finished`. */
  readonly keep: (record: WorkRecord) => void;
  readonly progress: (event: Omit<Extract<JobEvent<never>, { type: 'progress' }>, 'type'>) => void;
  readonly open: (count: number) => Promise<{ data: ProblemData; problem: Problem }>;
}

/** The events of a job. `work` returns the outcome, or nothing for a shard. */
export function runSession<Outcome>(
  setting: Setting,
  options: JobOptions,
  specs: readonly OptimizerSpec[],
  work: (session: Session) => Promise<Outcome | undefined>,
): Observable<JobEvent<Outcome>> {
  return observe(async (emit, pace, signal) => {
    const { domain, energy, radii } = setting;
    const optimizers = await Promise.all(specs.map(loadOptimizer));
    const finished = new Map(Array.from(options.finished ?? [], (record) => [record.id, record]));
    const crew = new Crew(domain, specs, optimizers, options.workers, pace, signal);
    const session: Session = {
      ...{ setting, optimizers, crew, pace, finished },
      keep: (record) => void (finished.has(record.id) || emit({ type: 'work', record })),
      progress: (event) => emit({ type: 'progress', ...event }),
      async open(count) {
        await pace();
        session.progress({ stage: 'model', traps: count, done: 0, total: 1 });
        const data = { model: await energy.surrogate(count), sites: energy.sites, count, radii };
        return { data, problem: await openProblem(data, domain) };
      },
    };
    const outcome = await work(session).finally(() => crew.close());
    if (outcome) emit({ type: 'result', outcome });
  });
}

/** How many of `total` pieces of work fall to a shard, and the index of its k-th. */
export function shareOf(
  { shard = { index: 1, count: 1 } }: JobOptions,
  total: number,
): { total: number; at: (k: number) => number } {
  return {
    total: Math.max(0, Math.ceil((total - shard.index + 1) / shard.count)),
    at: (k) => shard.index - 1 + k * shard.count,
  };
}
