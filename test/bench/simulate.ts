import { box, hollowCube, named, problemOf, shell, solved } from '../core/brownian/bodies.ts';
import { capTime, cubeTime, shellTime } from '../core/brownian/exact.ts';
import { spine } from '../geometries/spines.ts';
import { built, cpuSeconds } from './measure.ts';

export const about =
  'The bias of `simulate`: its value over a reference, minus 1, with one standard error, and the CPU time to a ' +
  'standard error of 1%, set-up included. "exact" is a closed form or a converged series, "images" a lattice sum with ' +
  'an error of order a², and "solve" the full solver at a tolerance of 1e-3. BENCH_ERROR sets the standard error, and ' +
  'BENCH_CASES a pattern for the names.';

const { simulatePaths } = await built('core/brownian/index');
const { loadDomain } = await built('geometries/index');

const ball = () => named('sphere');
const cube = () => box(1, 1, 1);
const roughSpine = () => loadDomain({ kind: 'mesh', vertices: spine(12).vertices, faces: spine(12).faces });
const escape = (point, radius) => ({ objective: 'escape', points: [point], radius });

// prettier-ignore
const CASES = [
  ['ball, central trap', ball, { points: [[0, 0, 0]], radius: 0.1 }, 'exact', () => shellTime(0.1, 1)],
  ['ball, reactive central trap', ball, { points: [[0, 0, 0]], radius: 0.5, reactivity: [4] }, 'exact', () => shellTime(0.5, 1) + 0.875 / 3],
  ['ball, window', ball, escape([0.6, 0.48, 0.64], 0.2), 'exact', () => capTime(0.2)],
  ['ball, cap cut by a condition', ball, { absorb: 'z > 0.82' }, 'exact', () => capTime(0.6)],
  ['ball, reactive wall', ball, { absorb: 'all', reactivity: [3] }, 'exact', () => 1 / 15 + 1 / 9],
  ['ball, reactive window', ball, { ...escape([0, 0, 1], 0.7), reactivity: [6] }, 'solve'],
  ['ball, reactive, from outside', ball, { objective: 'receptors', absorb: 'all', reactivity: [3] }, 'exact', () => 0.75],
  ['ball, two receptors', ball, { objective: 'receptors', points: [[0, 0, 1], [1, 0, 0]], radius: [0.7, 0.4] }, 'solve'],
  ['shell, window on the obstacle', () => shell(0.5), escape([0.3, 0.24, 0.32], 0.3), 'exact', () => capTime(0.3, 0.5, 1)],
  ['cube, central trap', cube, { points: [[0.5, 0.5, 0.5]], radius: 0.02 }, 'images', () => cubeTime(0.02)],
  ['cube with a cubic obstacle, trap', () => hollowCube(0.4), { points: [[0.15, 0.3, 0.5]], radius: 0.08 }, 'solve'],
  ['rough spine, through its neck', roughSpine, { absorb: 'z < 0.05' }, 'solve'],
];

export default async function () {
  const [relativeError, pattern] = [
    Number(process.env.BENCH_ERROR ?? 0.004),
    new RegExp(process.env.BENCH_CASES ?? ''),
  ];
  const rows = [];
  for (const [name, body, options, source, exact] of CASES.filter(([name]) => pattern.test(name))) {
    const domain = await body();
    const problem = problemOf(domain, options);
    const reference = exact?.() ?? (await solved(domain, problem, 1e-3)).value;
    const [began, marks] = [cpuSeconds(), []];
    const onEstimate = ({ value, standardError, paths }) => {
      if (paths >= 1000 && standardError <= 0.01 * value && marks.length === 0) marks.push(cpuSeconds() - began);
    };
    const { value, standardError } = await simulatePaths(domain, {
      ...problem,
      seed: 1,
      workers: 1,
      relativeError,
      onEstimate,
    });
    const [bias, error] = [value / reference - 1, standardError / reference].map((share) => (100 * share).toFixed(2));
    rows.push({
      work: `${name}, ${source}`,
      measured: `${bias}% ± ${error}% of ${reference.toPrecision(6)}; 1% after ${marks[0]?.toFixed(1)} s`,
      target: 'below 0.5%',
    });
  }
  return rows;
}
