import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '../errors.ts';
import { blameUserModule } from '../modules.ts';
import { addressSpace } from './address-space.ts';

export interface ThreadPool<Input, Output> {
  run(input: Input): Promise<Output>;
  /** Ends the threads at once, and rejects the calls under way. */
  destroy(): Promise<void>;
}

export interface PoolOptions {
  readonly threads: number;
  readonly workerData: unknown;
  readonly concurrentTasksPerWorker?: number;
}

/** Why a thread ended, in the user's terms if the user can mend it. */
function explain(error: unknown): unknown {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY' || code === 'ERR_WORKER_INIT_FAILED') {
    return new InputError(`The system could not supply a worker: ${(error as Error).message}. Lower --workers.`);
  }
  return blameUserModule(error) ?? error;
}

/** For a run from source. In a worker, tsx by itself serves only require(). */
function typeScriptHooks(): string {
  const api = JSON.stringify(
    new URL('./index.mjs', pathToFileURL(createRequire(import.meta.url).resolve('tsx/esm/api'))),
  );
  return `data:text/javascript,${encodeURIComponent(`import { register } from ${api}; register();`)}`;
}

/** Starts a piscina pool on the module `name` beside the module at `beside`, whether built or run from source. */
export async function startPool<Input, Output>(
  name: string,
  beside: string,
  { threads, ...options }: PoolOptions,
): Promise<ThreadPool<Input, Output>> {
  const { Piscina } = await import('piscina');
  const extension = extname(new URL(beside).pathname);
  const fromSource = extension === '.ts';
  const { codeMegabytes, workerHeap } = addressSpace();
  const pool = new Piscina<Input, Output>({
    ...options,
    filename: fileURLToPath(new URL(fromSource ? './entry.cts' : './entry.cjs', import.meta.url)),
    execArgv: fromSource ? ['--import', 'tsx', '--import', typeScriptHooks()] : [],
    env: {
      ...process.env,
      NARROWCAP_WORKER_MODULE: new URL(`./${name}${extension}`, beside).href,
      NARROWCAP_WORKER_HEAP: String(workerHeap),
    },
    resourceLimits: { codeRangeSizeMb: codeMegabytes },
    minThreads: threads,
    maxThreads: threads,
    recordTiming: false,
  });

  // A thread that dies between calls, or a reply that crosses the pool's end, is an error event. Unheard, it would end
  // the process.
  let failure: { cause: unknown } | undefined;
  pool.on('error', (cause) => (failure ??= { cause }));
  return {
    async run(input) {
      try {
        if (failure) throw failure.cause;
        return await pool.run(input);
      } catch (error) {
        throw explain(failure ? failure.cause : error);
      }
    },
    destroy: () => pool.destroy(),
  };
}
