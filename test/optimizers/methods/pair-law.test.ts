import { describe, expect, test } from 'vitest';
import { createDomain } from '../../../core/geometry/domain.ts';
import { distance, toPoints } from '../../../core/geometry/vector.ts';
import { PairTable } from '../../../core/simd/pair-table.ts';
import { namedSurface } from '../../../geometries/shapes/index.ts';
import { meter, noCounts, spend } from '../../../optimizers/execution/meter.ts';
import { Landscape } from '../../../optimizers/local/landscape.ts';
import { Lbfgs } from '../../../optimizers/local/lbfgs.ts';
import { Point } from '../../../optimizers/local/point.ts';
import { basinHopping } from '../../../optimizers/methods/hopping/basin-hopping.ts';
import { reducedDescent } from '../../../optimizers/methods/hopping/descents.ts';
import { groupsOf, imageOf } from '../../../optimizers/methods/hopping/groups.ts';
import { jolt } from '../../../optimizers/methods/hopping/moves.ts';
import { Orbits } from '../../../optimizers/methods/hopping/orbits.ts';
import { learnPairLaw } from '../../../optimizers/methods/hopping/pair-law.ts';
import { cutPiece } from '../../../optimizers/methods/hopping/piece.ts';
import { runStart } from '../../../optimizers/multistart/start.ts';
import { ball, problemOf, startOf } from '../problems.ts';

const onWall = { sites: 'surface', clearance: 0, wallRepels: false };
const pace = () => undefined;

/** 7 + Σ φ(r) over pairs, in a field along z. */
const pairs = (phi, slope, field = 0) => ({
  evaluate(x, gradient = new Float64Array(x.length)) {
    let sum = 7;
    gradient.fill(0);
    for (let i = 0; i < x.length; i += 3) {
      sum += field * x[i + 2] ** 2;
      gradient[i + 2] += 2 * field * x[i + 2];
      for (let k = 0; k < i; k += 3) {
        const r = Math.sqrt((x[i] - x[k]) ** 2 + (x[i + 1] - x[k + 1]) ** 2 + (x[i + 2] - x[k + 2]) ** 2);
        sum += phi(r);
        for (let a = 0, pull = slope(r) / r; a < 3; a++) {
          gradient[i + a] += pull * (x[i + a] - x[k + a]);
          gradient[k + a] -= pull * (x[i + a] - x[k + a]);
        }
      }
    }
    return sum;
  },
});
const coulomb = (field = 0) =>
  pairs(
    (r) => 1 / r,
    (r) => -1 / r ** 2,
    field,
  );
const windows = pairs(
  (r) => 1 / r - Math.log(r) / 2 - Math.log(2 + r) / 2,
  (r) => -1 / r ** 2 - 0.5 / r - 0.5 / (2 + r),
);

async function survey(problem) {
  const { x, random } = startOf(problem, 1);
  const landscape = new Landscape(problem, problem.objective, pace);
  const minimum = await landscape.at(x);
  await new Lbfgs(landscape).descend(minimum, { tolerance: 1e-8 });
  const moved = minimum.x.slice();
  jolt(problem, moved, 0.1, random);
  return { landscape, minimum, random, law: learnPairLaw(problem, minimum, await landscape.at(moved)) };
}

const hasGroup = ({ maps }, x) =>
  toPoints(x).every((site, _, sites) =>
    maps.every((map) => sites.some((other) => distance(imageOf(map, [0, 0, 0], site), other) < 1e-7)),
  );

test('a table gives the sum over pairs and its gradient, for odd and even counts', () => {
  for (const count of [20, 21]) {
    const problem = problemOf(ball(), coulomb(), count, onWall);
    const table = new PairTable((s) => -0.5 * s ** -1.5, [1e-4, 4], count);
    const offsets = [1, 2].map((seed) => {
      const [{ x }, gradient] = [startOf(problem, seed), new Float64Array(3 * count)];
      toPoints(x).forEach((site, j) => table.place(j, site));
      table.pulls.fill(0);
      const offset = problem.objective.evaluate(x, gradient) - table.sum(count);
      gradient.forEach((slope, i) => expect(table.pulls[(i % 3) * table.stride + ~~(i / 3)]).toBeCloseTo(slope, 4));
      return offset;
    });
    expect(offsets[0]).toBeCloseTo(offsets[1], 6);
  }
});

describe.each([
  ['charges', 1, coulomb()],
  ['windows', 3, windows],
])('the law of %s', (_, radius, objective) => {
  test('leads a descent to a symmetric minimum of the objective, and is charged', async () => {
    const counts = noCounts();
    const problem = problemOf(ball(radius), meter(objective, 122, counts), 122, onWall);
    const { landscape, minimum, random, law } = await survey(problem);
    const groups = groupsOf(problem).filter(({ name }) => ['I', 'T', 'D5', 'S6', 'C3', 'C2'].includes(name));
    expect(groups).toHaveLength(6);
    for (const group of groups) {
      const point = new Point(problem);
      const orbits = Orbits.draw(problem, group, point.x, random, cutPiece(problem, group, minimum.x, random));
      expect(hasGroup(group, point.x)).toBe(true);
      const [before, spent] = [Math.hypot(...(await landscape.at(point.x)).gradient), counts.values];
      await reducedDescent({ problem, landscape }, orbits, law)(point, { tolerance: 1e-12 });
      if (group.maps.length < 4) expect(counts.values).toBeGreaterThan(spent + 1);
      const truth = await landscape.at(point.x);
      expect(hasGroup(group, point.x)).toBe(true);
      expect(point.energy / truth.energy).toBeCloseTo(1, 7);
      expect(Math.hypot(...truth.gradient)).toBeLessThan(1e-3 * before);
    }
  });
});

test.each([
  ['a weak field', ball(), coulomb(0.01), onWall],
  ['sites in the volume', ball(), coulomb(), {}],
  ['an ellipsoid', createDomain(namedSurface('ellipsoid', [1.3, 1, 0.7])), coulomb(), onWall],
  ['a shell', createDomain(namedSurface('shell', [0.5])), coulomb(), onWall],
  ['two radii', ball(), coulomb(), { ...onWall, radii: Array.from({ length: 102 }, (_, j) => 1 + (j % 2)) }],
])('no law is taken with %s', async (_, body, objective, overrides) => {
  expect((await survey(problemOf(body, objective, 102, overrides))).law).toBeUndefined();
});

test('a start on a law spares the objective, and reports only its own values', async () => {
  const calls = noCounts();
  const problem = problemOf(ball(), meter(coulomb(), 103, calls), 103, onWall);
  const start = { id: 'start', labels: [1], optimizer: 0, budget: 3000 };
  const { minima } = await runStart(start, problem, basinHopping, { pace });
  expect(calls.values + calls.gradients).toBeLessThan(start.budget / 2);
  // The best known value of the Thomson problem for 103 charges.
  expect(minima[0].energy).toBeCloseTo(7 + 4727.836616833, 5);
  for (const { x, energy } of minima) expect(coulomb().evaluate(Float64Array.from(x))).toBeCloseTo(energy, 10);
});

test('shares of an evaluation add up to the budget', () => {
  const counts = noCounts();
  const objective = meter(coulomb(), 10, counts, { budget: 4 });
  for (let k = 0; k < 11; k++) spend(objective, 1 / 4);
  expect(counts).toEqual({ values: 2, gradients: 2, hessians: 0 });
  expect(() => spend(objective, 1 / 4)).toThrow(/budget/);
});
