import { extname } from 'node:path';

export interface ThreadPool<Task, Result> {
  run(task: Task): Promise<Result>;
  /** Ends the threads at once, and rejects the tasks under way. */
  destroy(): Promise<void>;
}

export interface PoolOptions {
  readonly threads: number;
  readonly workerData: unknown;
  readonly concurrentTasksPerWorker?: number;
}

/** Starts a piscina pool on the module `name` beside the module at `beside`, whether built or run from source. */
export async function startPool<Task, Result>(
  name: string,
  beside: string,
  { threads, ...options }: PoolOptions,
): Promise<ThreadPool<Task, Result>> {
  const { Piscina } = await import('piscina');
  const extension = extname(new URL(beside).pathname);
  const pool = new Piscina<Task, Result>({
    ...options,
    filename: new URL(`./${name}${extension}`, beside).href,
    execArgv: extension === '.ts' ? ['--import', 'tsx'] : [],
    minThreads: threads,
    maxThreads: threads,
    recordTiming: false,
  });
  return {
    run: (task) => pool.run(task),
    destroy() {
      // A reply that is already on its way arrives as an error event, which would end the process if nobody listened.
      pool.on('error', () => {});
      return pool.destroy();
    },
  };
}
