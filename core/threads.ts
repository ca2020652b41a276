import { extname } from 'node:path';

/** Piscina options for the worker module `name` beside the module at `beside`, whether built or run from source. */
export function workerOptions(name: string, beside: string): { filename: string; execArgv: string[] } {
  const extension = extname(new URL(beside).pathname);
  return {
    filename: new URL(`./${name}${extension}`, beside).href,
    execArgv: extension === '.ts' ? ['--import', 'tsx'] : [],
  };
}
