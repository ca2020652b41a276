import { afterAll, describe, expect, it } from 'vitest';
import { flatten, toPoints } from '../../../core/geometry/vector.ts';
import { BallPart } from '../../../core/green/ball.ts';
import { WallValues } from '../../../core/green/bulk/wall-values.ts';
import { ChargeSolver } from '../../../core/green/charges/solver.ts';
import { steklovLength } from '../../../core/green/charges/steklov.ts';
import { Solver } from '../../../core/solver/solver.ts';
import { createEnergy } from '../../../objectives/index.ts';
import { memoryStore } from '../../memory-store.ts';
import { mapped, shape } from '../../shapes.ts';
import { shellRegular } from './series.ts';

const opened = [];
afterAll(() => Promise.all(opened.map((held) => held.close())));

function chargesFor(domain, tolerance, resources = {}) {
  opened.push(new Solver(domain, 'interior', tolerance, { workers: 1, ...resources }));
  return new ChargeSolver(opened.at(-1));
}

async function modelOf(domain, tolerance, depth, resources = {}) {
  const charges = chargesFor(domain, tolerance, resources);
  return charges.open((await charges.levels(depth))[0]);
}

const gap = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
const weighted = ({ potential }) => weights.reduce((sum, weight, j) => sum + weight * potential[j], 0);

const x = flatten([
  [0.6, 0.2, -0.25],
  [-0.4, 0.3, 0.4],
  [0.1, -0.6, 0.15],
]);
const weights = Float64Array.of(0.7, 1.4, 0.9);
/** A unit ball that hides its symmetry and its centre. */
const shift = [0.3, -0.2, 0.1];
const ball = mapped(shape('sphere'), (point) => point.map((value, c) => value + shift[c]));
const inBall = x.map((value, i) => value + shift[i % 3]);
const ellipsoid = shape('ellipsoid');
const deep = x.map((value) => 0.6 * value);

describe('against the closed form of a ball', () => {
  const exact = new BallPart(1, 3);

  it.each([1e-3, 1e-6])('the error is within an estimate that meets %s', async (tolerance) => {
    const { values, error } = await modelOf(ball, tolerance, 0.3);
    const field = await values.field(inBall, weights);
    const estimate = error(field.residual, toPoints(inBall), weights);
    expect(Math.abs(weighted(field) - weighted(exact.field(x, weights)))).toBeLessThan(estimate / 2);
    expect(estimate).toBeLessThan(3 * tolerance);
  });

  it('so are the pairs and every derivative, and the rough Hessian is within √tolerance', async () => {
    const { values } = await modelOf(ball, 1e-6, 0.3);
    const [field, pairs] = [await values.field(inBall, weights), await values.pairs(inBall)];
    expect(gap(field.gradient, exact.field(x, weights).gradient)).toBeLessThan(1e-6);
    expect(gap(pairs.matrix, exact.pairs(x).matrix)).toBeLessThan(2e-7);
    expect(gap(pairs.slopes(), exact.pairs(x).slopes())).toBeLessThan(1e-6);
    const { local, mixed } = exact.curvature(x, weights);
    expect(gap(field.local, local)).toBeLessThan(1e-5);
    expect(gap(await values.mixed(inBall), mixed)).toBeLessThan(1e-5);
    expect(gap(await values.roughMixed(inBall), mixed)).toBeLessThan(1e-3);
  });

  it("Steklov's length is the radius", async () => {
    const { values } = await modelOf(ball, 1e-3, 0.3);
    expect(await steklovLength(values.collocation.system, ball)).toBeCloseTo(1, 1);
  });
});

it('agrees with the series of a shell, whose obstacle holds charges too', async () => {
  const { values, error } = await modelOf(shape('shell', 0.3), 1e-8, 0.3);
  const point = [0.5, 0.3, 0.29];
  const { potential, residual } = await values.field(Float64Array.from(point), Float64Array.of(1));
  expect(Math.abs(potential[0] - shellRegular(0.3, Math.hypot(...point)))).toBeLessThan(
    error(residual, [point], Float64Array.of(1)),
  );
  expect(error(residual, [point], Float64Array.of(1))).toBeLessThan(1e-8);
});

it.each([
  ['mirrors', ellipsoid],
  ['a rotation and mirrors', shape('ellipsoid', 1, 1, 0.8)],
])('agrees with the patches under %s', async (_, domain) => {
  const { values, error } = await modelOf(domain, 1e-6, 0.3);
  const solver = opened.at(-1);
  const field = await values.field(deep, weights);
  const patches = new WallValues(await solver.system(solver.resolutions.at([], 10)), domain, 'interior');
  const estimate = error(field.residual, toPoints(deep), weights);
  expect(Math.abs(weighted(field) - weighted(await patches.field(deep, weights)))).toBeLessThan(estimate / 2);
});

it('gives the same bits with more threads, with no room for its kernels, and from the store', async () => {
  const store = memoryStore();
  const fieldWith = async (resources) => {
    const { values } = await modelOf(ball, 1e-6, 0.3, resources);
    return {
      field: [await values.field(inBall, weights), (await values.pairs(inBall)).matrix],
      kept: values.collocation.system.chunks.every(({ kept }) => kept),
    };
  };
  const [first, second] = [await fieldWith({ store }), await fieldWith({ store, workers: 2, maxMemory: 1.4e8 })];
  expect([first.kept, second.kept, store.reads]).toEqual([true, false, 1]);
  expect(second.field).toEqual(first.field);
});

describe('leaves to the patches', () => {
  it.each([
    ['a source near the wall', ellipsoid, 0.01, {}],
    ['a wall that is not analytic', shape('capsule', 0.5, 2), 0.25, {}],
    ['what does not fit in memory', ball, 0.3, { maxMemory: 3e7 }],
  ])('%s', async (_, domain, depth, resources) => {
    expect(await chargesFor(domain, 1e-8, resources).levels(depth)).toEqual([]);
  });
});

it('a score does not depend on those before it, and times meet the tolerance', async () => {
  const options = { tolerance: 1e-6, workers: 1, radii: [0.02, 0.01, 0.03], from: [0.1, 0.2, 0], minimize: 'time' };
  const steps = [];
  const onProgress = (step) => steps.push(step);
  const [fresh, used] = [0, 1].map(() => createEnergy('capture', ellipsoid, { ...options, onProgress }));
  const tight = createEnergy('capture', ellipsoid, { ...options, tolerance: 1e-9 });
  opened.push(fresh, used, tight);
  const score = await fresh.score(deep);
  expect(steps.every((step) => step.endsWith('charges'))).toBe(true);
  await used.score(flatten([[0, 0, 0.62], ...toPoints(deep).slice(1)]));
  expect(await used.score(deep)).toEqual(score);
  const { minimised } = await tight.score(deep);
  expect(Math.abs(score.minimised.value - minimised.value)).toBeLessThan(score.minimised.errorEstimate);
  expect(score.toleranceMet).toBe(true);
});
