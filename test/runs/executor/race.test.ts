import { expect, test } from 'vitest';
import { costOf } from '../../../optimizers/execution/meter.ts';
import { race } from '../../../runs/executor/compare.ts';
import { wilson } from '../../../optimizers/multistart/statistics.ts';
import { finish, settingOf, shape, timeless } from './settings.ts';

const sphere = shape('sphere');
const options = { seed: 1, workers: 1, traps: 6, seeds: 3, budget: 1500 };

test("Wilson's bounds are the proportions from which the count lies 1.96 deviations", () => {
  for (const [successes, trials] of [
    [3, 10],
    [19, 20],
  ]) {
    const scores = wilson(successes, trials).map((p) => (successes - trials * p) / Math.sqrt(trials * p * (1 - p)));
    expect(scores).toEqual([expect.closeTo(1.96, 3), expect.closeTo(-1.96, 3)]);
  }
  expect(wilson(5, 5)).toEqual([expect.closeTo(5 / (5 + 1.96 ** 2), 4), 1]);
});

test('a race keeps to its budget, and gives an optimiser no credit for the polish', async () => {
  const idle = { name: 'idle', run: ({ objective }, { x }) => [{ type: 'step', x, energy: objective.evaluate(x) }] };
  const optimizers = ['multistart-newton', 'particle-swarm', 'baseline-gradient-descent', idle];
  const { outcome, records } = await finish(race(await settingOf(sphere), { ...options, optimizers }));
  expect(outcome.energy).toBeCloseTo(-1.4444111559, 9);
  const [newton, swarm, baseline, guesses] = outcome.optimizers;
  expect(newton).toMatchObject({ successRate: 1, unaidedSuccessRate: 1, baseline: false });
  expect(newton.medianPolishGain).toBeLessThan(1e-8);
  expect(newton.medianEvaluationCounts.hessians).toBeGreaterThan(0);
  expect(swarm.medianEvaluationCounts).toEqual({ values: 1500, gradients: 0, hessians: 0 });
  expect(baseline.baseline).toBe(true);
  expect(guesses).toMatchObject({ successRate: 1, unaidedSuccessRate: 0, medianEvaluationsToTarget: null });
  expect(guesses.medianPolishGain).toBeCloseTo(guesses.history.at(-1).energy - outcome.energy, 8);

  const heats = records.filter(({ id }) => id.startsWith('race/'));
  for (const { counts } of heats) expect(costOf(counts, 6)).toBeLessThanOrEqual(1500);
  // Every optimiser begins a seed from the same placement.
  const first = (id) => heats.find((heat) => heat.id === id).curve[0][1];
  expect(first('race/1/2')).toBe(first('race/0/2'));
  expect(first('race/1/2')).not.toBe(first('race/1/1'));
});

test('the shards of a race merge into the unbroken race', async () => {
  const setting = await settingOf(sphere);
  const both = { ...options, optimizers: ['basin-hopping', 'interior-point'] };
  const parts = await Promise.all(
    [1, 2].map((index) => finish(race(setting, { ...both, shard: { index, count: 2 } }))),
  );
  const merged = await finish(race(setting, { ...both, finished: parts.flatMap(({ records }) => records) }));
  expect(timeless(merged.outcome)).toBe(timeless((await finish(race(setting, both))).outcome));
  expect(merged.records.some(({ id }) => id.startsWith('race/'))).toBe(false);
});
