import { execFileSync } from 'node:child_process';
import { beside, built, command, cpuSeconds } from './measure.ts';

export const about =
  'The peer is fmm3dbie, the Fortran library of the paper, with dense LU; its times were recorded on one core of the ' +
  "same kind of machine. SciPy's LU and back-substitution (OpenBLAS, one thread) at the peer's matrix sizes are timed " +
  "in this run; they leave out the peer's assembly. Ours are CPU times on one worker, at the optimum for N = 12 and 1e-8.";

const CASES = [
  { name: 'ellipsoid', nodes: 2904, setUp: 3.1, solve: 2e-3 },
  { name: 'torus', nodes: 8640, setUp: 18, solve: 24e-3 },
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
  for (const [k, { name, setUp, solve }] of CASES.entries()) {
    const { points } = command(`optimize --domain ${name} --traps 12`).result;
    const whole = command(`energy --domain ${name} --points p.json --workers 1`, {
      'p.json': JSON.stringify(points),
    }).cpu;
    const [x, domain, gradient] = [Float64Array.from(points.flat()), await loadDomain(name), new Float64Array(36)];
    const energy = createEnergy('capture', domain, { tolerance: 1e-8, workers: 1 });
    const each = async (model, count) => {
      const began = cpuSeconds();
      // A model may remember its last placement, so each is a little different.
      for (let i = 1; i <= count; i++)
        await model.evaluate(
          x.map((value) => value + 1e-9 * i),
          gradient,
        );
      return (cpuSeconds() - began) / count;
    };
    const full = await each(await energy.fullModel(x), 20);
    const cheap = await each(await openSurrogate(await energy.surrogate(12), domain), 20_000);
    await energy.close();
    const against = (peer, part, own) =>
      `${times(peer, own)} the peer's speed, ` +
      (baselines[k]
        ? `${times(baselines[k][part], own)} SciPy's (${baselines[k][part].toPrecision(2)} s)`
        : 'install python3-scipy');
    rows.push(
      {
        work: `a whole \`energy\` command, ${name}`,
        measured: `${whole.toFixed(2)} s: ${against(setUp, 'factor', whole)}`,
      },
      {
        work: `a further placement on the full model, ${name}`,
        measured: `${(1e3 * full).toFixed(1)} ms: ${against(solve, 'solve', full)}`,
      },
      { work: `the same on the surrogate, which the peer lacks, ${name}`, measured: `${(1e6 * cheap).toFixed(0)} µs` },
    );
  }
  return rows;
};
