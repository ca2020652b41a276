import { afterAll, describe, expect, it } from 'vitest';
import { InputError } from '../../core/errors.ts';
import { addScaled, dot, flatten, pointAt, scale, tangents, unit } from '../../core/geometry/vector.ts';
import { createEnergy, openSurrogate } from '../../objectives/index.ts';
import { shape } from '../shapes.ts';
import { expectDerivatives } from './derivatives.ts';

const opened = [];
function open(name, domain, options) {
  opened.push(createEnergy(name, domain, { tolerance: 1e-6, workers: 1, ...options }));
  return opened.at(-1);
}
afterAll(() => Promise.all(opened.map((energy) => energy.close())));

const [ball, solvedBall] = [shape('sphere'), shape('ellipsoid', 1, 1, 1)];
const traps = flatten([
  [0.3, 0.1, -0.2],
  [-0.4, 0.3, 0.1],
  [0, -0.5, 0.15],
]);
const windows = flatten(
  [
    [1, 0.2, 0.3],
    [-0.4, 1, -0.2],
    [0.1, -0.6, -1],
  ].map(unit),
);
const sites = { radii: [0.03, 0.06, 0.04], reactivities: [20, Infinity, 100], diffusivity: 2, minimize: 'time' };
const [inside, onWall] = [[0.1, 0.3, -0.5], unit([-1, -0.3, 0.5])];
const near = (values, digits) => [...values].map((value) => expect.closeTo(value, digits));

describe('the derivatives of the time, against differences', () => {
  it.each([
    ['capture', undefined, traps],
    ['capture', inside, traps],
    ['capture', onWall, traps],
    ['escape', undefined, windows],
    ['escape', inside, windows],
    ['receptors', undefined, windows],
  ])('on the closed form: %s from %j', async (name, from, x) => {
    await expectDerivatives(await open(name, ball, { ...sites, from }).fullModel(x), x, 1e-5, 1e-8);
  });

  it.each([
    ['capture', inside, traps],
    ['escape', onWall, windows],
    ['receptors', [0.2, 1.5, 0.4], windows],
  ])('on the closed form, for perfect sites: %s from %j', async (name, from, x) => {
    const energy = open(name, ball, { ...sites, reactivities: undefined, from });
    await expectDerivatives(await energy.fullModel(x), x, 1e-5, 1e-8);
  });

  it.each([undefined, inside])('on the solver and its surrogate, from %j', async (from) => {
    const body = shape('ellipsoid');
    const energy = open('capture', body, { ...sites, from: from && scale(from, 0.5), tolerance: 1e-7 });
    await expectDerivatives(await energy.fullModel(traps), traps, 1e-5, 1e-8);
    const surrogate = await energy.surrogate(3);
    const objective = await openSurrogate(structuredClone(surrogate), body);
    await expectDerivatives(objective, traps, 1e-4, 1e-6);
    const { value } = (await energy.score(traps)).minimised;
    expect(Math.abs(objective.evaluate(traps) - value)).toBeLessThan(surrogate.accuracy / body.length);
  });
});

describe('the solver agrees with the closed form', () => {
  it.each([
    ['capture', inside, traps, 1e-6],
    ['capture', onWall, traps, 1e-6],
    ['escape', inside, windows, 1e-4],
    ['escape', onWall, windows, 1e-4],
    ['receptors', [0.2, 1.5, 0.4], windows, 1e-4],
  ])('%s from %j', async (name, from, x, tolerance) => {
    const [exact, solved] = await Promise.all(
      [ball, solvedBall].map((body) => open(name, body, { ...sites, from, tolerance }).score(x)),
    );
    const digits = -Math.log10(tolerance);
    expect(solved.toleranceMet).toBe(true);
    expect(Math.abs(solved.minimised.value - exact.minimised.value)).toBeLessThan(solved.minimised.errorEstimate);
    expect([...solved.minimised.gradient]).toEqual(near(exact.minimised.gradient, digits - 1));
    expect(solved.physics.sharesFrom).toEqual(near(exact.physics.sharesFrom, digits));
    const key = name === 'receptors' ? 'capacitance' : 'meanTimeFrom';
    expect(solved.physics[key] / exact.physics[key]).toBeCloseTo(1, digits);
  });

  it('and so does the wall table, for a release point off the symmetry', async () => {
    const options = { ...sites, from: inside, tolerance: 1e-4 };
    const model = await open('escape', solvedBall, options).surrogate(3);
    const [objective, gradient] = [await openSurrogate(structuredClone(model), solvedBall), new Float64Array(9)];
    const { minimised } = await open('escape', ball, options).score(windows);
    expect(Math.abs(objective.evaluate(windows, gradient) - minimised.value)).toBeLessThan(model.accuracy);
    const [along] = tangents(pointAt(windows, 1));
    expect(dot(addScaled(pointAt(gradient, 1), -1, pointAt(minimised.gradient, 1)), along)).toBeCloseTo(0, 2);
    await expectDerivatives(objective, windows, 1e-4, 1e-5);
  });
});

