import { expect, test } from 'vitest';
import { distance } from '../../../core/geometry/vector.ts';
import { OPTIMIZERS } from '../../../optimizers/names.ts';
import { compare, InputError, optimize, study } from '../../../runs/index.ts';
import { captureInBall } from '../problems.ts';

const quiet = { domain: 'sphere', workers: 1, cache: false, starts: 2 };
const verified = { converged: true, isLocalMinimum: true };
const closest = (points) => Math.min(...points.flatMap((a, j) => points.slice(0, j).map((b) => distance(a, b))));
/** Draws every site toward one point. */
const pullTo = (to, sites = 'volume') => ({
  sites,
  energy: (points) => points.reduce((sum, point) => sum + distance(point, to) ** 2, 0),
  gradient: (points) => points.map((point) => point.map((value, a) => 2 * (value - to[a]))),
});

/** The least value of a function of one variable, by golden sections. */
function least(f, low, high) {
  for (let k = 0; k < 80; k++) {
    const [a, b] = [0.382, 0.618].map((share) => low + share * (high - low));
    [low, high] = f(a) < f(b) ? [low, b] : [a, high];
  }
  return f(low);
}

test.each([...OPTIMIZERS, 'docs/examples/annealing.js'])(
  '%s finds optima on constraints exactly',
  async (optimizer) => {
    // Three traps press on the plane z = 0.3, in a triangle.
    const ring = (r) =>
      [0, 1, 2].flatMap((k) => [r * Math.cos((2 * Math.PI * k) / 3), r * Math.sin((2 * Math.PI * k) / 3), 0.3]);
    const held = await optimize({ ...quiet, traps: 3, within: 'z > 0.3', optimizer });
    expect(held).toMatchObject(verified);
    expect(held.energy).toBeCloseTo(
      least((r) => captureInBall().evaluate(ring(r)), 0.1, 0.9),
      10,
    );
    expect(held.activeConstraints.map(({ kind, sites }) => `${kind} ${sites}`)).toEqual([
      'within 1',
      'within 2',
      'within 3',
    ]);
    for (const [, , z] of held.points) expect(z).toBeGreaterThanOrEqual(0.3);

    // Four that must keep 1.2 apart form a tetrahedron of that edge.
    const apart = await optimize({ ...quiet, traps: 4, minDistance: 1.2, optimizer });
    const corners = [1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1].map((sign) => (sign * 1.2) / Math.sqrt(8));
    expect(apart).toMatchObject(verified);
    expect(apart.energy).toBeCloseTo(captureInBall().evaluate(corners), 9);
    expect(closest(apart.points)).toBeGreaterThanOrEqual(1.2);
    expect(apart.activeConstraints).toHaveLength(6);
  },
);

test('a multiplier is the slope of the optimum in the constraint', async () => {
  const at = (height) => optimize({ ...quiet, traps: 3, within: `z > ${height}` });
  const [low, middle, high] = [await at(0.2999), await at(0.3), await at(0.3001)];
  const sum = middle.activeConstraints.reduce((total, { multiplier }) => total + multiplier, 0);
  expect(sum).toBeCloseTo((high.energy - low.energy) / 2e-4, 5);
});

test.each([
  ['a cylinder', 'sphere', 'x^2 + y^2 < 0.04', [0.5, 0, 0.1], [0.2, 0, 0.1]],
  ['an edge', 'sphere', 'x < 0.1 and y < 0.2', [0.5, 0.5, 0.1], [0.1, 0.2, 0.1]],
  ['the vertex of an octahedron', 'sphere', 'abs(x) + abs(y) + abs(z) < 0.3', [0.8, 0.1, 0.05], [0.3, 0, 0]],
  ['the nearer of two pieces', 'sphere', 'z > 0.5 or z < -0.5', [0, 0.1, -0.1], [0, 0.1, -0.5]],
  ['the outside of a ball', 'sphere', 'not x^2 + y^2 + z^2 < 0.25', [0.06, 0, 0.08], [0.3, 0, 0.4]],
  ['the rim of a cap', 'sphere', 'z > 0.6', [2, 0, 0], [0.8, 0, 0.6]],
  ['the corner of a box', 'box:1,2,3', 'z < 2', [-1, 3, 4], [0, 2, 2]],
  ['a plane in a ball of 25 nm', 'sphere:25e-9', 'z > 1e-8', [5e-9, 0, 0], [5e-9, 0, 1e-8]],
])('a site is drawn to the nearest point of %s', async (_, domain, within, to, nearest) => {
  const result = await optimize({ ...quiet, domain, traps: 1, within, objective: pullTo(to), starts: 6 });
  expect(result).toMatchObject(verified);
  expect(distance(result.points[0], nearest)).toBeLessThan(1e-7 * Math.hypot(...nearest));
});

