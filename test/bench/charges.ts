import { built, cpuSeconds } from './measure.ts';

export const about =
  'Charges beyond the wall against the patches, for random placements of 1, 4 and 12 unequal traps. Errors are against ' +
  'the patches at the tolerance named, and are given as the largest share of their own estimates.';

const BODIES = [
  ['ellipsoid', 'ellipsoid', 1e-10],
  ['long ellipsoid', 'ellipsoid:3,1,0.7', 1e-10],
  ['torus', 'torus:1,0.5', 1e-10],
  ['blood cell', 'bloodcell', 1e-10],
  ['shell', 'shell:0.3', 1e-10],
  ['capsule, not analytic', 'capsule:0.5,2', 1e-8],
  ['narrow bump', { kind: 'radial', radius: '1 + 0.04*exp(60*(cos(theta) - 1))' }, 1e-9],
  ['dumbbell', { kind: 'radial', radius: '0.45 + 0.9*cos(theta)^2' }, 1e-10],
  [
    'no symmetry',
    {
      kind: 'radial',
      radius: '1 + 0.15*sin(theta)^2*cos(2*phi + 0.4) + 0.12*sin(theta)^3*sin(3*phi) + 0.15*sin(2*theta)*cos(phi)',
    },
    1e-8,
  ],
];
const TOLERANCES = [1e-3, 1e-5, 1e-7, 1e-8, 1e-9];
const COUNTS = [1, 1, 4, 12];

export default async () => {
  const [{ loadDomain }, { Solver }, { ChargeSolver }, { WallValues }, { createRandom }] = await Promise.all(
    [
      'geometries/index',
      'core/solver/solver',
      'core/green/charges/solver',
      'core/green/bulk/wall-values',
      'core/random',
    ].map(built),
  );
  const rows = [];
  for (const [name, spec, reference] of BODIES) {
    const [domain, random] = [await loadDomain(spec), createRandom(name)];
    const depth = 0.9 * Math.min(0.18 * domain.length, (1.1 * domain.volume) / domain.area);
    const placements = COUNTS.map((count) => {
      const points = Array.from({ length: count }, () => domain.sample(random, depth));
      return { points, x: Float64Array.from(points.flat()), weights: Float64Array.from(points, () => 0.5 + random()) };
    });
    const sum = ({ potential }, weights) => weights.reduce((total, weight, j) => total + weight * potential[j], 0);

    const patches = new Solver(domain, 'interior', reference, { workers: 1 });
    const features = placements.flatMap(({ points }) =>
      points.map((point) => ({ point, depth: -domain.signedDistance(point) })),
    );
    const { value: exact, errors: doubts } = await patches.refine(
      features,
      async (system) => {
        const [values, sums] = [new WallValues(system, domain, 'interior'), []];
        for (const { x, weights } of placements) sums.push(sum(await values.field(x, weights), weights));
        return sums;
      },
      (fine, coarse) =>
        fine.map((value, i) => ({
          change: Math.abs(value - coarse[i]),
          floor: 0,
          allowed: reference * Math.max(1, Math.abs(value)),
        })),
    );
    await patches.close();

    const entries = [];
    for (const tolerance of TOLERANCES.filter((tolerance) => tolerance >= 10 * reference)) {
      const [solver, began] = [new Solver(domain, 'interior', tolerance, { workers: 1 }), cpuSeconds()];
      const charges = new ChargeSolver(solver);
      const [level] = await charges.levels(depth);
      let worst = 0;
      for (const [i, { points, x, weights }] of level ? placements.entries() : []) {
        const { values, error } = await charges.open(level);
        const field = await values.field(x, weights);
        const estimate = error(field.residual, points, weights) + doubts[i] / 10;
        worst = Math.max(worst, Math.abs(sum(field, weights) - exact[i]) / estimate);
      }
      const outcome = level ? worst.toFixed(2) : 'left to the patches';
      entries.push(`${tolerance.toExponential(0)}: ${outcome} (${(cpuSeconds() - began).toFixed(1)} s)`);
      await solver.close();
    }
    rows.push({ work: `${name}, ${reference.toExponential(0)}`, measured: entries.join('; ') });
  }
  return rows;
};
