import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { firstValueFrom, lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { energy, green, inspect, Interrupted, observe, optimize, report, resume } from '../../../runs/index.ts';
import { essence, loggedWork, readJson, scratch, until } from '../command.ts';

const small = { domain: 'sphere', traps: 4, starts: 6, workers: 1, cache: false };

test("the manual's example finds the best seven traps in the ellipsoid", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', 'docs/examples/library.ts'], {
    env: { ...process.env, NARROWCAP_CACHE_DIR: scratch() },
  });
  const [, p, time] = /p = (\S+), not coplanar\nmean capture time (\S+)/.exec(stdout)!.map(Number);
  // From an independent solver, by the method of fundamental solutions.
  expect(Math.abs(p + 1.807440284508365)).toBeLessThan(2e-8);
  // The two-term expansion V/D·[1/(4πaN) + p/N²].
  expect(time).toBeCloseTo(((2 * Math.PI) / 3) * (1 / (4 * Math.PI * 0.07) + p / 49), 2);
});

test('a call writes a folder only when asked, and saves what it returns', async () => {
  const bare = await optimize(small);
  expect(bare.directory).toBeUndefined();
  const out = join(scratch(), 'new', 'run');
  const saved = await optimize({ ...small, out });
  expect(essence(saved)).toEqual(essence(bare));
  expect(readJson(out, 'result.json')).toEqual(JSON.parse(JSON.stringify(saved)));
  expect(saved).toMatchObject({ formatVersion: 1, seed: 1, directory: out, inputs: { traps: 4, tolerance: 1e-8 } });
  await expect(optimize({ ...small, out })).rejects.toThrow(/never overwritten/);
});

test('a domain may be a definition', async () => {
  const { volume, genus, cost } = await inspect({ domain: { kind: 'radial', radius: () => 2 } });
  expect(volume).toBeCloseTo((32 * Math.PI) / 3, 9);
  expect(genus).toBe(0);
  expect(cost.bytes).toBeGreaterThan(0);
});

test('green gives G at its targets, and saves its answer on request', async () => {
  const out = scratch();
  const result = await green({ domain: 'sphere', source: [0, 0, 0], targets: [[0.5, 0, 0]], out, cache: false });
  expect(result.regular).toBeCloseTo(-9 / (20 * Math.PI), 13);
  expect(result.targets[0].value).toBeCloseTo((2 + 0.125 - 1.8) / (4 * Math.PI), 13);
  expect(readJson(out, 'result.json').regular).toBe(result.regular);
});

test('onSurface moves the source to the wall', async () => {
  const result = await green({ domain: 'sphere', source: [0, 0, 0.9], onSurface: true, cache: false });
  expect(result).toMatchObject({
    source: [0, 0, 1].map((x) => expect.closeTo(x, 12)),
    inputs: { source: [0, 0, 0.9] },
  });
  expect(result.meanCurvature).toBeCloseTo(-1, 10);
  expect(result.regular).toBeCloseTo(Math.LN2 / (4 * Math.PI) - 9 / (20 * Math.PI), 12);
});

test('a set-up is stored once, changes no result, and is rebuilt when damaged', async () => {
  const cache = scratch();
  const options = { domain: 'box:1,2,3', points: [[0.5, 0.8, 1]], tolerance: 1e-4, workers: 1 } as const;
  const fresh = essence(await energy({ ...options, cache: false }));
  expect(essence(await energy({ ...options, cache }))).toEqual(fresh);
  const paths = readdirSync(cache).map((name) => join(cache, name));
  expect(paths.length).toBeGreaterThan(0);
  const [inode, bytes] = [statSync(paths[0]).ino, readFileSync(paths[0])];
  expect(essence(await energy({ ...options, cache }))).toEqual(fresh);
  expect(statSync(paths[0]).ino).toBe(inode);
  writeFileSync(paths[0], Buffer.from(bytes).fill(0x3f, bytes.length >> 1, (bytes.length >> 1) + 64));
  expect(essence(await energy({ ...options, cache }))).toEqual(fresh);
  expect(readFileSync(paths[0]).equals(bytes)).toBe(true);
});

