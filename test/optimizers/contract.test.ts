import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { toPoints } from '../../core/geometry/vector.ts';
import { costOf, Halt, meter, noCounts } from '../../optimizers/execution/meter.ts';
import { builtInOptimizer } from '../../optimizers/index.ts';
import { BASELINES, OPTIMIZERS } from '../../optimizers/names.ts';
import { loadOptimizer } from '../../optimizers/load.ts';
import { runStart } from '../../optimizers/multistart/start.ts';
import { ball, captureInBall, coulomb, eventsOf, problemOf, startOf } from './problems.ts';

const [unit, tiny] = [ball(), ball(25e-9)];
const onWall = { sites: 'surface', clearance: 0 };
/** The octahedron's Σ 1/r. */
const THOMSON_6 = 6 * Math.SQRT2 + 1.5;

// Capture optima: multistart on the closed form by an independent code.
const CASES = [
  ['traps in a ball', problemOf(unit, captureInBall(), 4), -0.8145925625],
  ['traps in a ball of 25 nm', problemOf(tiny, captureInBall(25e-9), 4), -0.8145925625 / 25e-9],
  ['one trap', problemOf(unit, captureInBall(), 1), -0.45 / Math.PI],
  ['charges on the wall', problemOf(unit, coulomb, 6, onWall), THOMSON_6],
  [
    'charges on the wall, with no Hessian',
    problemOf(tiny, { evaluate: coulomb.evaluate }, 6, onWall),
    THOMSON_6 / 25e-9,
  ],
  ['charges that press against the wall', problemOf(unit, coulomb, 6, { wallRepels: false, clearance: 0 }), THOMSON_6],
];

const EXAMPLE = 'docs/examples/annealing.js';

describe.each([...OPTIMIZERS, ...BASELINES, EXAMPLE])('%s', async (name) => {
  const optimizer = await loadOptimizer(name);

  test.each(CASES)('and the polish find the optimum of %s', async (_, problem, optimum) => {
    const spec = { id: 'start', labels: [1], optimizer: 0, budget: 5000 };
    const { minima, counts, polish } = await runStart(spec, problem, optimizer, { pace: () => undefined });
    expect(Math.abs(minima[0].energy / optimum - 1)).toBeLessThan(1e-8);
    expect(costOf(counts, problem.count)).toBeLessThanOrEqual(5000);
    // The project's own methods get there themselves, the swarm with fewer digits.
    if (OPTIMIZERS.includes(name))
      expect(polish.gain / Math.abs(optimum)).toBeLessThan(name === 'particle-swarm' ? 1e-3 : 1e-8);
  });

  test.each([CASES[0], CASES[3]])('reports feasible placements with their true energies: %s', async (_, problem) => {
    const events = await eventsOf(optimizer, problem, startOf(problem, 2));
    expect(events.pop()).toEqual({ type: 'stop', stopReason: expect.stringMatching(/^[a-z-]+$/) });
    expect(events.at(-1).energy).toBeLessThan(events[0].energy);
    for (const { x, energy } of events.filter((_, k) => k % 7 === 0)) {
      expect(problem.objective.evaluate(x)).toBeCloseTo(energy, 10);
      for (const site of toPoints(x)) {
        if (problem.sites === 'surface') expect(Math.hypot(...site)).toBeCloseTo(1, 10);
        else expect(Math.hypot(...site)).toBeLessThan(1);
      }
    }
  });

  test('repeats itself for one seed, and not for another', async () => {
    const problem = CASES[0][1];
    const last = async (seed) => (await eventsOf(optimizer, problem, startOf(problem, seed))).slice(-2);
    const first = await last(3);
    expect(await last(3)).toEqual(first);
    expect(await last(4)).not.toEqual(first);
  });

  test('is ended by its budget', async () => {
    const [counts, problem] = [noCounts(), CASES[0][1]];
    const objective = meter(problem.objective, 4, counts, { budget: 10 });
    await expect(eventsOf(optimizer, { ...problem, objective }, startOf(problem, 5))).rejects.toBeInstanceOf(Halt);
    expect(costOf(counts, 4)).toBeGreaterThanOrEqual(9);
    expect(costOf(counts, 4)).toBeLessThanOrEqual(10);
  });
});

test.each([...OPTIMIZERS, EXAMPLE])('%s stops when unsubscribed', async (name) => {
  const optimizer = builtInOptimizer(name) ?? (await loadOptimizer(name));
  const counts = noCounts();
  const problem = problemOf(unit, meter(captureInBall(), 50, counts), 50);
  let finished = false;
  const subscription = optimizer.run(problem, startOf(problem, 1)).subscribe({ complete: () => (finished = true) });
  await sleep(1);
  subscription.unsubscribe();
  const { values } = counts;
  await sleep(50);
  expect(finished).toBe(false);
  expect(counts.values).toBeLessThanOrEqual(values + 1);
});
