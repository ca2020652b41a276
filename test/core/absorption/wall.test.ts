import { describe, expect, it } from 'vitest';
import * as absorption from '../../../core/absorption/index.ts';
import { errorEstimate } from '../../../core/absorption/wall/estimate.ts';
import { rimProfile } from '../../../core/absorption/wall/gradient/profile.ts';
import { InputError } from '../../../core/errors.ts';
import { parsePart } from '../../../core/geometry/part.ts';
import { cross, norm, pointAt, subtract } from '../../../core/geometry/vector.ts';
import { loadDomain } from '../../../geometries/index.ts';
import { cubes } from '../../shapes.ts';
import { boxTime, capTime, CUBE, shellTime, SITE, solving } from './wall.ts';

const solve = solving({ ...absorption, loadDomain, parsePart });
const expectWithin = ({ value, errorEstimate }, exact) => expect(Math.abs(value - exact)).toBeLessThan(errorEstimate);

describe('the estimate covers the error', () => {
  const rod = cubes(
    Array.from({ length: 110 }, (_, k) => [0, 0, k]),
    { triangles: true },
  );
  it.each([
    ['the whole sphere', { domain: 'sphere', absorb: 'all', diffusivity: 2 }, 1 / 30],
    ['a reactive sphere', { domain: 'sphere', absorb: 'all', reactivity: 1e-3 }, 1 / 15 + 1000 / 3],
    ['a reactive sphere from outside', { domain: 'sphere', absorb: 'all', reactivity: 3, side: 'exterior' }, 3 / 4],
    ['a nucleus', { domain: 'shell:0.4', absorb: 'obstacles' }, shellTime(0.4)],
    ["a cylinder's reactive end", { domain: 'cylinder:0.3,2', absorb: 'z < 1e-9', reactivity: 2 }, 4 / 3 + 1],
    ['a whole box', { domain: 'box:1,2,0.5', absorb: 'all' }, boxTime([1, 2, 0.5])],
    ['a cube from outside', { domain: 'box:1,1,1', absorb: 'all', side: 'exterior' }, CUBE],
    ['a small cap', { domain: 'sphere', windows: [[...SITE, 0.004]], tolerance: 1e-3 }, capTime(0.004)],
    ['a slender mesh, by the fast sum', { domain: rod, absorb: 'z < 1e-9', tolerance: 2e-3 }, 110 ** 2 / 3],
  ])('for %s', async (_, problem, exact) => {
    const solution = await solve(problem);
    expect(solution.toleranceMet).toBe(true);
    expectWithin(solution, exact);
  });

  it('for a mesh at a loose tolerance, from two orders', async () => {
    const domain = cubes([[0, 0, 0]], { cuts: 8, triangles: true });
    const solution = await solve({ domain, absorb: 'all', tolerance: 1e-2 });
    expect(solution).toMatchObject({ toleranceMet: true, unknowns: 4 * domain.surface.patches.length });
    expectWithin(solution, boxTime([1, 1, 1]));
  });

  it('for a rim through the patches, against the same rim along their edges', async () => {
    const along = await solve({ domain: 'sphere', absorb: 'z > 0', side: 'exterior', tolerance: 1e-5 });
    expectWithin(await solve({ domain: 'sphere', windows: [[...SITE, Math.SQRT2]], side: 'exterior' }), along.value);
  });

  it('at targets in, near and on the wall, and in a corner', async () => {
    const heights = [1, 1e-7, 2, 0];
    const targets = heights.map((z, k) => [[0.3, 0.5, 0, 1][k], [0.6, 1e-8, 0, 0.5][k], z]);
    const solution = await solve({ domain: 'box:1,1,2', absorb: 'z < 1e-9' }, { targets });
    expect(solution.toleranceMet).toBe(true);
    heights.forEach((z, k) => expectWithin(solution.targets[k], 2 * z - z ** 2 / 2));
  });

  it('at a target on a rim, where the time changes like a root', async () => {
    const { targets } = await solve({ domain: 'sphere', absorb: 'z > 0', tolerance: 1e-3 }, { targets: [[1, 0, 0]] });
    expectWithin(targets[0], 0);
  });

  it('where memory stops the solver short, which it says', async () => {
    const solution = await solve({
      domain: 'box:1,1,1',
      absorb: 'all',
      side: 'exterior',
      tolerance: 1e-8,
      maxMemory: 5e6,
    });
    expect(solution.toleranceMet).toBe(false);
    expectWithin(solution, CUBE);
  });

  it('where the values overshoot and turn back', () => {
    const history = [3, 4, -2].map((value, k) => ({ order: 6 - k, value }));
    expect(errorEstimate(history, true)).toBeGreaterThan(3);
  });

  it.each([
    ['slow convergence', (order) => order ** -1.5],
    ['two orders that agree by chance', (order) => (order === 3 ? 1e-2 : 1e-3)],
  ])('under %s', (_, errorAt) => {
    expect(errorEstimate([5, 4, 3].map((order) => ({ order, value: errorAt(order) })))).toBeGreaterThan(errorAt(5));
  });
});

