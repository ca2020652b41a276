import { setImmediate } from 'node:timers/promises';
import { sharedFloats, sharedIntegers } from '../parallel/shared.ts';
import type { Resources } from '../resources.ts';
import { allot, workspaceBeside } from '../parallel/allotment.ts';
import { startPool, type ThreadPool } from '../parallel/threads.ts';
import { Arena, heap } from './heap.ts';
import { FINISHED, type CallBatch, TAKEN, takeCall } from './calls.ts';
import { SCRATCH_BYTES, type TaskKernel } from './kernels.ts';
import type { KernelWorkerData } from './kernel-worker.ts';

/** The kernels are bound by memory traffic well before this many threads. */
const MAX_THREADS = 16;
/** Seconds of work, in all, that pay for starting the workers; and seconds of one batch that pay for a message. */
const [WORTH_STARTING, WORTH_SHARING] = [0.15, 5e-4];
/** How often the calling thread lets signals and timers in: while it computes, and while it waits for the others. */
const [YIELD_MILLISECONDS, WAIT_MILLISECONDS] = [3, 20];

/** The calling thread and a piscina pool, running kernels side by side on the shared heap. */
export class KernelPool {
  private readonly others: number;
  private readonly signal?: AbortSignal;
  private readonly arena = new Arena();
  private readonly liftLimit: () => void;
  private threads?: Promise<ThreadPool<CallBatch, void>>;
  private seconds = 0;

  constructor({ workers = allot().workers, maxMemory = Infinity, signal }: Resources = {}) {
    this.others = Math.min(workers, MAX_THREADS) - 1;
    this.signal = signal;
    this.liftLimit = heap().limit(maxMemory + workspaceBeside(maxMemory) + this.others * SCRATCH_BYTES);
  }

  /** @param seconds A rough cost on one core, which decides only whether workers join in. */
  async run(kernel: TaskKernel, calls: readonly (readonly number[])[], seconds: number): Promise<void> {
    this.signal?.throwIfAborted();
    if (calls.length === 0) return;
    const table = sharedFloats(calls.length * calls[0].length);
    calls.forEach((call, index) => table.set(call, index * call.length));
    const batch: CallBatch = { kernel, count: calls.length, table, counters: sharedIntegers(2) };
    let failure: unknown;
    this.seconds += seconds;
    if (this.others > 0 && this.seconds > WORTH_STARTING && seconds > WORTH_SHARING && batch.count > 1) {
      const threads = await (this.threads ??= this.start());
      for (let i = 0; i < Math.min(this.others, batch.count - 1); i++)
        threads.run(batch).catch((error) => (failure = error));
    }
    let last = performance.now();
    while (!this.signal?.aborted && takeCall(batch, heap().kernels, heap().scratch)) {
      if (performance.now() - last < YIELD_MILLISECONDS) continue;
      await setImmediate();
      last = performance.now();
    }
    // Even after an abort the calls under way must end, because the caller is about to release their memory.
    const taken = Math.min(batch.count, Atomics.exchange(batch.counters, TAKEN, batch.count));
    for (let done; (done = Atomics.load(batch.counters, FINISHED)) < taken && failure === undefined;) {
      if (Atomics.wait(batch.counters, FINISHED, done, WAIT_MILLISECONDS) === 'timed-out') await setImmediate();
    }
    if (failure !== undefined) throw failure;
    if (seconds > WORTH_SHARING) await setImmediate();
    this.signal?.throwIfAborted();
  }

  async close(): Promise<void> {
    this.liftLimit();
    const threads = await this.threads;
    this.threads = undefined;
    await threads?.destroy();
    this.arena.release();
  }

  private start(): Promise<ThreadPool<CallBatch, void>> {
    const { module, memory } = heap();
    const scratches = Array.from({ length: this.others }, () => this.arena.floats(SCRATCH_BYTES / 8).byteOffset);
    const workerData: KernelWorkerData = { module, memory, started: sharedIntegers(1), scratches };
    return startPool('kernel-worker', import.meta.url, { threads: this.others, workerData });
  }
}

/** Cuts [0, count) into consecutive ranges of at most `size`. */
export function ranges(count: number, size: number): [number, number][] {
  const step = Math.max(1, Math.floor(size));
  return Array.from({ length: Math.ceil(count / step) }, (_, i) => [i * step, Math.min(count, (i + 1) * step)]);
}
