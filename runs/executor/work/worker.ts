import { Console } from 'node:console';
import { workerData } from 'piscina';
import { InputError } from '../../../core/errors.ts';
import { openBody, type BodyData } from '../../../core/geometry/domain.ts';
import type { Optimizer, Problem } from '../../../optimizers/optimizer.ts';
import { loadOptimizer } from '../../../optimizers/load.ts';
import { attempt, type Attempt, type Task } from '../../../optimizers/multistart/start.ts';
import { openProblem, type ProblemData } from './problem.ts';

export interface WorkerSetup {
  readonly body: BodyData;
  readonly optimizers: readonly string[];
  /** Holds the number of the stream that is wanted now. Batches of any other are dropped. */
  readonly wanted: Int32Array;
}

export interface Batch {
  readonly stream: number;
  readonly count: number;
  readonly tasks: readonly Task[];
  /** As `Date.now` counts. */
  readonly deadline: number;
  /** Sent only when the worker has asked for it, since a model can be megabytes. */
  readonly data?: ProblemData;
}

/** An error's class does not survive the journey between threads. `{}` is a task that the deadline left out. */
export interface Reply {
  readonly record?: Attempt;
  readonly error?: Error;
  readonly badInput?: boolean;
}

// What a user's module logs must not land in the JSON on standard output.
globalThis.console = new Console(process.stderr);

const setup = workerData as WorkerSetup;
const body = openBody(setup.body);
const optimizers = new Map<number, Optimizer>();
let problem: Problem | undefined;
let queue: Promise<unknown> = Promise.resolve();

async function work({ stream, count, tasks, deadline, data }: Batch): Promise<Reply[] | 'send-data'> {
  const halt = (): string | undefined => {
    if (Atomics.load(setup.wanted, 0) !== stream) return 'cancelled';
    return deadline < Infinity && Date.now() >= deadline ? 'time-limit' : undefined;
  };
  if (tasks.length > 0 && problem?.count !== count && !data) return 'send-data';
  const replies: Reply[] = [];
  for (const task of tasks) {
    try {
      if (problem?.count !== count) problem = await openProblem(data as ProblemData, body);
      const optimizer = optimizers.get(task.optimizer) ?? (await loadOptimizer(setup.optimizers[task.optimizer]));
      optimizers.set(task.optimizer, optimizer);
      const skip = halt() === 'cancelled' || (halt() && !task.needed);
      replies.push(skip ? {} : { record: await attempt(task, problem, optimizer, { halt, pace: () => undefined }) });
    } catch (error) {
      const { message, stack } = error as Error;
      replies.push({ error: Object.assign(new Error(message), { stack }), badInput: error instanceof InputError });
    }
  }
  return replies;
}

/** A worker holds a second batch so that it never waits for the main thread, but runs them one at a time. */
export default (batch: Batch): Promise<Reply[] | 'send-data'> =>
  (queue = queue.then(() => work(batch))) as ReturnType<typeof work>;
