import { execFileSync } from 'node:child_process';
import { beside, built, command, cpuSeconds } from './measure.ts';

export const about =
  'The peer is fmm3dbie, the Fortran library of the paper, with dense LU; its times were recorded on one core of the ' +
  "same kind of machine. SciPy's LU and back-substitution (OpenBLAS, one thread) at the peer's matrix sizes are timed " +
  "in this run; they leave out the peer's assembly, so they bound its cost from below. Our set-up is the CPU time of " +
  'a first score at the optimum for N = 12: every resolution up to the one that verifies 1e-8.';

const CASES = [
  { name: 'ellipsoid', nodes: 2904, setUp: 3.1, solve: 2e-3, targets: ['1 s', '20 times the peer'] },
  { name: 'torus', nodes: 8640, setUp: 18, solve: 24e-3, targets: ['2 s', '100 times the peer'] },
];

function scipy() {
  try {
    const sizes = CASES.map(({ nodes }) => String(nodes));
    return JSON.parse(execFileSync('/usr/bin/python3', [beside('solver-scipy.py'), ...sizes], { encoding: 'utf8' }));
  } catch {
    return [];
  }
}

const times = (theirs, ours) => `${(theirs / ours).toFixed(theirs / ours < 10 ? 1 : 0)} times`;

export default async () => {
  const [{ loadDomain }, { createEnergy, openSurrogate }] = [
    await built('geometries/index'),
    await built('objectives/index'),
  ];
  const [baselines, rows] = [scipy(), []];
  for (const [k, { name, setUp, solve, targets }] of CASES.entries()) {
    const x = Float64Array.from(command(`optimize --domain ${name} --traps 12`).result.points.flat());
    const domain = await loadDomain(name);
    const energy = createEnergy('capture', domain, { tolerance: 1e-8, workers: 1 });
    let began = cpuSeconds();
    await energy.score(x);
    const ours = cpuSeconds() - began;
    const [model, gradient] = [await openSurrogate(await energy.surrogate(12), domain), new Float64Array(36)];
    for (let i = 0; i < 22_000; i++) {
      if (i === 2000) began = cpuSeconds();
      model.evaluate(x, gradient);
    }
    const each = (cpuSeconds() - began) / 20_000;
    await energy.close();
    const against = (part, own) =>
      baselines[k]
        ? `${times(baselines[k][part], own)} SciPy (${baselines[k][part].toPrecision(2)} s)`
        : 'install python3-scipy';
    rows.push(
      {
        work: `set-up, ${name}`,
        measured: `${ours.toFixed(2)} s: ${times(setUp, ours)} the peer's speed, ${against('factor', ours)}`,
        target: targets[0],
      },
      {
        work: `energy and gradient in the search, ${name}`,
        measured: `${(1e6 * each).toFixed(0)} µs: ${times(solve, each)} the peer's speed, ${against('solve', each)}`,
        target: targets[1],
      },
    );
  }
  return rows;
};