test('windows keep to a named part or a condition, and say where they are', async () => {
  const shell = { ...quiet, domain: 'shell:0.5', traps: 1, objective: pullTo([0, 0, 2], 'surface') };
  const pore = await optimize({ ...shell, within: 'obstacles' });
  expect(distance(pore.points[0], [0, 0, 0.5])).toBeLessThan(1e-7);
  expect(pore).toMatchObject({ ...verified, parts: [['obstacles', 'all']] });

  // Two windows on a cap go to opposite points of its rim.
  const pair = await optimize({ ...quiet, traps: 2, objective: 'escape', radius: 0.02, within: 'z > 0.6' });
  expect(pair).toMatchObject(verified);
  expect(closest(pair.points)).toBeCloseTo(1.6, 9);
});

test('fixed sites come first, stay put, and leave only the rotations that keep them', async () => {
  const fixed = [[0, 0, 0.4]];
  const result = await optimize({ ...quiet, traps: 1, fixed, radius: [0.01, 0.01] });
  expect(result.points[0]).toEqual(fixed[0]);
  expect(result.energy).toBeCloseTo(
    least((z) => captureInBall().evaluate([0, 0, 0.4, 0, 0, z]), -0.9, 0),
    10,
  );
  expect(result.shares).toHaveLength(2);
  const three = await optimize({ ...quiet, traps: 3, fixed, starts: 6, optimizer: 'multistart-newton' });
  expect(three).toMatchObject({ ...verified, hits: 6 });
});

test('mirror images are one minimum only if the constraints have that mirror', async () => {
  const minima = async (within) =>
    (await optimize({ ...quiet, traps: 1, within, starts: 16, optimizer: 'multistart-newton' })).minima.length;
  expect(await minima('z > 0.3 or z < -0.3')).toBe(1);
  expect(await minima('z > 0.3 or z < -0.31')).toBe(2);
});

test('crowded sites meet every constraint', async () => {
  const crowd = await optimize({ ...quiet, traps: 13, minDistance: 0.9, starts: 1 });
  expect(crowd).toMatchObject(verified);
  expect(closest(crowd.points)).toBeGreaterThanOrEqual(0.9);
  const balls = await optimize({ ...quiet, traps: 8, radius: 0.37, starts: 1 });
  expect(balls).toMatchObject(verified);
  expect(closest(balls.points)).toBeGreaterThanOrEqual(0.74);
  for (const point of balls.points) expect(Math.hypot(...point)).toBeLessThanOrEqual(0.63);
});

test('study and compare obey constraints, and random sampling gets no credit for the polish', async () => {
  const within = 'z > 0.3';
  const { results } = await study({ ...quiet, traps: '2..3', within });
  const optimizers = ['multistart-newton', 'random'];
  const race = await compare({ ...quiet, starts: undefined, traps: 3, within, optimizers, seeds: 2, budget: 200 });
  for (const [, , z] of [...results[0].points, ...race.points]) expect(z).toBeGreaterThanOrEqual(0.3);
  expect(race.energy).toBeCloseTo(results[1].energy, 9);
  expect(race.optimizers.map(({ unaidedSuccessRate }) => unaidedSuccessRate)).toEqual([1, 0]);
  expect(race.optimizers[1]).toMatchObject({ baseline: true, successRate: 1 });
});

test.each([
  [{ within: 'z > 2' }, /is empty/],
  [{ within: 'nucleus' }, /no part called "nucleus"/],
  [{ within: 'outer' }, /suits windows/],
  [{ minDistance: 2.5 }, /--min-distance 2.5/],
  [{ fixed: [[0, 0, 2]] }, /outside the body/],
  [{ fixed: [[0, 0, 0.95]], radius: 0.1 }, /overlaps the wall/],
  [{ from: [0, 0, 2], radius: 0.1 }, /outside/],
  [{ minimize: 'time' }, /--radius/],
  [{ minimize: 'time', radius: 0.1, from: [0, 0, 0.25], within: 'z > 0.3' }, /least time from there is 0/],
])('%j is refused before any work', async (options, message) => {
  const stages = [];
  const onEvent = (event) => event.type === 'progress' && stages.push(event.stage);
  const error = await optimize({ ...quiet, domain: 'ellipsoid:1,1,1', traps: 3, ...options, onEvent }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(stages).toEqual([]);
});

test('the default warns where the least time lies elsewhere, and only there', async () => {
  const options = { ...quiet, traps: 2, radius: 0.05, starts: 4 };
  const named = ({ warnings }) => warnings.some((warning) => warning.includes('--minimize time'));
  expect(named(await optimize(options))).toBe(false);
  const released = { ...options, from: [0, 0, -0.8], within: 'z > -0.6' };
  const [byEnergy, byTime] = [await optimize(released), await optimize({ ...released, minimize: 'time' })];
  expect(byTime.meanTimeFrom).toBeLessThan(0.99 * byEnergy.meanTimeFrom);
  expect([named(byEnergy), named(byTime)]).toEqual([true, false]);
});
