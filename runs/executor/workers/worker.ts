import { Console } from 'node:console';
import { BroadcastChannel } from 'node:worker_threads';
import { workerData } from 'piscina';
import { InputError } from '../../../core/errors.ts';
import { openBody } from '../../../core/geometry/domain.ts';
import { loadOptimizer } from '../../../optimizers/load.ts';
import { runStart } from '../../../optimizers/multistart/start.ts';
import type { Optimizer, Problem } from '../../../optimizers/optimizer.ts';
import { openProblem, type ProblemData } from '../problem.ts';
import { haltAt, throttled, type Batch, type Reply, type Step, type WorkerSetup } from './protocol.ts';

// What a user's module logs must not land in the JSON on standard output.
globalThis.console = new Console(process.stderr);

const setup = workerData as WorkerSetup;
const body = openBody(setup.body);
const channel = new BroadcastChannel(setup.channel).unref();
const optimizers = new Map<number, Optimizer>();
let problem: Problem | undefined;
let queue: Promise<unknown> = Promise.resolve();

async function work({ stream, count, starts, data }: Batch): Promise<Reply[] | 'send-data'> {
  if (starts.length > 0 && problem?.count !== count && !data) return 'send-data';
  const replies: Reply[] = [];
  for (const { spec, order, deadline, needed } of starts) {
    const halt = (): string | undefined => (Atomics.load(setup.wanted, 0) === stream ? haltAt(deadline) : 'cancelled');
    try {
      if (problem?.count !== count) problem = await openProblem(data as ProblemData, body);
      const optimizer = optimizers.get(spec.optimizer) ?? (await loadOptimizer(setup.optimizers[spec.optimizer]));
      optimizers.set(spec.optimizer, optimizer);
      const onBest = throttled((found) => channel.postMessage({ stream, order, found } satisfies Step));
      const skip = halt() === 'cancelled' || (halt() && !needed);
      replies.push(
        skip ? {} : { record: await runStart(spec, problem, optimizer, { halt, onBest, pace: () => undefined }) },
      );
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
