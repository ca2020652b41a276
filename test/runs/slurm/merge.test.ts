import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { setUpOnce } from '../../../runs/store/shared-setup.ts';
import { openContext } from '../../../runs/commands/context.ts';
import * as library from '../../../runs/index.ts';
import { essence, loggedWork, scratch } from '../command.ts';

const { merge, report, resume, runShard } = library;
const quiet = { workers: 1, cache: false };
const problem = { command: 'optimize', domain: 'sphere', traps: 3, starts: 4 } as const;

async function shard(options, index: number, count: number) {
  return (await runShard({ ...quiet, ...options, shard: { index, count }, out: scratch() })).directory;
}

test.each([
  ['optimize', { traps: 10, starts: 7, seed: 5 }],
  ['optimize', { traps: 5, starts: 2 }],
  ['optimize', { traps: 6, optimizer: 'multistart-newton' }],
  ['study', { traps: '3..5', starts: 4 }],
  ['compare', { traps: 4, seeds: 3, budget: 300, optimizers: ['basin-hopping', 'particle-swarm'] }],
])('three shards of %s %j merge into the one-process result', async (command, given) => {
  const options = { ...quiet, domain: 'sphere', ...given };
  const shards = [];
  for (const index of [3, 1, 2]) shards.push(await shard({ command, ...options }, index, 3));
  const work = shards.flatMap(loggedWork);
  expect(new Set(work).size).toBe(work.length);

  const merged = await merge(shards, { ...quiet, out: scratch() });
  expect(essence(merged)).toEqual(essence(await library[command](options)));
  expect(loggedWork(merged.directory!).slice(0, work.length).sort()).toEqual(work.sort());
});

test.each([
  [{ seed: 2 }, 2, /seed is 1 in one and 2/],
  [{ domain: 'sphere:2' }, 2, /domain is/],
  [{ radius: 0.01 }, 2, /radius is not given in one/],
  [{ command: 'study' }, 2, /command is/],
  [{}, 3, /shard is/],
])('a shard with %j of %d parts belongs to another problem', async (change, count, message) => {
  const shards = [await shard(problem, 1, 2), await shard({ ...problem, ...change }, 2, count)];
  const out = scratch();
  await expect(merge(shards, { out })).rejects.toThrow(new RegExp(`different problems: ${message.source}`));
  expect(readdirSync(out)).toEqual([]);
});

test('files are compared by content, not by path', async () => {
  const bowl = (floor: number) =>
    join(
      scratch({ 'bowl.mjs': `export default { energy: ([[x, y, z]]) => ${floor} + x * x + y * y + z * z };` }),
      'bowl.mjs',
    );
  const part = (index: number, floor: number) => shard({ ...problem, traps: 1, objective: bowl(floor) }, index, 2);
  const first = await part(1, 1);
  await expect(merge([first, await part(2, 3)], { out: scratch() })).rejects.toThrow(/objective is "a file with/);
  expect((await merge([first, await part(2, 1)], { ...quiet, out: scratch() })).energy).toBeCloseTo(1, 10);
});

test('a missing, doubled or unfinished shard is named, and can be rerun alone', async () => {
  const [first, second] = [await shard(problem, 1, 2), await shard(problem, 2, 2)];
  const options = { ...quiet, out: scratch() };
  await expect(merge([first], options)).rejects.toThrow(/Shard 2\/2 is missing.*--shard 2\/2/);
  await expect(merge([first, first], options)).rejects.toThrow(/Shard 1\/2 is given twice/);
  await expect(report(first)).rejects.toThrow(/one shard.*merge/);
  for (const name of ['result.json', 'events.jsonl']) rmSync(join(second, name));
  await expect(merge([first, second], options)).rejects.toThrow(`Rerun it alone with: narrowcap resume ${second}`);
  expect(await resume(second, quiet)).toMatchObject({ command: 'shard', shard: { index: 2, count: 2 } });
  expect(await merge([first, second], options)).toMatchObject({ starts: 4, converged: true });
  await expect(merge([options.out], options)).rejects.toThrow(/whole run, not a shard/);
});

test('of shards that start together, one builds the set-up and the others wait for it', async () => {
  const cache = scratch();
  const run = { domain: { volume: 1, area: 6 }, request: { inputs: { tolerance: 1e-8 } } };
  let built = 0;
  const setUp = async () => void (await sleep(600), built++);
  const seen = await Promise.all(
    [1, 2, 3].map(async () => (await setUpOnce(openContext({ cache }), run as never, { setUp }), built)),
  );
  expect(seen).toEqual([1, 1, 1]);
  expect(readdirSync(cache)).toEqual([]);
});
