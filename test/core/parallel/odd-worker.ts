import { setTimeout as sleep } from 'node:timers/promises';
import { importUserModule } from '../../../core/modules.ts';

/** require() runs a module's body under its own frames, and import() does not. */
Error.stackTraceLimit = 100;
const loadedBy = new Error().stack;

export default async function work(path) {
  if (!path) return loadedBy;
  (await importUserModule(path))();
  await sleep(60_000);
}