describe('times', () => {
  it('are those of a reactive ball in the middle of a ball, to second order', async () => {
    const [a, kappa, r] = [0.01, 30, 0.6];
    const { physics } = await open('capture', ball, { radii: [a], reactivities: [kappa], from: [0, r, 0] }).score(
      new Float64Array(3),
    );
    const exact = (a * a - r * r) / 6 + (1 / a - 1 / r) / 3 + (1 - a ** 3) / (3 * a * a * kappa);
    expect(Math.abs(physics.meanTimeFrom - exact)).toBeLessThan(2 * a * a + a / kappa);
    expect(physics.bindingRate * physics.meanTime).toBeCloseTo(ball.volume, 12);
  });

  it('are what is minimised, up to a factor and the offset', async () => {
    const energy = open('capture', ball, { ...sites, from: inside });
    const [{ minimised, physics, energy: p }, model] = [await energy.score(traps), await energy.surrogate(3)];
    expect((minimised.value + model.timeOffset) * (ball.volume / 2 / 9)).toBeCloseTo(physics.meanTimeFrom, 12);
    expect((await openSurrogate(await energy.surrogate(3, 'energy'), ball)).evaluate(traps)).toBeCloseTo(p, 13);
    expect(physics.sharesFrom.reduce((sum, share) => sum + share)).toBeCloseTo(1, 14);
  });

  it('keep the digits of the energy for the smallest traps', async () => {
    const { minimised, energy } = await open('capture', ball, { radii: [1e-12], minimize: 'time' }).score(traps);
    expect(minimised.value).toBeCloseTo(energy, 10);
  });

  it('are Infinity where M is not positive definite, and scored at exact contact', async () => {
    const energy = open('capture', ball, { radii: [0.1], minimize: 'time', from: [0.8, 0, 0] });
    const objective = await openSurrogate(await energy.surrogate(2), ball);
    expect(objective.evaluate(Float64Array.of(0, 0, 0, 0.05, 0, 0))).toBe(Infinity);
    const { physics, warnings } = await energy.score(Float64Array.of(0.9, 0, 0, 0.7, 0, 0));
    expect(physics.meanTimeFrom).toBeGreaterThanOrEqual(0);
    expect(warnings).toContainEqual(expect.stringMatching(/release point is only 1.0 radii/));
  });
});

describe('a surrogate', () => {
  it.each([
    [[0, 0, 0], 3],
    [[0, 0.3, 0.4], 1],
  ])('keeps the rotations that fix the release point %j', async (from, count) => {
    const energy = open('capture', ball, { ...sites, from });
    const { rotationAxes } = await energy.surrogate(3);
    expect(rotationAxes).toHaveLength(count);
    if (count === 1) expect(rotationAxes[0]).toEqual(near([0, 0.6, 0.8], 14));
    expect((await energy.surrogate(3, 'energy')).rotationAxes).toHaveLength(3);
  });

  it('tells sites of different reactivity apart', async () => {
    const { classes } = await open('capture', ball, { radii: [0.01], reactivities: [5, 7, 5] }).surrogate(3);
    expect(classes).toEqual([0, 1, 0]);
  });
});

describe('bad input', () => {
  it.each([
    ['capture', { minimize: 'time' }, /--minimize time needs .* --radius/],
    ['capture', { from: inside }, /--from needs .* --radius/],
    ['capture', { radii: [0.01], from: [0, 0, 1.1] }, /release point .* outside the body/],
    ['receptors', { radii: [0.01], from: inside }, /release point .* inside the body/],
  ])('is refused before any work: %s %j', (name, options, message) => {
    expect(() => open(name, solvedBall, options)).toThrow(InputError);
    expect(() => open(name, solvedBall, options)).toThrow(message);
  });

  it('includes a release point inside a trap, and too few reactivities', async () => {
    await expect(open('capture', ball, { radii: [0.05], from: [0.31, 0.1, -0.2] }).score(traps)).rejects.toThrow(
      /within the radius of site 1/,
    );
    expect(() => open('escape', ball, { radii: [0.05], reactivities: [1, 2] }).checkCount(3)).toThrow(/2 reactivities/);
  });
});
