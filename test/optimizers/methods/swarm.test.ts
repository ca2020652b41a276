import { expect, test } from 'vitest';
import { toPoints } from '../../../core/geometry/vector.ts';
import { matchSites, renumber } from '../../../optimizers/methods/swarm/matching.ts';
import { particleSwarm } from '../../../optimizers/methods/swarm/particle-swarm.ts';
import { runStart } from '../../../optimizers/multistart/start.ts';
import { defaultBudget } from '../../../runs/executor/compare.ts';
import { ball, captureInBall, problemOf } from '../problems.ts';

const race = (problem, seed) => {
  const budget = defaultBudget(problem.count, ['particle-swarm']);
  const spec = { id: 'race', labels: [seed], optimizer: 0, budget, race: true, starts: 1 };
  return runStart(spec, problem, particleSwarm, { pace: () => undefined });
};

test('the swarm matches sites by least squares, and only those of equal radius', () => {
  const line = (...xs) => Float64Array.from(xs.flatMap((x) => [x, 0, 0]));
  const [x, target] = [line(1, 0, 5), line(5.1, 2, 0.9)];
  expect(matchSites(x, target, [[0], [1, 2]])).toEqual([0, 2, 1]);
  // Both of the first two sites are nearest to 0.9, so a greedy match would go wrong.
  renumber(matchSites(x, target, [[0, 1, 2]]), target);
  expect(target).toEqual(line(2, 0.9, 5.1));
});

test.each([1, 2])('one swarm reaches the optimum of nine traps on values alone (seed %i)', async (seed) => {
  const { minima, counts, arrival } = await race(problemOf(ball(), captureInBall(), 9), seed);
  expect(minima[0].energy).toBeCloseTo(-2.5201299666, 8);
  expect(counts).toMatchObject({ gradients: 0, hessians: 0 });
  expect(arrival).toBeDefined();
});

test('it asks only for placements that meet the constraints, and reaches a minimum that presses on them', async () => {
  const { evaluate } = captureInBall();
  let lowest = Infinity;
  const watched = (x, gradient) => {
    lowest = Math.min(lowest, ...toPoints(x).map(([, , z]) => z));
    return evaluate(x, gradient);
  };
  const { arrival } = await race(problemOf(ball(), { evaluate: watched }, 4, { within: 'z > 0.3' }), 1);
  expect(lowest).toBeGreaterThanOrEqual(0.3);
  expect(lowest).toBeCloseTo(0.3, 9);
  expect(arrival).toBeDefined();
});

test('only a race with a swarm in it has the larger budget', () => {
  expect(defaultBudget(9, ['multistart-newton'])).toBe(11_000);
  expect(defaultBudget(9, ['multistart-newton', 'particle-swarm'])).toBe(24_300);
});
