import { createHash } from 'node:crypto';
import { rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Plan } from '../commands/running/plan.ts';
import type { Work } from '../commands/running/work.ts';
import type { Context } from '../commands/context.ts';
import { makeDirectory } from './disk.ts';
import { tryLock, type Lock } from './lock.ts';

const POLL_MS = 250;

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
export async function setUpOnce(context: Context, { request, domain }: Plan, work: Pick<Work, 'setUp'>): Promise<void> {
  if (context.cache === undefined) return;
  const problem = JSON.stringify([domain.volume, domain.area, request.inputs.tolerance]);
  const directory = join(context.cache, `building-${createHash('sha256').update(problem).digest('hex').slice(0, 16)}`);
  let turn = await claim(directory);
  const waited = turn === 'busy';
  if (waited) context.emit({ type: 'step', step: "waiting for another shard's set-up" });
  while (turn === 'busy') {
    await sleep(POLL_MS, undefined, { signal: context.resources.signal });
    turn = await claim(directory);
  }
  try {
    if (!waited) await work.setUp();
  } finally {
    if (turn) release(directory, turn);
  }
}
