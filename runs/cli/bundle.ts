import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

/** The command and its worker as the build joined them: one function, in one file. */
const ADDRESS = new URL('bundle/command.js', import.meta.url);
/** V8 checks only its own version, which builds of Node with different patches can share. */
export const BYTECODE = new URL(`command-${process.version}-${process.platform}-${process.arch}.bin`, ADDRESS);

interface Entries {
  main(): Promise<unknown>;
  worker(): Promise<{ default: unknown }>;
}

/** Loads the bundle, from the bytecode that the build saved if this Node can use it. That spares a short run a seventh of its time. */
export function openBundle(): Entries & { readonly script: Script } {
  const script = new Script(readFileSync(ADDRESS, 'utf8'), {
    filename: fileURLToPath(ADDRESS),
    cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
  });
  const define = script.runInThisContext() as (require: NodeJS.Require, address: string) => Entries;
  const { main, worker } = define(createRequire(ADDRESS), ADDRESS.href);
  return { main, worker, script };
}
