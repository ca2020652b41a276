import { afterAll, describe, expect, it } from 'vitest';
import { dot, flatten, pointAt, unit } from '../../core/geometry/vector.ts';
import { NearTerms } from '../../core/green/surface/near-terms.ts';
import { createEnergy, defaultTolerance, openSurrogate } from '../../objectives/index.ts';
import { densityByCurvature } from '../../objectives/windows/many/arrangement.ts';
import { shape } from '../shapes.ts';

const opened = [];
function windows(name, domain, options) {
  opened.push(createEnergy(name, domain, { tolerance: 1e-4, radii: [0.005], workers: 1, ...options }));
  return opened.at(-1);
}
afterAll(() => Promise.all(opened.map((energy) => energy.close())));

const spiral = (count) =>
  Array.from({ length: count }, (_, j) => {
    const [z, angle] = [1 - (2 * j + 1) / count, j * Math.PI * (3 - Math.sqrt(5))];
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  });

describe('600 windows on a sphere that is not known to be one', () => {
  const [x, energy] = [flatten(spiral(600)), windows('escape', shape('ellipsoid', 1, 1, 1))];

  it('agree with the closed form, within their estimates', async () => {
    const [score, exact] = [await energy.score(x), await windows('escape', shape('sphere')).score(x)];
    expect(score.toleranceMet).toBe(true);
    expect(Math.abs(score.energy - exact.energy)).toBeLessThan(score.errorEstimate);
    const miss = Math.hypot(...score.gradient.map((slope, i) => slope - exact.gradient[i]));
    expect(miss).toBeLessThan(score.gradientError);
    expect(score.physics.meanTime / exact.physics.meanTime).toBeCloseTo(1, 5);
    expect(600 * score.physics.shares[7]).toBeCloseTo(600 * exact.physics.shares[7], 4);
    const { random, bands } = score.physics.arrangement;
    expect(bands).toBeUndefined();
    expect(random.timeRatio).toBeGreaterThan(1 + 5 * random.standardError);
    expect(random.timeRatio).toBeCloseTo(exact.physics.arrangement.random.timeRatio, 2);
  });

  it('have the gradient of their differences', async () => {
    const objective = await openSurrogate(await energy.surrogate(600), shape('sphere'));
    const gradient = new Float64Array(x.length);
    objective.evaluate(x, gradient);
    // The table's sums round to about 5e-5, which would swamp a much shorter step.
    const [direction, h] = [unit([0.3, -1, 0.5]), 4e-3];
    const moved = (by) =>
      objective.evaluate(x.map((value, i) => (i >= 30 && i < 33 ? value + by * direction[i - 30] : value)));
    expect((moved(h) - moved(-h)) / (2 * h) / dot(pointAt(gradient, 10), direction)).toBeCloseTo(1, 3);
  });
});

it('has near terms whose slopes are those of their differences', () => {
  const near = new NearTerms('exterior', 0.5);
  const x = Float64Array.of(0.1, 0.2, 0.05, 0, 0.03, 0.01);
  const traits = Float64Array.of(0.1, 0.3, 0.9, -1.3, 0.4, -0.1, 0, 1, -0.8, 0.7);
  near.between(x, traits, 0, 1);
  [...near.slopes].forEach((slope, i) => {
    const moved = (by) =>
      near.between(
        x.map((value, at) => value + (i < 3 && at === i ? by : 0)),
        traits.map((value, at) => value + (at === i - 3 ? by : 0)),
        0,
        1,
      );
    expect((moved(1e-6) - moved(-1e-6)) / 2e-6).toBeCloseTo(slope, 7);
  });
});

it("finds the exponent 1/4 in an ellipsoid's equilibrium charge, which is a stretched sphere's", () => {
  const points = spiral(3000).map(([x, y, z]) => [1.5 * x, y, (2 * z) / 3]);
  const { bands, exponent } = densityByCurvature(shape('ellipsoid'), points);
  expect(exponent).toBeCloseTo(0.25, 2);
  expect(bands.reduce((sum, { windows }) => sum + windows, 0)).toBe(3000);
  expect(bands.map(({ density }) => density)).toEqual(bands.map(({ density }) => density).sort());
});

it('takes up to 5,000 windows, and says what it cannot do with many', () => {
  const body = shape('ellipsoid');
  windows('receptors', body).checkCount(5000);
  expect(() => windows('escape', body).checkCount(5001)).toThrow(/from 1 to 5000/);
  expect(() => windows('escape', body, { minimize: 'time' }).checkCount(101)).toThrow(/--minimize time needs/);
  expect([100, 101].map((count) => defaultTolerance(body, 'escape', count))).toEqual([1e-8, 1e-4]);
});
