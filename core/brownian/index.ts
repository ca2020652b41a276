import { availableParallelism } from 'node:os';
import { InputError } from '../errors.ts';
import type { Domain } from '../geometry/body.ts';
import { shareBody } from '../geometry/domain.ts';
import { norm } from '../geometry/vector.ts';
import { createRandom } from '../random.ts';
import { startPool } from '../parallel/threads.ts';
import { type Estimate, Estimator, type Survival } from './estimate.ts';
import { buildCourse, type Course, type Placed } from './geometry/course.ts';
import { emptyTally, Walker, type Tally } from './walk.ts';
import type { Batch } from './worker.ts';

export interface SimulationRequest extends Placed {
  readonly seed: number;
  /** Standard error wanted, relative to the value. Default 0.005. */
  readonly relativeError?: number;
  /** Run exactly this many paths instead. */
  readonly paths?: number;
  /** Inside a body: when the share that is still free is wanted. */
  readonly times?: readonly number[];
  /** Threads; they never change the result. Default: every core. */
  readonly workers?: number;
  /** Aborting rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Told of the estimate so far, and of the share of the work that it stands for. */
  readonly onEstimate?: (estimate: Estimate, fraction: number) => void;
}

export type Simulation = Estimate & Survival;

const BATCH = 200;
/** The standard error is not trusted to stop fewer paths. */
const MIN_PATHS = 1000;
/** Most of a day on one core. */
const MAX_STEPS = 3e11;
const LEAST_STEPS = 10;

/** The leading term of K = V/(D·T): 4πa for a ball and 4a for a disc, in series with the reaction on its area. */
function conductance({ absorbers, sites, balls }: Course): number {
  return absorbers.reduce((sum, { size, rate }, j) => {
    const [perfect, area] = balls && j < sites.length ? [4 * Math.PI, 4 * Math.PI] : [4, Math.PI];
    return sum + 1 / (1 / (perfect * size) + 1 / (area * size ** 2 * rate));
  }, 0);
}

/** About how many paths the request takes. Refuses a job that would not end. */
function expectedPaths(domain: Domain, course: Course, relativeError: number, paths?: number): number {
  const { launch, from } = course;
  // A time is nearly exponential, so its deviation is close to its mean. Outside, only the paths that are caught count.
  const tries = launch ? Math.max(1, (4 * Math.PI * Math.max(launch, from ? norm(from) : 0)) / conductance(course)) : 1;
  const expected = paths ?? Math.max(MIN_PATHS, tries / relativeError ** 2);
  const [walker, random, trial] = [
    new Walker(domain, { ...course, from: undefined }),
    createRandom('work'),
    emptyTally(course),
  ];
  while (trial.paths < 10) walker.walk(random, trial, 20);
  const steps = expected * Math.max(LEAST_STEPS, launch ? 0 : trial.steps / trial.time / conductance(course));
  if (!(steps > MAX_STEPS)) return expected;
  throw new InputError(
    `This simulation needs about ${steps.toExponential(0)} jumps, and the limit is ${MAX_STEPS.toExponential(0)}: ` +
      'use a larger radius or reactivity, a larger relative error or fewer paths.',
  );
}

/** The mean time to absorption, or the capacitance, from Brownian paths alone. Outside, `domain` has no obstacles. */
export async function simulatePaths(domain: Domain, request: SimulationRequest): Promise<Simulation> {
  const { seed, paths, relativeError = 0.005, signal } = request;
  signal?.throwIfAborted();
  const course = buildCourse(domain, request);
  const expected = expectedPaths(domain, course, relativeError, paths);

  const threads = Math.min(request.workers ?? availableParallelism(), Math.ceil(expected / BATCH));
  const workerData = { body: shareBody(domain), course };
  const pool = await startPool<Batch, Tally>('worker', import.meta.url, { threads, workerData });
  const stop = (): void => void pool.destroy();
  signal?.addEventListener('abort', stop);
  // Batches have their own seeds and are added in order, so the stop comes at the same path for any number of threads.
  const running: Promise<Tally>[] = [];
  const estimator = new Estimator(domain, course, request.diffusivity, request.times);
  const { total } = estimator;
  try {
    for (let index = 0; ;) {
      for (; running.length < 3 * threads && index * BATCH < (paths ?? Infinity); index++) {
        const batch = pool.run({ seed, index, paths: Math.min(BATCH, (paths ?? Infinity) - index * BATCH) });
        batch.catch(() => {}); // Those still running at the stop are dropped.
        running.push(batch);
      }
      estimator.add(await running.shift()!);
      if (total.leaks > 0.01 * total.steps + 10) {
        throw new InputError(`Paths leak through the wall of ${domain.surface.name}: its patches must close.`);
      }
      const estimate = estimator.estimate();
      // Until a path is caught outside, its estimate of 0 ± 0 means nothing. A time of 0 is that of a start on a trap.
      const unseen = course.launch ? Math.max(2, expected / total.paths) : 0;
      const shortfall = estimate.value > 0 ? (estimate.standardError / (relativeError * estimate.value)) ** 2 : unseen;
      const fraction = Math.min(1, total.paths / (paths ?? Math.max(MIN_PATHS, shortfall * total.paths)));
      request.onEstimate?.(estimate, fraction);
      signal?.throwIfAborted();
      if (fraction === 1) return { ...estimate, ...estimator.survival() };
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
    await pool.destroy();
  }
}
