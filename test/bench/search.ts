import { execFileSync } from 'node:child_process';
import { beside, built, command, cpuSeconds } from './measure.ts';

export const about =
  "SciPy's searches are multistart L-BFGS-B and `basinhopping` on the ball's closed form, with a vectorised analytic " +
  'gradient, on one thread (test/bench/search-scipy.py). Both sides are timed in CPU seconds inside one process, from ' +
  'the first start until an energy comes within 1e-4 of the best known; the next minimum lies 9e-3 above it. ' +
  'Our seeds are run twice, and the ratio uses the second pass, when the JavaScript has been compiled.';

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** 50 traps in the unit ball, from a multistart search on an independent code. */
const TARGET = -25.699223444 + 1e-4;
const SEEDS = 10;

async function open(spec, count) {
  const { loadDomain } = await built('geometries/index');
  const { loadEnergy } = await built('objectives/index');
  const { describeProblem, openProblem } = await built('runs/executor/problem');
  const domain = await loadDomain(spec);
  const energy = await loadEnergy('capture', domain, { tolerance: 1e-8, workers: 1 });
  const setting = { domain, energy, tolerance: 1e-8 };
  return { setting, problem: await openProblem(await describeProblem(setting, count), domain) };
}

async function againstSciPy() {
  const { runStart } = await built('optimizers/multistart/start');
  const optimizer = (await built('optimizers/index')).builtInOptimizer('basin-hopping');
  const { problem } = await open('sphere', 50);
  const race = async () => {
    const seconds = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const began = cpuSeconds();
      const onBest = (_, energy) => energy <= TARGET && (seconds[seed - 1] ??= cpuSeconds() - began);
      for (let start = 0; seconds.length < seed; start++) {
        const spec = { id: '', labels: [seed, 50, start], optimizer: 0, budget: Infinity };
        await runStart(spec, problem, optimizer, { pace: () => undefined, onBest });
      }
    }
    return seconds;
  };
  const [cold, ours] = [await race(), await race()];
  const work = `time to the best minimum, sphere, N = 50, mean of ${SEEDS} seeds`;
  const own = `${(1e3 * mean(ours)).toFixed(0)} ms (${(1e3 * mean(cold)).toFixed(0)} ms while compiling)`;
  let theirs;
  try {
    const script = [beside('search-scipy.py'), '50', String(TARGET), String(SEEDS)];
    theirs = JSON.parse(execFileSync('/usr/bin/python3', script, { encoding: 'utf8' }));
  } catch {
    return { work, measured: `${own}; install python3-scipy for the baseline` };
  }
  const [multistart, hopping] = [mean(theirs.multistart), mean(theirs.hopping)];
  const ratio = (Math.min(multistart, hopping) / mean(ours)).toFixed(1);
  const baselines = `multistart ${(1e3 * multistart).toFixed(0)} ms, basinhopping ${(1e3 * hopping).toFixed(0)} ms`;
  return { work, measured: `${own}, ${ratio} times faster (SciPy: ${baselines})`, target: '10 times faster' };
}

async function twoWorkers() {
  const { search } = await built('runs/executor/search');
  const { setting } = await open('sphere', 50);
  const seconds = async (workers) => {
    const began = performance.now();
    let ended = began;
    const job = search(setting, { traps: 50, optimizer: 'basin-hopping', seed: 1, starts: 200, workers });
    await job.events.forEach(({ stage }) => stage === 'search' && (ended = performance.now()));
    return (ended - began) / 1e3;
  };
  const [one, two] = [await seconds(1), await seconds(2)];
  const measured = `${(one / two).toFixed(2)} times (${one.toFixed(1)} s and ${two.toFixed(1)} s)`;
  return { work: 'two workers against one, 200 starts, sphere, N = 50', measured, target: '1.8 times' };
}

/** Splits the growth with N into the price of an evaluation and the number that a descent takes. */
async function descents(spec, count) {
  const { Landscape } = await built('optimizers/local/landscape');
  const { Lbfgs } = await built('optimizers/local/lbfgs');
  const { meter, noCounts } = await built('optimizers/execution/meter');
  const { randomPlacement } = await built('optimizers/space');
  const { createRandom } = await built('core/random');
  const { setting, problem } = await open(spec, count);
  const counts = noCounts();
  const landscape = new Landscape(problem, meter(problem.objective, count, counts), () => undefined);
  const [runs, began] = [Math.ceil(4e4 / count ** 2) + 4, cpuSeconds()];
  for (let run = 0; run < runs; run++) {
    const point = await landscape.at(randomPlacement(problem, createRandom(run)));
    await new Lbfgs(landscape).descend(point, { tolerance: 1e-9 });
  }
  const each = (1e6 * (cpuSeconds() - began)) / counts.values;
  await setting.energy.close();
  const measured = `${Math.round(counts.values / runs)} evaluations of ${each.toFixed(0)} µs`;
  return { work: `one L-BFGS descent, ${spec}, N = ${count}`, measured };
}

function optimize(words, target) {
  const { result, cost } = command(`optimize ${words}`);
  const verdict = result.isLocalMinimum ? 'a converged local minimum' : 'NOT a converged local minimum';
  const measured = `${cost}, p = ${result.energy.toFixed(6)}, ${verdict}, found by ${result.hits} of ${result.starts} starts`;
  return { work: `optimize ${words}`, measured, target };
}

export default async () => [
  await againstSciPy(),
  await twoWorkers(),
  await descents('sphere', 20),
  await descents('sphere', 200),
  await descents('ellipsoid', 20),
  await descents('ellipsoid', 200),
  optimize('--domain sphere --traps 1000', '60 s'),
  optimize('--domain ellipsoid --traps 200 --tol 1e-6', '3 minutes'),
];