test('an observed search streams its progress and ends with its result', async () => {
  const events = await lastValueFrom(observe(optimize, small).pipe(toArray()));
  const done = events.flatMap((event) => (event.type === 'progress' && event.stage === 'search' ? [event.done] : []));
  expect(done.filter((count) => count > 0)).toEqual([1, 2, 3, 4, 5, 6]);
  expect(events.at(-1)).toMatchObject({ type: 'result', result: { converged: true } });
  await expect(firstValueFrom(observe(optimize, { ...small, traps: 0 }))).rejects.toThrow(/traps must be/);
});

test('unsubscribing stops an endless search, saves the best so far and frees the folder', async () => {
  const out = scratch();
  const subscription = observe(optimize, { ...small, starts: 1e7, out }).subscribe();
  await until(() => loggedWork(out).length > 2);
  subscription.unsubscribe();
  await until(() => !readdirSync(out).some((name) => name.startsWith('.lock')));
  expect(readJson(out, 'result.json')).toMatchObject({ status: 'interrupted', converged: false });
});

test('a run that was given an object is resumed with that object', async () => {
  const out = scratch();
  const objective = { name: 'bowl', energy: (points) => points.flat().reduce((sum, x) => sum + (x - 0.1) ** 2, 1) };
  const options = { ...small, traps: 1, objective, optimizer: 'multistart-newton' };
  const stop = new AbortController();
  const onEvent = (event) => event.stage === 'search' && event.done === 2 && stop.abort();
  const error = await optimize({ ...options, out, signal: stop.signal, onEvent }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Interrupted);
  expect(error).toMatchObject({ directory: out, result: { status: 'interrupted', starts: 2 } });
  await expect(resume(out, { cache: false })).rejects.toThrow(/"bowl" as an object.*`objective`/);
  expect(essence(await resume(out, { objective, cache: false }))).toEqual(essence(await optimize(options)));
  expect((await report(out)).files).toContain(join(out, 'report.html'));
});

test("a plug-in's failure names it and keeps the log, while a refusal leaves no folder", async () => {
  const cwd = scratch({ 'broken.mjs': 'export default { run() { throw new Error("oops"); } };' });
  const failed = optimize({ ...small, optimizer: join(cwd, 'broken.mjs'), out: join(cwd, 'failed') });
  await expect(failed).rejects.toThrow(/broken\.mjs.*oops/);
  expect(readFileSync(join(cwd, 'failed', 'events.jsonl'), 'utf8')).toMatch(/"status":"failed".*oops/);
  const refused = optimize({ ...small, domain: 'ellipsoid', maxMemory: 1e-4, out: join(cwd, 'refused') });
  await expect(refused).rejects.toThrow(/memory/);
  expect(existsSync(join(cwd, 'refused'))).toBe(false);
});

test.each([1, 2])('every start streams a configuration before the search ends, on %i workers', async (workers) => {
  const events = [];
  const options = { domain: 'sphere', traps: 6, starts: 30, fixed: [[0, 0, 0.1]], optimizer: 'multistart-newton' };
  const result = await optimize({ ...options, workers, onEvent: (event) => events.push(event) });
  const configurations = events.filter(({ type }) => type === 'configuration');
  expect(new Set(configurations.map(({ start }) => start))).toEqual(new Set(Array(30).keys()));
  expect(events.indexOf(configurations[0])).toBeLessThan(events.findIndex(({ done }) => done === 2));
  const best = configurations.reduce((a, b) => (b.energy < a.energy ? b : a));
  expect(best).toMatchObject({ traps: 6, energy: expect.closeTo(result.energy, 7) });
  expect((await energy({ domain: 'sphere', points: best.points })).energy).toBeCloseTo(best.energy, 11);
});
