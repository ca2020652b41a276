import { afterAll, describe, expect, it } from 'vitest';
import equalShares from '../../docs/examples/equal-shares.js';
import { InputError } from '../../core/errors.ts';
import { flatten, toPoints } from '../../core/geometry/vector.ts';
import { loadEnergy, openSurrogate } from '../../objectives/index.ts';
import { optimize } from '../../runs/index.ts';
import { shape } from '../shapes.ts';

const opened = [];
async function open(objective, body, options = {}) {
  const spec = typeof objective === 'function' ? { energy: objective } : objective;
  opened.push(await loadEnergy(spec, body, { tolerance: 1e-6, workers: 1, ...options }));
  return opened.at(-1);
}
afterAll(() => Promise.all(opened.map((energy) => energy.close())));

const [ball, solvedBall] = [shape('sphere'), shape('ellipsoid', 1, 1, 1)];
const x = flatten([[0.3, 0.1, -0.2], [-0.4, 0.3, 0.1], [0, -0.5, 0.15]]); // prettier-ignore
const near = (values, digits) => [...values].map((value) => expect.closeTo(value, digits));
const physics = {
  radii: [0.03, 0.06, 0.04],
  reactivities: [20, Infinity, 100],
  diffusivity: 2,
  from: [0.1, 0.3, -0.5],
};

const byPairs = (points, { green }) => points.flatMap((p) => points.map((q) => green(p, q))).reduce((a, b) => a + b);
const slope = (points, { capture }) => Math.hypot(...capture(points).gradient.flat());
/** Its second point depends on the solver's first answer. */
const chained = ([p], { green }) => green(p, [green(p, p), 0.2, 0.5]);

describe("a plug-in's calls", () => {
  it('give what the built-in objective gives', async () => {
    const built = await (await open('capture', ball, physics)).score(x);
    let seen;
    const spy = (points, { capture }) => (seen = capture(points)).energy;
    (await openSurrogate(await (await open(spy, ball, physics)).surrogate(3), ball)).evaluate(x);
    expect(seen.energy).toBeCloseTo(built.energy, 13);
    expect(seen.gradient.flat()).toEqual(near(built.gradient, 13));
    for (const [key, value] of Object.entries(built.physics))
      expect([seen[key]].flat()).toEqual(near([value].flat(), 12));
    const [sum, plain] = [await open(byPairs, ball), await open('capture', ball)];
    expect((await sum.score(x)).energy).toBeCloseTo((await plain.score(x)).energy, 13);
  });

  it.each([
    ['green', byPairs, {}],
    ['a time', (points, { capture }) => capture(points).meanTimeFrom, physics],
    ['the gradient', slope, {}],
    ['an answer as a point', chained, {}],
  ])('are solved for in a result, within its estimate: %s', async (_, energy, options) => {
    const exact = await (await open(energy, ball, options)).score(x);
    const solved = await (await open(energy, solvedBall, { ...options, tolerance: 1e-8 })).score(x);
    expect(solved.toleranceMet).toBe(true);
    expect(Math.abs(solved.energy - exact.energy)).toBeLessThanOrEqual(solved.errorEstimate);
    expect([...solved.gradient]).toEqual(near(exact.gradient, 7));
  });

  it('are on the surrogate in a search, which knows its error and its rotations', async () => {
    const model = await (await open(byPairs, solvedBall)).surrogate(3);
    const exact = (await (await open('capture', ball)).score(x)).energy;
    const error = Math.abs(
      (await openSurrogate({ ...model, green: structuredClone(model.green) }, solvedBall)).evaluate(x) - exact,
    );
    expect(error).toBeGreaterThan(1e-13);
    expect(error).toBeLessThan(model.accuracy * Math.abs(exact));
    expect(model.rotationAxes).toHaveLength(3);
    const pinned = await open(([p], { green }) => green(p, [0.3, 0.4, 0.5]), solvedBall);
    expect((await pinned.surrogate(1)).rotationAxes).toHaveLength(0);
  });

  it('cost nothing if they are not made', async () => {
    const steps = [];
    const energy = await open(([[a]]) => a * a, solvedBall, { onProgress: (step) => steps.push(step) });
    expect((await energy.surrogate(3)).green).toBeUndefined();
    await energy.score(x);
    expect(steps).toEqual([]);
  });

  it('may be announced, where trial placements would miss them', async () => {
    const energy = ([p], { green }) => (p[0] === 0.3 ? green(p, p) : p[0]);
    const search = async (definition) => openSurrogate(await (await open(definition, ball)).surrogate(3), ball);
    const [silent, announced] = [await search({ energy }), await search({ energy, usesSolver: true })];
    expect(() => silent.evaluate(x)).toThrow(/usesSolver/);
    expect(announced.evaluate(x)).toBeCloseTo((await (await open('capture', ball)).score(x.slice(0, 3))).energy, 13);
  });
});

it('the example evens the shares, in workers', async () => {
  const options = { domain: 'ellipsoid', traps: 3, radius: 0.05, tolerance: 1e-6, starts: 2, cache: false };
  const result = await optimize({ ...options, objective: 'docs/examples/equal-shares.js', workers: 2 });
  const plain = await optimize({ ...options, minimize: 'time', workers: 1 });
  const spread = ({ shares }) => Math.max(...shares) - Math.min(...shares);
  expect(result).toMatchObject({ converged: true, isLocalMinimum: true });
  expect(spread(result)).toBeLessThan(spread(plain) / 2);
  expect(result.meanTime).toBeGreaterThan(plain.meanTime);
  expect(result.energy).toBeCloseTo(equalShares(result.points, { capture: () => result }), 5);
});

it.each([
  [byPairs, { minimize: 'time', radii: [0.1] }, /--minimize time does not apply/],
  [() => 1, { from: [0, 0, 0], radii: [0.1] }, /--from acts through context.capture/],
  [() => 1, { reactivities: [1], radii: [0.1] }, /--reactivity acts through/],
  [byPairs, { from: [0, 0, 2], radii: [0.1] }, /release point .* outside/],
  [([p], { green }) => green(p, [0, 0]), {}, /custom gave context.green a point that is not three finite numbers/],
  [([p], { green }) => green(p, [0, 0, 2]), {}, /Infinity .* context.green the point .* on the wall or beyond/],
  [(points, { capture }) => capture(points.slice(1)).energy, physics, /2 points for 3 radii/],
  [(points, { capture }) => capture(x).energy, {}, /something other than an array/],
  [(points, { capture }) => capture(points).shares[0], {}, /custom threw/],
  [async () => toPoints(x).length, {}, /returned a promise/],
])('refuses a misuse, and names it: %#', async (energy, options, message) => {
  const error = await open(energy, ball, options)
    .then((model) => model.score(x))
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
