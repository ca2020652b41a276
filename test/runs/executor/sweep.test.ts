import { existsSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { flatten } from '../../../core/geometry/vector.ts';
import { search, sweep } from '../../../runs/executor/search.ts';
import { captureInBall } from '../../optimizers/problems.ts';
import { finish, settingOf, shape, timeless, writeModule } from './settings.ts';

const sphere = shape('sphere');
const defaults = { seed: 1, workers: 1, optimizer: 'basin-hopping' };
const placementOf = async (setting, options) =>
  (await finish(search(setting, { ...defaults, ...options }))).outcome.placement;

// The optima in this file come from a multistart search on an independent code (fundamental solutions).
test('the stopping rule finds the optimum of 20 traps in a ball, and says how often', async () => {
  const placement = await placementOf(await settingOf(sphere), { traps: 20 });
  expect(placement).toMatchObject({
    converged: true,
    isLocalMinimum: true,
    coplanar: false,
    stopReason: 'best-repeated',
  });
  expect(placement.energy).toBeCloseTo(-7.4853060954, 8);
  expect(captureInBall().evaluate(flatten(placement.points))).toBeCloseTo(placement.energy, 11);
  expect(placement.hits).toBeGreaterThanOrEqual(6);
  expect(placement.hits).toBeLessThanOrEqual(placement.starts);
});

test('minima that differ by symmetry or labels are merged, and distinct ones kept', async () => {
  const options = { traps: 6, starts: 40, optimizer: 'multistart-newton' };
  const { minima } = await placementOf(await settingOf(shape('ellipsoid')), options);
  expect(minima[0].energy).toBeCloseTo(-1.4675397693, 8);
  expect(minima[0].coplanar).toBe(true);
  expect(minima.filter(({ energy }) => Math.abs(energy + 1.44946137) < 1e-7)).toMatchObject([{ coplanar: false }]);
  expect(minima.reduce((sum, { hits }) => sum + hits, 0)).toBe(40);
});

test('a coplanar start that is a saddle is left, and a single sighting is owned up to', async () => {
  const start = [0, 1, 2, 3].map((k) => [0.5 * Math.cos((k * Math.PI) / 2), 0.5 * Math.sin((k * Math.PI) / 2), 0]);
  const setting = await settingOf(sphere);
  const { outcome } = await finish(
    search(setting, { ...defaults, optimizer: 'interior-point', traps: 4, starts: 1, start }),
  );
  expect(outcome.placement.energy).toBeCloseTo(-0.8145925625, 9);
  expect(outcome.warnings).toEqual([expect.stringContaining('seen only once')]);
});

test('unequal radii: hopping with swaps finds what many descents do', async () => {
  const setting = await settingOf(sphere, 'capture', [0.03, 0.02, 0.02, 0.01, 0.01, 0.01, 0.01]);
  const hopped = await placementOf(setting, { traps: 7 });
  const descended = await placementOf(setting, { traps: 7, optimizer: 'multistart-newton', starts: 100 });
  expect(hopped.energy).toBeCloseTo(descended.energy, 8);
  const weights = setting.radii.map((radius) => (radius * 7) / 0.11);
  expect(captureInBall(1, weights).evaluate(flatten(hopped.points))).toBeCloseTo(hopped.energy, 10);
});

test('workers, shards and resumption all give the unbroken result, bit for bit', async () => {
  const setting = await settingOf(sphere);
  const options = { ...defaults, traps: [13, 14, 18] };
  const whole = await finish(sweep(setting, options));
  const expected = timeless(whole.outcome);
  expect(whole.records.filter(({ id }) => id.startsWith('neighbour/14/'))).toHaveLength(4);
  expect(timeless((await finish(sweep(setting, { ...options, workers: 2 }))).outcome)).toBe(expected);

  const kept = whole.records.length - 12;
  const resumed = await finish(sweep(setting, { ...options, finished: whole.records.slice(0, kept).reverse() }));
  expect(timeless(resumed.outcome)).toBe(expected);
  expect(timeless(resumed.records)).toBe(timeless(whole.records.slice(kept)));

  const parts = await Promise.all(
    [1, 2, 3].map((index) => finish(sweep(setting, { ...options, shard: { index, count: 3 } }))),
  );
  expect(parts.map(({ outcome }) => outcome)).toEqual([undefined, undefined, undefined]);
  const finished = parts.flatMap(({ records }) => records);
  expect(new Set(finished.map(({ id }) => id)).size).toBe(finished.length);
  const merged = await finish(sweep(setting, { ...options, finished }));
  expect(timeless(merged.outcome)).toBe(expected);
  expect(merged.records.filter(({ id }) => id.startsWith('start/'))).toEqual([]);
});

test('a surrogate that is worse than it claims is reported, and the figures still come from the full model', async () => {
  const [setting, larger] = [await settingOf(sphere), await settingOf(shape('sphere', 1.05))];
  const { energy } = setting;
  const misled = {
    sites: energy.sites,
    checkCount: () => {},
    fullModel: (x) => energy.fullModel(x),
    score: (x) => energy.score(x),
    surrogate: async (count) => ({ ...(await larger.energy.surrogate(count)), accuracy: 1e-4 }),
  };
  const { outcome } = await finish(search({ ...setting, energy: misled }, { ...defaults, traps: 4 }));
  expect(outcome.placement.energy).toBeCloseTo(-0.8145925625, 9);
  expect(outcome.warnings).toEqual([expect.stringContaining('surrogate is off by')]);
});

test('counted work ends a search whose best is never repeated', async () => {
  const setting = await settingOf(sphere);
  const counts = { values: 1e9, gradients: 0, hessians: 0 };
  const [record] = (await finish(search(setting, { ...defaults, traps: 4, starts: 1 }))).records;
  const placement = await placementOf(setting, { traps: 4, finished: [{ ...record, counts }] });
  expect(placement).toMatchObject({ stopReason: 'work-limit', starts: 1, converged: true });
});

test('traps that would overlap come to rest against each other', async () => {
  const { points, activeConstraints, isLocalMinimum } = await placementOf(await settingOf(sphere, 'capture', [0.48]), {
    traps: 2,
  });
  expect(points.map((point) => Math.hypot(...point))).toEqual([expect.closeTo(0.48, 9), expect.closeTo(0.48, 9)]);
  expect(activeConstraints).toMatchObject([{ kind: 'overlap', sites: [1, 2] }]);
  expect(isLocalMinimum).toBe(true);
});

test('a time limit that has already passed still gives a converged minimum', async () => {
  const placement = await placementOf(await settingOf(sphere), { traps: 70, timeLimit: 0 });
  expect(placement).toMatchObject({ starts: 1, stopReason: 'time-limit', converged: true, isLocalMinimum: true });
});

test('an interrupted search has a best so far, which does not claim to be converged', async () => {
  const job = search(await settingOf(sphere), { ...defaults, traps: 300 });
  expect(job.soFar()).toBeUndefined();
  const subscription = job.events.subscribe();
  await vi.waitFor(() => expect(job.soFar()).toBeDefined(), 60_000);
  subscription.unsubscribe();
  const { placement } = job.soFar();
  expect(placement).toMatchObject({ converged: false, stopReason: 'interrupted' });
  expect(captureInBall().evaluate(flatten(placement.points))).toBeCloseTo(placement.energy, 7);
});

test('unsubscribing stops a worker, even in a loop that never yields', async () => {
  const optimizer = writeModule(
    'endless.mjs',
    `import { appendFileSync } from 'node:fs';
     export default { run() { for (;;) appendFileSync(new URL('pulse', import.meta.url), '.'); } };`,
  );
  const pulse = optimizer.replace('endless.mjs', 'pulse');
  const subscription = search(await settingOf(sphere), { ...defaults, traps: 2, optimizer }).events.subscribe();
  await vi.waitFor(() => expect(existsSync(pulse)).toBe(true), 60_000);
  subscription.unsubscribe();
  await vi.waitFor(async () => {
    const { size } = statSync(pulse);
    await sleep(300);
    expect(statSync(pulse).size).toBe(size);
  }, 20_000);
});
