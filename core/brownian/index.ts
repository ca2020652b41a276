import { availableParallelism } from 'node:os';
import { InputError } from '../errors.ts';
import type { Domain } from '../geometry/body.ts';
import { shareBody } from '../geometry/domain.ts';
import { createRandom } from '../random.ts';
import { startPool } from '../parallel/threads.ts';
import { buildFacets } from './facets.ts';
import { placeSites } from './sites.ts';
import type { Simulation, SimulationRequest } from './types.ts';
import { emptyTally, Walker, type Course, type Tally } from './walk.ts';
import type { Batch } from './worker.ts';

export type { Simulation, SimulationRequest } from './types.ts';

const BATCH = 200;
/** The standard error is not trusted to stop fewer paths. */
const MIN_PATHS = 1000;
/** Most of a day on one core. */
const MAX_STEPS = 3e11;

/** Refuses a job that would not end, by the leading term of the mean time: V/(4πΣa) for balls and V/(4Σa) for discs. */
function checkWork(domain: Domain, course: Course, paths: number): void {
  const walker = new Walker(domain, course);
  const random = createRandom('work');
  const trial = emptyTally(course.sites.length);
  while (trial.paths < 10) walker.walk(random, trial, 20);
  const time = 1 / (course.discs ? 4 : 4 * Math.PI) / course.sites.reduce((sum, { radius }) => sum + radius, 0);
  const steps = paths * Math.max(10, (time * trial.steps) / trial.time);
  if (steps <= MAX_STEPS) return;
  throw new InputError(
    `This simulation needs about ${steps.toExponential(0)} jumps, and the limit is ${MAX_STEPS.toExponential(0)}: ` +
      'use a larger radius, a larger relative error or fewer paths.',
  );
}

function addTally(total: Tally, part: Tally): void {
  for (const sum of ['paths', 'time', 'squaredTime', 'steps', 'leaks'] as const) total[sum] += part[sum];
  part.caught.forEach((count, j) => (total.caught[j] += count));
}

function summarise({ paths, time, squaredTime, steps, caught }: Tally, timeUnit: number): Simulation {
  const shares = caught.map((count) => count / paths);
  return {
    meanTime: (timeUnit * time) / paths,
    standardError: timeUnit * Math.sqrt(Math.max(0, squaredTime - time ** 2 / paths) / (paths - 1) / paths),
    shares,
    shareErrors: shares.map((share) => Math.sqrt((share * (1 - share)) / paths)),
    paths,
    steps,
  };
}

/** The mean time to absorption, from Brownian paths alone. */
export async function simulatePaths(domain: Domain, request: SimulationRequest): Promise<Simulation> {
  const { seed, paths, relativeError = 0.005, diffusivity = 1, signal } = request;
  const sites = placeSites(domain, request);
  signal?.throwIfAborted();
  const discs = request.objective === 'escape';
  const course: Course = { facets: buildFacets(domain, sites, discs), sites, discs };
  // The time is nearly exponential, so its deviation is close to its mean.
  const expected = paths ?? Math.max(MIN_PATHS, relativeError ** -2);
  checkWork(domain, course, expected);

  const threads = Math.min(request.workers ?? availableParallelism(), Math.ceil(expected / BATCH));
  const workerData = { body: shareBody(domain), course };
  const pool = await startPool<Batch, Tally>('worker', import.meta.url, { threads, workerData });
  const stop = (): void => void pool.destroy();
  signal?.addEventListener('abort', stop);
  // Batches have their own seeds and are added in order, so the stop comes at the same path for any number of threads.
  const running: Promise<Tally>[] = [];
  const total = emptyTally(sites.length);
  try {
    for (let index = 0; ;) {
      for (; running.length < 3 * threads && index * BATCH < (paths ?? Infinity); index++) {
        const batch = pool.run({ seed, index, paths: Math.min(BATCH, (paths ?? Infinity) - index * BATCH) });
        batch.catch(() => {}); // Those still running at the stop are dropped.
        running.push(batch);
      }
      addTally(total, await running.shift()!);
      if (total.leaks > 0.01 * total.steps + 10) {
        throw new InputError(`Paths leak through the wall of ${domain.surface.name}: its patches must close.`);
      }
      const estimate = summarise(total, domain.length ** 2 / diffusivity / course.facets.volume);
      const shortfall = (estimate.standardError / (relativeError * estimate.meanTime)) ** 2 || 0;
      const fraction = Math.min(1, total.paths / (paths ?? Math.max(MIN_PATHS, shortfall * total.paths)));
      request.onProgress?.(estimate, fraction);
      signal?.throwIfAborted();
      if (fraction === 1) return estimate;
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
    await pool.destroy();
  }
}
