import type { Domain } from '../../../core/geometry/body.ts';
import { shareBody } from '../../../core/geometry/domain.ts';
import { startPool, type ThreadPool } from '../../../core/parallel/threads.ts';
import type { ProblemData } from './problem.ts';
import type { Batch, Reply, WorkerSetup } from './worker.ts';

type Threads = ThreadPool<Batch, Reply[] | 'send-data'>;

/** The worker threads of one job. They start on demand, and serve every number of sites. */
export class Pool {
  /** A worker has answered, so a batch will not wait for a thread to start. */
  ready = false;
  private readonly wanted = new Int32Array(new SharedArrayBuffer(4));
  private started?: Promise<Threads>;

  constructor(
    readonly threads: number,
    private readonly domain: Domain,
    private readonly optimizers: readonly string[],
  ) {}

  /** Cancels every batch that is out, and returns the number for the next ones. */
  nextStream(): number {
    return Atomics.add(this.wanted, 0, 1) + 1;
  }

  async start(): Promise<void> {
    const workerData: WorkerSetup = { body: shareBody(this.domain), optimizers: this.optimizers, wanted: this.wanted };
    this.started ??= startPool('worker', import.meta.url, {
      threads: this.threads,
      workerData,
      concurrentTasksPerWorker: 2,
    });
    if (!this.ready) await this.run({ stream: 0, count: 0, tasks: [], deadline: Infinity });
    this.ready = true;
  }

  async run(batch: Batch, data?: ProblemData): Promise<Reply[]> {
    const threads = (await this.started) as Threads;
    const replies = await threads.run(batch);
    return replies === 'send-data' ? ((await threads.run({ ...batch, data })) as Reply[]) : replies;
  }

  async close(): Promise<void> {
    this.nextStream();
    const { started } = this;
    this.started = undefined;
    await (await started)?.destroy();
  }
}
