import { describe, expect, it } from 'vitest';
import { Directions } from '../../../core/brownian/directions.ts';
import { Estimator } from '../../../core/brownian/estimate.ts';
import { exitTimeRatio, meanExitTime } from '../../../core/brownian/exit-times.ts';
import { buildCourse } from '../../../core/brownian/geometry/course.ts';
import { emptyTally, Walker } from '../../../core/brownian/walk.ts';
import { createRandom } from '../../../core/random.ts';
import { box, named, problemOf, shell, solved } from './bodies.ts';
import { capTime, cubeTime, faceTime } from './exact.ts';

/** In this thread, which saves starting a worker. */
function walk(domain, options, paths = 5000) {
  const problem = problemOf(domain, options);
  const course = buildCourse(domain, problem);
  const [walker, tally, random] = [new Walker(domain, course), emptyTally(course), createRandom(1)];
  while (tally.paths < paths) walker.walk(random, tally);
  const estimator = new Estimator(domain, course, problem.diffusivity, options.times);
  estimator.add(tally);
  return { ...estimator.estimate(), ...estimator.survival() };
}

const expectNear = (value, error, exact) => expect(Math.abs(value - exact)).toBeLessThan(3.5 * error);
const [ball, cube, slab] = [named('sphere'), box(1, 1, 1), box(1, 1, 0.5)];
const escape = (point, radius) => ({ objective: 'escape', points: [point], radius });

describe('paths against closed forms', () => {
  // prettier-ignore
  it.each([
    ['a window of a box', slab, escape([0.5, 0.5, 0], 0.05), () => faceTime(0.05)],
    ['a window that leaves out the wall behind it', shell(0.6), escape([0, 0, 1], 0.8), () => capTime(0.8, 1, 0.6)],
    ['a reactive wall, from on it', ball, { absorb: 'all', reactivity: [3], from: [0.6, 0, 0.8] }, () => 1 / 9],
    ['a reactive ball', cube, { points: [[0.5, 0.5, 0.5]], radius: 0.05, reactivity: [20] }, () => cubeTime(0.05) + 1 / (0.2 * Math.PI)],
    ['a reactive end', slab, { absorb: 'z <= 0', reactivity: [10], diffusivity: 2 }, () => 0.25 / 6 + 0.05],
    ['an end, from the other', slab, { absorb: 'z >= 0.5', from: [0, 0, 0] }, () => 0.125],
    ['the capacitance of a cube', cube, { objective: 'receptors', absorb: 'all' }, () => 0.660678],
  ])('%s', (_, domain, options, exact) => {
    const { value, standardError } = walk(domain, options);
    expect(standardError).toBeLessThan(0.03 * value);
    expectNear(value, standardError, exact());
  });

  it('takes a face on which a comparison is equal only if it is not strict', () => {
    expect(() => walk(slab, { absorb: 'z < 0' })).toThrow(/is empty/);
  });
});

describe('the survival curve', () => {
  const series = (term) => Array.from({ length: 50 }, (_, n) => term(n)).reduce((a, b) => a + b);
  const fromMiddle = (t) =>
    series((n) => ((2 * (-1) ** n) / ((n + 0.5) * Math.PI)) * Math.exp(-(((n + 0.5) * Math.PI) ** 2) * t));
  const inSlab = (t) => series((n) => (2 / ((n + 0.5) * Math.PI) ** 2) * Math.exp(-(((n + 0.5) * Math.PI) ** 2) * t));

  it.each([
    ['a few long jumps', cube, { absorb: 'z <= 0 or z >= 1', from: [0.5, 0.5, 0.5], diffusivity: 0.25 }, fromMiddle],
    ['jumps that the wall cuts short', box(0.2, 0.3, 1), { absorb: 'z <= 0' }, inSlab],
  ])('is exact for %s', (_, domain, options, exact) => {
    const times = [0.1, 0.3, 0.6, 1.5];
    const { survival, survivalErrors, survivalCurve } = walk(domain, { ...options, times });
    times.forEach((time, k) => expectNear(survival[k], survivalErrors[k], exact(time)));
    for (const { time, survival } of survivalCurve.slice(5)) expectNear(survival, 0.007, exact(time));
  });

  it.each([0.3, 0.77, 1])('draws times with the second moment of the Laplace transform, at t/R = %d', (t) => {
    const transform = (k) => (k * t * Math.cosh(k * (1 - t)) + Math.sinh(k * (1 - t))) / Math.sinh(k);
    const [s, mean, random, count] = [1e-3, meanExitTime(t, 1), new Directions(), 400_000];
    random.seed(createRandom(1));
    let squares = 0;
    for (let k = 0; k < count; k++) squares += (mean * exitTimeRatio(t, random)) ** 2 / count;
    expect(Math.abs(squares / ((2 * (transform(Math.sqrt(s)) - 1 + s * mean)) / s ** 2) - 1)).toBeLessThan(0.02);
  });
});

// prettier-ignore
it.each([
  ['reactive balls, from a point', { points: [[0.5, 0, 0], [-0.3, 0.3, 0.2]], radius: [0.3, 0.2], reactivity: [5, 20], from: [0, -0.6, 0] }],
  ['a reactive window', { ...escape([0, 0, 1], 0.7), reactivity: [6] }],
  ['receptors', { objective: 'receptors', points: [[0, 0, 1], [1, 0, 0]], radius: [0.7, 0.4] }],
  ['a ball beside a part', { points: [[0, 0.2, -0.3]], radius: 0.25, absorb: 'z > 0.6' }],
])('paths agree with the solver for %s', async (_, options) => {
  const [paths, exact] = [walk(ball, options), await solved(ball, problemOf(ball, options), 3e-3)];
  expectNear(paths.value, paths.standardError, exact.value);
  if (exact.shares.length > 1) expectNear(paths.shares[0], paths.shareErrors[0], exact.shares[0]);
});
