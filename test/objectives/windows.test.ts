import { afterAll, describe, expect, it } from 'vitest';
import { addScaled, distance, dot, flatten, pointAt, scale, tangents, unit } from '../../core/geometry/vector.ts';
import { loadDomain } from '../../geometries/index.ts';
import { createEnergy, openSurrogate } from '../../objectives/index.ts';
import { shape } from '../shapes.ts';
import { expectDerivatives, expectMoves } from './derivatives.ts';

const TOLERANCE = 1e-5;
const opened = [];
function windows(name, domain, radii, tolerance = TOLERANCE) {
  opened.push(createEnergy(name, domain, { tolerance, radii }));
  return opened.at(-1);
}
afterAll(() => Promise.all(opened.map((energy) => energy.close())));

const ball = shape('sphere');
const directions = [
  [1, 0.2, 0.3],
  [-0.4, 1, -0.2],
  [0.1, -0.6, -1],
].map(unit);

describe('on a ball', () => {
  it('gives the published energy of four windows at a tetrahedron', async () => {
    const x = flatten(
      [
        [1, 1, 1],
        [1, -1, -1],
        [-1, 1, -1],
        [-1, -1, 1],
      ].map(unit),
    );
    const { energy, gradient } = await windows('escape', ball, [0.01]).score(x);
    const own = (Math.LN2 - 1.8 - Math.log(0.04) + 1.5) / (4 * Math.PI);
    // Σ h = −1.6671799: Ridgway and Cheviakov, arXiv:1812.07988.
    expect(Math.PI * (energy - 4 * own) - 6 * (Math.LN2 - 0.9)).toBeCloseTo(-1.6671799, 7);
    expect(Math.hypot(...gradient)).toBeLessThan(1e-14);
  });

  it('gives the classical expansions for one disc', async () => {
    const [a, x] = [1e-3, flatten([[0, 0, 1]])];
    const { meanTime } = (await windows('escape', ball, [a]).score(x)).physics;
    const { capacitance } = (await windows('receptors', ball, [a]).score(x)).physics;
    expect(meanTime).toBeCloseTo((Math.PI / (3 * a)) * (1 + (a / Math.PI) * (-Math.log(2 * a) - 0.3)), 9);
    expect(1 / capacitance).toBeCloseTo((Math.PI / a) * (1 + (a / Math.PI) * (Math.log(2 * a) - 1.5)), 9);
  });

  it.each(['escape', 'receptors'])(
    'has the derivatives of its differences, and the solver agrees: %s',
    async (name) => {
      const [radii, x] = [[0.01, 0.03, 0.02], flatten(directions.map((direction) => scale(direction, 2)))];
      const closed = windows(name, shape('sphere', 2), radii);
      await expectDerivatives(await closed.fullModel(x), x, 1e-5, 1e-9);
      await expectMoves(windows(name, ball, [0.02]), ball, flatten(directions));
      const [exact, solved] = [await closed.score(x), await windows(name, shape('ellipsoid', 2, 2, 2), radii).score(x)];
      expect(Math.abs(solved.energy - exact.energy)).toBeLessThan(solved.errorEstimate);
      exact.gradient.forEach((value, i) => expect(Math.abs(solved.gradient[i] - value)).toBeLessThan(TOLERANCE));
      expect(solved.physics.shares).toEqual(exact.physics.shares.map((share) => expect.closeTo(share, 7)));
    },
  );
});

describe('on a spheroid', () => {
  const body = shape('ellipsoid', 1, 1, 1.4);
  const energy = windows('escape', body, [0.02]);
  const walls = directions.map((direction) => body.nearest(direction));
  const x = flatten(walls.map(({ point }) => point));
  const score = energy.score(x);

  it('has the tangential gradient of its differences', async () => {
    const [full, { point, normal }, step] = [await energy.fullModel(x), walls[0], 0.01];
    const direction = unit(addScaled(tangents(normal)[0], 1, tangents(normal)[1]));
    const at = (t) =>
      full.evaluate(
        flatten(walls.map((wall, j) => (j === 0 ? body.nearest(addScaled(point, t, direction)) : wall).point)),
      );
    const gradient = pointAt((await score).gradient, 0);
    expect(Math.abs(((await at(step)) - (await at(-step))) / (2 * step) - dot(gradient, direction))).toBeLessThan(3e-5);
    expect(dot(gradient, normal)).toBeCloseTo(0, 12);
  });

  it('has a surrogate that is as accurate as it says', async () => {
    const model = await energy.surrogate(3);
    const objective = await openSurrogate(structuredClone(model), body);
    const gradient = new Float64Array(9);
    expect(Math.abs(objective.evaluate(x, gradient) - (await score).energy)).toBeLessThan(model.accuracy / body.length);
    const tangential = addScaled(pointAt(gradient, 1), -dot(pointAt(gradient, 1), walls[1].normal), walls[1].normal);
    expect(distance(tangential, pointAt((await score).gradient, 1))).toBeLessThan(model.accuracy);
    await expectDerivatives(objective, x, 1e-4, 1e-5);
    await expectMoves(energy, body, x);
  });
});

it('has a strict full model whose gradient keeps the symmetry that the base panels break', async () => {
  const pear = await loadDomain({ kind: 'radial', radius: '1 + 0.25*cos(2*theta) + 0.15*cos(3*theta)' });
  const energy = windows('escape', pear, [0.01], 1e-8);
  const x = flatten([pear.nearest([0.32, -0.56, 0.2]).point]);
  const torque = async (strict) => {
    const gradient = new Float64Array(3);
    await (await energy.fullModel(x, strict)).evaluate(x, gradient);
    return Math.abs(x[0] * gradient[1] - x[1] * gradient[0]);
  };
  expect(await torque(true)).toBeLessThan(1e-6);
  expect(await torque(false)).toBeGreaterThan(1e-5);
});

it('has a surrogate with no false wells around an axis', async () => {
  const torus = shape('torus');
  const objective = await openSurrogate(await windows('escape', torus, [0.01]).surrogate(1), torus);
  const [r, , z] = torus.nearest([0.65, 0, 0.4]).point;
  const energies = Array.from({ length: 20 }, (_, i) =>
    objective.evaluate(Float64Array.of(r * Math.cos(i / 30), r * Math.sin(i / 30), z)),
  );
  expect(Math.max(...energies) - Math.min(...energies)).toBeLessThan(1e-4);
});

describe('bad input', () => {
  it('is refused with its cause', async () => {
    expect(() => windows('escape', ball)).toThrow(/--radius/);
    expect(() => windows('escape', ball, [0.5]).checkCount(20)).toThrow(/do not fit/);
    await expect(windows('escape', ball, [0.01]).score(flatten([[0, 0, 0.5]]))).rejects.toThrow(/not on the wall/);
    await expect(windows('escape', ball, [0.1]).score(flatten([[0, 0, 1], unit([0.1, 0, 1])]))).rejects.toThrow(
      /overlap/,
    );
  });
});
