import { createHash } from 'node:crypto';
import { rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Resources } from '../../core/resources.ts';
import { makeDirectory } from './disk.ts';
import { tryLock, type Lock } from './lock.ts';

const POLL_MS = 250;

/** Enough to tell whether two shards need the same set-up. */
interface SharedProblem {
  readonly domain: { readonly volume: number; readonly area: number };
  readonly request: { readonly inputs: { readonly tolerance: number } };
}

/** Undefined if the cache folder cannot be written, or was just tidied by the shard that built the set-up. */
async function claim(directory: string): Promise<Lock | 'busy' | undefined> {
  try {
    makeDirectory(directory);
    const outcome = await tryLock(directory);
    return 'lock' in outcome ? outcome.lock : 'busy';
  } catch {
    return undefined;
  }
}

function release(directory: string, lock: Lock): void {
  lock.release();
  try {
    rmdirSync(directory);
  } catch {
    // Another shard has a claim there, and removes the folder in its turn.
  }
}

/**
 * Shards start together, so each would miss the cache and build the same set-up. Here the first builds and stores it
 * while the others wait. Only time depends on this: a shard that finds no entry builds its own.
 */
export async function setUpOnce(
  { cache, resources }: { readonly cache?: string; readonly resources: Resources },
  { request, domain }: SharedProblem,
  work: { setUp(): Promise<unknown> },
): Promise<void> {
  if (cache === undefined) return;
  const problem = JSON.stringify([domain.volume, domain.area, request.inputs.tolerance]);
  const directory = join(cache, `building-${createHash('sha256').update(problem).digest('hex').slice(0, 16)}`);
  let turn = await claim(directory);
  const waited = turn === 'busy';
  if (waited) resources.onProgress?.("waiting for another shard's set-up");
  while (turn === 'busy') {
    await sleep(POLL_MS, undefined, { signal: resources.signal });
    turn = await claim(directory);
  }
  try {
    if (!waited) await work.setUp();
  } finally {
    if (turn) release(directory, turn);
  }
}
