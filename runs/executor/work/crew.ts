import { availableParallelism } from 'node:os';
import { InputError } from '../../../core/errors.ts';
import type { Domain } from '../../../core/geometry/body.ts';
import type { Pace } from '../../../optimizers/execution/observe.ts';
import { OPTIMIZERS } from '../../../optimizers/names.ts';
import type { Optimizer, Problem } from '../../../optimizers/optimizer.ts';
import { isUserModel } from '../../../objectives/plugins/energy.ts';
import type { OptimizerSpec } from '../types.ts';
import { attempt, type Attempt, type Task, type Watch } from '../../../optimizers/multistart/start.ts';
import { Pool } from './pool.ts';
import type { ProblemData } from './problem.ts';
import type { Reply } from './worker.ts';

export interface Plan {
  readonly data: ProblemData;
  readonly problem: Problem;
  /** The number of tasks; Infinity if the reader decides when to stop. */
  readonly total: number;
  readonly task: (index: number) => Task;
  /** The record of a task that was finished before. */
  readonly recall: (id: string) => Attempt | undefined;
  /** As `Date.now` counts. After it only `needed` tasks are run, and those under way return what they have. */
  readonly deadline: number;
  readonly onBest?: Watch['onBest'];
}

/** The main thread works alone for this long, so that a small search never pays for starting threads. */
const SOLO_MILLISECONDS = 60;
const BATCH_SECONDS = 0.02;

/** Shares tasks between the main thread and a pool, and gives back their records in the order of the plan. */
export class Crew {
  private pool?: Pool;
  private timer?: NodeJS.Timeout;
  private failure?: unknown;
  private wake = (): void => {};

  constructor(
    private readonly domain: Domain,
    private readonly specs: readonly OptimizerSpec[],
    private readonly optimizers: readonly Optimizer[],
    private readonly workers = availableParallelism(),
    private readonly pace: Pace,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', () => {
      this.wake();
      void this.close();
    });
  }

  /** Yields undefined for a task that the deadline left out. Leaving the loop cancels the work that ran ahead. */
  async *run(plan: Plan): AsyncGenerator<Attempt | undefined> {
    const { data, deadline } = plan;
    const names = this.specs.filter((spec) => typeof spec === 'string');
    const portable = names.length === this.specs.length && !(isUserModel(data.model) && data.model.definition);
    // Other people's loops may never yield, and only a worker can be stopped in the middle of one.
    const mainWorks = !portable || names.every((name) => OPTIMIZERS.some((own) => own === name));
    const threads = portable ? this.workers - Number(mainWorks) : 0;
    if (threads > 0) this.pool ??= new Pool(threads, this.domain, names);
    const { pool } = this;
    const stream = pool?.nextStream() ?? 0;
    const cancel = new AbortController();
    const halt = (): string | undefined => {
      if (cancel.signal.aborted) return 'cancelled';
      return deadline < Infinity && Date.now() >= deadline ? 'time-limit' : undefined;
    };

    const replies = new Map<number, Reply>();
    let [issued, read, batchesOut, mainBusy, taskSeconds] = [0, 0, 0, false, Infinity];
    const take = (most: number): Map<number, Task> => {
      const tasks = new Map<number, Task>();
      while (tasks.size < most && issued < Math.min(plan.total, read + 256 * this.workers)) {
        const task = plan.task(issued);
        const record = plan.recall(task.id);
        if (record || (halt() && !task.needed)) replies.set(issued, { record });
        else tasks.set(issued, task);
        issued++;
        if (replies.has(read)) break;
      }
      return tasks;
    };
    const deliver = (index: number, reply: Reply): void => {
      replies.set(index, reply);
      const seconds = reply.record?.seconds;
      if (seconds !== undefined) taskSeconds = taskSeconds === Infinity ? seconds : 0.8 * taskSeconds + 0.2 * seconds;
      this.wake();
    };
    const feedMain = (): void => {
      for (const [index, task] of take(1)) {
        mainBusy = true;
        const watch = { halt, pace: this.pace, signal: cancel.signal, onBest: plan.onBest };
        void attempt(task, plan.problem, this.optimizers[task.optimizer], watch)
          .then(
            (record) => ({ record }),
            (error: Error) => ({ error }),
          )
          .then((reply) => ((mainBusy = false), deliver(index, reply)));
      }
    };
    const feedPool = (pool: Pool): void => {
      while ((pool.ready || !mainWorks) && batchesOut < threads * (taskSeconds < 0.1 ? 2 : 1)) {
        const fairShare = (plan.total - issued) / (4 * this.workers);
        const tasks = take(Math.max(1, Math.floor(Math.min(64, fairShare, BATCH_SECONDS / taskSeconds))));
        if (tasks.size === 0) return;
        batchesOut++;
        const batch = { stream, count: data.count, tasks: [...tasks.values()], deadline };
        this.guard(
          pool.start().then(async () => {
            const answers = await pool.run(batch, data);
            batchesOut--;
            [...tasks.keys()].forEach((index, k) => deliver(index, answers[k]));
          }),
        );
      }
    };

    try {
      while (read < plan.total) {
        this.signal.throwIfAborted();
        if (this.failure) throw this.failure;
        if (!replies.has(read) && mainWorks && !mainBusy) feedMain();
        if (!replies.has(read) && pool) {
          feedPool(pool);
          if (mainBusy) this.timer ??= setTimeout(() => this.guard(pool.start()), SOLO_MILLISECONDS);
        }
        const reply = replies.get(read);
        if (!reply) {
          await new Promise<void>((wake) => (this.wake = wake));
          continue;
        }
        if (reply.error) throw reply.badInput ? new InputError(reply.error.message) : reply.error;
        replies.delete(read++);
        yield reply.record;
        await this.pace();
      }
    } finally {
      cancel.abort();
      pool?.nextStream();
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.pool?.close();
  }

  private guard(work: Promise<void>): void {
    void work.catch((error: unknown) => (this.failure ??= error)).then(() => this.wake());
  }
}
