import type { Domain } from '../../core/geometry/body.ts';
import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { createEnergy } from '../../objectives/index.ts';
import { simulatePaths } from '../../core/brownian/index.ts';
import { box, hollowCube, named, shell } from '../core/brownian/bodies.ts';
import { capTime, cubeTime, faceTime, shellTime } from '../core/brownian/exact.ts';

export const about =
  'The bias of `simulate`: its mean time over a reference, minus 1, with one standard error. ' +
  '"exact" is a closed form or a converged series, "images" a lattice sum, and "formula" the asymptotic time from the ' +
  'solver. The last two err by O(a²). Times are for the default standard error of 0.5%, on every core.';

interface Case {
  work: string;
  domain: () => Domain;
  objective: 'capture' | 'escape';
  points: Vec3[];
  radius: number;
  /** Default: the formula. */
  reference?: (radius: number) => number;
}

const ring = (count: number, x: number, y: number, z = 0) =>
  Array.from({ length: count }, (_, j): Vec3 => {
    const angle = (2 * Math.PI * j) / count + 0.2;
    return [x * Math.cos(angle), y * Math.sin(angle), z];
  });

const trap = (work: string, domain: Case['domain'], points: Vec3[], radius: number, reference?: Case['reference']) =>
  ({ work, domain, points, radius, reference, objective: 'capture' }) as Case;
const disc = (...settings: Parameters<typeof trap>): Case => ({ ...trap(...settings), objective: 'escape' });

// prettier-ignore
export const BIAS_CASES = [
  trap('ball, central trap, exact', () => named('sphere'), [[0, 0, 0]], 0.1, (a) => shellTime(a, 1)),
  disc('ball, one disc, exact', () => named('sphere'), [[0.6, 0.48, 0.64]], 0.1, (a) => capTime(a)),
  disc('ball, one disc on an obstacle of radius 0.5, exact', () => shell(0.5), [[0.3, 0.24, 0.32]], 0.1, (a) => capTime(a, 0.5, 1)),
  trap('cube, central trap, images', () => box(1, 1, 1), [[0.5, 0.5, 0.5]], 0.02, cubeTime),
  disc('box, one disc, images', () => box(1, 1, 0.5), [[0.5, 0.5, 0]], 0.02, faceTime),
  trap('ellipsoid, 6 traps, formula', () => named('ellipsoid'), ring(6, 0.9, 0.6, 0.1), 0.02),
  trap('torus, 6 traps, formula', () => named('torus'), ring(6, 0.9, 0.9, 0.1), 0.02),
  trap('blob, 6 traps, formula', () => named('blob'), ring(6, 0.5, 0.5, 0.2), 0.03),
  trap('cube with a cubic obstacle, 2 traps, formula', () => hollowCube(0.4), [[0.15, 0.3, 0.5], [0.5, 0.8, 0.85]], 0.015),
];

// prettier-ignore
const TIMED_CASES = [
  trap('ball, central trap', () => named('sphere'), [[0, 0, 0]], 0.01),
  disc('ball, one disc', () => named('sphere'), [[0, 0, 1]], 0.01),
  trap('torus, 6 traps', () => named('torus'), ring(6, 1, 1), 0.01),
  disc('torus, 6 discs', () => named('torus'), ring(6, 1.5, 1.5), 0.02),
];

async function formulaTime(domain: Domain, { objective, points, radius }: Case) {
  const energy = createEnergy(objective, domain, { tolerance: 1e-3, radii: [radius] });
  return (await energy.score(flatten(points)).finally(() => energy.close())).physics.meanTime!;
}

const run = (domain: Domain, { objective, points, radius }: Case, relativeError?: number) =>
  simulatePaths(domain, { objective, points, radii: [radius], seed: 1, relativeError });

export async function measureBias(test: Case) {
  const domain = test.domain();
  const reference = test.reference?.(test.radius) ?? (await formulaTime(domain, test));
  const { meanTime, standardError } = await run(domain, test, 0.002);
  const [bias, error] = [meanTime / reference - 1, standardError / reference].map((share) => (100 * share).toFixed(2));
  return {
    work: `bias: ${test.work}, a = ${test.radius}`,
    measured: `${bias}% ± ${error}% of ${reference.toPrecision(6)}`,
    target: 'below 0.5%',
  };
}

export async function measureTime(test: Case) {
  const began = performance.now();
  const { steps } = await run(test.domain(), test);
  const measured = `${((performance.now() - began) / 1000).toFixed(1)} s, ${(steps / 1e6).toFixed(1)} million jumps`;
  return { work: `time: ${test.work}, a = ${test.radius}`, measured };
}

export default async function () {
  const rows = [];
  for (const test of BIAS_CASES) rows.push(await measureBias(test));
  for (const test of TIMED_CASES) rows.push(await measureTime(test));
  return rows;
}
