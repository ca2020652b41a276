import { built, cpuSeconds } from './measure.ts';

export const about =
  'The Thomson problem as a plug-in, on one thread: the CPU seconds until the default search first comes ' +
  'within 1e-4 of the best known energy, for each seed. Then the share of seeds in which the swarm, in `compare` with ' +
  'the default budget, reaches the best minimum of the race with no polish.';

/** The best known Σ 1/r on the unit sphere. */
const RECORDS = {
  282: 37147.294418462,
  312: 45629.313804002,
  400: 75582.448512213,
  432: 88353.709681956,
  470: 104822.886324279,
};
const SEEDS = [1, 2, 3];
/** The CPU seconds of two minutes on two cores. */
const ALLOWED = 240;
const RACES = [
  ['sphere', 9],
  ['ellipsoid', 7],
  ['ellipsoid', 9],
  ['torus', 9],
];

const thomson = {
  sites: 'surface',
  energy(points) {
    let sum = 0;
    for (let j = 0; j < points.length; j++) {
      const a = points[j];
      for (let k = 0; k < j; k++) {
        const b = points[k];
        sum += 1 / Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
      }
    }
    return sum;
  },
  gradient: (points) =>
    points.map((a) => {
      const slope = [0, 0, 0];
      for (const b of points) {
        if (b === a) continue;
        const x = a[0] - b[0];
        const y = a[1] - b[1];
        const z = a[2] - b[2];
        const squared = x * x + y * y + z * z;
        const weight = 1 / (squared * Math.sqrt(squared));
        slope[0] -= weight * x;
        slope[1] -= weight * y;
        slope[2] -= weight * z;
      }
      return slope;
    }),
};

async function toRecord(count, record) {
  const { describeProblem, openProblem } = await built('runs/executor/problem');
  const { runStart } = await built('optimizers/multistart/start');
  const optimizer = (await built('optimizers/index')).builtInOptimizer('basin-hopping');
  const domain = await (await built('geometries/index')).loadDomain('sphere');
  const energy = await (await built('objectives/index')).loadEnergy(thomson, domain, { tolerance: 1e-8 });
  const problem = await openProblem(await describeProblem({ domain, energy, tolerance: 1e-8 }, count), domain);
  const costs = [];
  for (const seed of SEEDS) {
    const began = cpuSeconds();
    let lowest = Infinity;
    const isOver = () => lowest < record + 1e-4 || cpuSeconds() - began > ALLOWED;
    const watch = {
      pace: () => undefined,
      onBest: (_, found) => (lowest = Math.min(lowest, found)),
      halt: () => (isOver() ? 'cancelled' : undefined),
    };
    for (let start = 0; !isOver(); start++) {
      const spec = { id: '', labels: [seed, count, start], optimizer: 0, budget: Infinity };
      await runStart(spec, problem, optimizer, watch).catch((error) => isOver() || Promise.reject(error));
    }
    const cost = `${(cpuSeconds() - began).toFixed(1)} s`;
    costs.push(lowest < record + 1e-4 ? cost : `${(lowest - record).toFixed(4)} above after ${cost}`);
  }
  return { work: `Thomson record, N = ${count}`, measured: costs.join(', '), target: `${ALLOWED} s` };
}

async function swarm(domain, traps) {
  const { compare } = await built('runs/index');
  const optimizers = ['particle-swarm', 'multistart-newton'];
  const result = await compare({ domain, traps, optimizers, seeds: 10, seed: 1, workers: 1, cache: false });
  const [{ unaidedSuccessRate: rate, medianEvaluationsToTarget: cost }] = result.optimizers;
  const measured = `${Math.round(100 * rate)}% unaided, after a median of ${cost} values of ${result.inputs.budget}`;
  return { work: `swarm, ${domain}, N = ${traps}`, measured, target: '50%' };
}

export default async () => {
  const rows = [];
  for (const [count, record] of Object.entries(RECORDS)) rows.push(await toRecord(Number(count), record));
  for (const [domain, traps] of RACES) rows.push(await swarm(domain, traps));
  return rows;
};