it('shares molecules between a ball and the wall as the radial solution does', async () => {
  // T = (1 − r²)/6 + B(1 − 1/r) vanishes at r = a and at r = 1.
  const a = 0.4;
  const B = (a * (1 + a)) / 6;
  const problem = { domain: 'sphere', balls: [[0, 0, 0, a]], absorb: 'all', tolerance: 1e-3 };
  const { shares, targets } = await solve(problem, { targets: [[0, 0.3, 0.4]] });
  expect(shares[0]).toBeCloseTo((3 * B - a ** 3) / (1 - a ** 3), 4);
  expect(targets[0].shares[0]).toBeCloseTo(a / (1 - a), 4);
  expectWithin(targets[0], 0.125 - B);
});

it('gives fields for pictures', async () => {
  await solve({ domain: 'box:1,1,2', absorb: 'z < 1e-9' }, {}, async ({ sample, fluxes }) => {
    const times = await sample(Float64Array.of(0.5, 0.5, 1, 1.001, 0.2, 2));
    [1.5, 2].forEach((time, k) => expect(times[k]).toBeCloseTo(time, 3));
    const [{ vertices, triangles, flux }] = await fluxes();
    let area = 0;
    for (let at = 0; at < triangles.length; at += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => pointAt(vertices, triangles[at + k]));
      area += norm(cross(subtract(b, a), subtract(c, a))) / 2;
    }
    expect(area).toBeCloseTo(1, 9);
    for (const density of flux) expect(density).toBeCloseTo(1, 3);
  });
});

describe("a window's gradient", () => {
  const STEP = 0.03;
  it.each([
    ['the mean time', {}, Infinity, undefined],
    ['the time from a point, with a reactive window', {}, 40, [[0.7, 0.5, 0.4]]],
    ['the capacitance', { side: 'exterior' }, Infinity, undefined],
  ])('matches differences of %s', async (_, options, kappa, targets) => {
    const at = (x, gradient) =>
      solve(
        { domain: 'box:1,1,1', windows: [[x, 0.5, 0, 0.2, kappa]], tolerance: 1e-4, ...options },
        { targets, gradient },
      );
    const valueAt = async (x) => ((solution) => solution.targets[0] ?? solution)(await at(x)).value;
    const difference = ((await valueAt(0.36 + STEP)) - (await valueAt(0.36 - STEP))) / (2 * STEP);
    const { gradient } = await at(0.36, targets ? 'target' : 'value');
    expect(norm(subtract(gradient, [difference, 0, 0]))).toBeLessThan(0.03 * Math.abs(difference));
  });

  it('reads a profile that joins the reactive limit to the perfect one', () => {
    expect(rimProfile(1e-6, 4)).toBeCloseTo((1 + 2e-6) / 2, 8);
    expect(rimProfile(1, 1e7) / rimProfile(1, Infinity)).toBeCloseTo(1, 3);
  });
});

it.each([
  [{ absorb: 'z > 2' }, /holds none of the wall/],
  [{ absorb: 'z > 0.5', windows: [[...SITE, 0.3]] }, /overlaps the absorbing part/],
  [{ absorb: 'all', maxMemory: 1e5 }, /--max-memory/],
])('refuses %o', async (problem, message) => {
  const error = await solve({ domain: 'sphere', ...problem }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
