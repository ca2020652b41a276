import { randomUUID } from 'node:crypto';
import { BroadcastChannel } from 'node:worker_threads';
import type { Domain } from '../../../core/geometry/body.ts';
import { shareBody } from '../../../core/geometry/domain.ts';
import { workersHolding } from '../../../core/parallel/allotment.ts';
import { startPool, type ThreadPool } from '../../../core/parallel/threads.ts';
import type { Resources } from '../../../core/resources.ts';
import { DENSE_SITES } from '../../../optimizers/local/minimise.ts';
import type { Found } from '../../../optimizers/multistart/start.ts';
import { OPTIMIZERS } from '../../../optimizers/names.ts';
import type { OptimizerSpec } from '../../../optimizers/optimizer.ts';
import type { Start } from '../operators/starts.ts';
import type { ProblemData } from '../problem.ts';
import type { Batch, Reply, Step, WorkerSetup } from './protocol.ts';

/**
 * The calling thread works alone for about as long as a thread takes to load and compile its code. A shorter search
 * would end before the threads had repaid that, and a longer one loses less than it.
 */
const SOLO_MILLISECONDS = 600;

/** A start holds a Hessian, its factor and, with fixed sites, the Hessian of all. The surrogate is shared. */
const HESSIANS = 3;

/** How many workers, the calling thread included, have the memory to search for up to so many sites. */
export const searchWorkers = (resources: Resources, sites: number): number =>
  workersHolding(HESSIANS * 8 * (3 * Math.min(sites, DENSE_SITES)) ** 2, resources);

type Threads = ThreadPool<Batch, Reply[] | 'send-data'>;

/** The starts of one problem on their way to the workers. */
export interface Stream {
  run(starts: readonly Start[]): Promise<Reply[]>;
  /** Cancels every batch that is out. */
  close(): void;
}

/** The worker threads of one body. They start on demand, and serve every number of sites. */
export class Workers {
  private readonly names: readonly string[];
  private readonly wanted = new Int32Array(new SharedArrayBuffer(4));
  private threads = 0;
  private started?: Promise<Threads>;
  private channel?: BroadcastChannel;
  private timer?: NodeJS.Timeout;
  private ready = false;
  private waiting?: { onReady: () => void; onError: (error: unknown) => void };
  private onStep?: (step: Step) => void;

  /** @param count Threads, the calling one included. */
  constructor(
    readonly count: number,
    private readonly domain: Domain,
    private readonly specs: readonly OptimizerSpec[],
  ) {
    this.names = specs.filter((spec) => typeof spec === 'string');
  }

  /** Who runs the starts of a problem. */
  lanesFor({ surrogate }: ProblemData): { threads: number; mainWorks: boolean } {
    const portable = this.names.length === this.specs.length && surrogate.portable;
    // Other people's loops may never yield, and only a worker can be stopped in the middle of one.
    const mainWorks = !portable || this.names.every((name) => OPTIMIZERS.some((own) => own === name));
    this.threads = portable ? this.count - Number(mainWorks) : 0;
    return { threads: this.threads, mainWorks };
  }

  /** Whether a batch would run without waiting for a thread to start. If not, the threads are started soon. */
  isReady(onReady: () => void, onError: (error: unknown) => void): boolean {
    if (this.ready) return true;
    this.waiting = { onReady, onError };
    this.timer ??= setTimeout(() => {
      this.start()
        .then((threads) => threads.run({ stream: 0, count: 0, starts: [] }))
        .then(
          () => ((this.ready = true), this.waiting?.onReady()),
          (error: unknown) => this.waiting?.onError(error),
        );
    }, SOLO_MILLISECONDS);
    return false;
  }

  openStream(data: ProblemData, onStep: (order: number, found: Found) => void): Stream {
    const stream = Atomics.add(this.wanted, 0, 1) + 1;
    this.onStep = (step) => step.stream === stream && onStep(step.order, step.found);
    return {
      run: async (starts) => {
        const [threads, batch] = [await this.start(), { stream, count: data.count, starts }];
        const replies = await threads.run(batch);
        return replies === 'send-data' ? ((await threads.run({ ...batch, data })) as Reply[]) : replies;
      },
      close: () => void Atomics.compareExchange(this.wanted, 0, stream, stream + 1),
    };
  }

  async close(): Promise<void> {
    const { started } = this;
    Atomics.add(this.wanted, 0, 1);
    clearTimeout(this.timer);
    this.channel?.close();
    this.started = this.channel = this.timer = this.waiting = undefined;
    this.ready = false;
    await (await started?.catch(() => undefined))?.destroy();
  }

  private start(): Promise<Threads> {
    if (this.started) return this.started;
    const channel = randomUUID();
    this.channel = new BroadcastChannel(channel).unref();
    this.channel.onmessage = (message) => this.onStep?.((message as { data: Step }).data);
    const workerData: WorkerSetup = {
      body: shareBody(this.domain),
      optimizers: this.names,
      wanted: this.wanted,
      channel,
    };
    const options = { threads: this.threads, workerData, concurrentTasksPerWorker: 2 };
    return (this.started = startPool('worker', import.meta.url, options));
  }
}
