import { boxTime, capTime, CUBE, shellTime, SITE, solving } from '../core/absorption/wall.ts';
import { cubes } from '../shapes.ts';
import { built, cpuSeconds } from './measure.ts';

export const about =
  'Absorbing walls at the default tolerance, on one core: the relative error and its estimate. The error is against a ' +
  'closed form or, where marked *, a solve at a tenth of the tolerance.';

const rod = Array.from({ length: 200 }, (_, k) => [0, 0, k]);
const CASES = [
  ['a nucleus', { domain: 'shell:0.4', absorb: 'obstacles' }, shellTime(0.4)],
  ["a thin cylinder's end", { domain: 'cylinder:0.05,5', absorb: 'z < 1e-9' }, 25 / 3],
  ['a whole box', { domain: 'box:1,2,0.5', absorb: 'all' }, boxTime([1, 2, 0.5])],
  ['a cube from outside', { domain: 'box:1,1,1', absorb: 'all', side: 'exterior' }, CUBE],
  ['a window of radius 1e-5 on the sphere', { domain: 'sphere', windows: [[...SITE, 1e-5]] }, capTime(1e-5)],
  ['the end of a rod of 1,604 faces', { domain: cubes(rod, { triangles: true }), absorb: 'z < 1e-9' }, 200 ** 2 / 3],
  ['a window of radius 0.2 on the sphere*', { domain: 'sphere', windows: [[...SITE, 0.2]] }],
  ['the same with κ = 1000*', { domain: 'sphere', windows: [[...SITE, 0.2, 1000]] }],
  ["a window over a box's corner*", { domain: 'box:1,2,3', windows: [[0.1, 0.15, 0, 0.4]] }],
  ['the same from outside*', { domain: 'box:1,2,3', windows: [[0.1, 0.15, 0, 0.4]], side: 'exterior' }],
  ['a rim with kinks*', { domain: 'sphere', absorb: 'z > 0.2 and x > 0.1' }],
  ['a ball and a part*', { domain: 'ellipsoid', balls: [[0.5, 0.2, 0.1, 0.2]], absorb: 'x < -1' }],
];

export default async () => {
  const modules = await Promise.all(['core/absorption/index', 'core/geometry/part', 'geometries/index'].map(built));
  const solve = solving(Object.assign({}, ...modules));
  const rows = [];
  for (const [work, problem, known] of CASES) {
    const began = cpuSeconds();
    const { value, errorEstimate } = await solve(problem);
    const seconds = cpuSeconds() - began;
    const exact = known ?? (await solve({ ...problem, tolerance: /^box/.test(problem.domain) ? 1e-4 : 1e-5 })).value;
    const [error, estimate] = [Math.abs(value - exact), errorEstimate].map((size) => (size / exact).toExponential(0));
    rows.push({ work, measured: `${error}, estimated ${estimate}; ${seconds.toFixed(1)} CPU s` });
  }
  return rows;
};
