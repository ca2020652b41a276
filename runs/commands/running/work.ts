import { defer, map } from 'rxjs';
import { flatten } from '../../../core/geometry/vector.ts';
import type { Energy } from '../../../objectives/energy.ts';
import { loadEnergy, loadOptimizer, race, search, sweep } from '../../executor/index.ts';
import type { Job, JobOptions, Setting, WorkRecord } from '../../executor/types.ts';
import type { SearchRequest, RunRequest } from '../../store/schemas.ts';
import { OptionError } from '../../api/errors.ts';
import type { MapResult, Placement, RunResult, StudyResult } from '../../api/results.ts';
import { header, type Context } from '../context.ts';
import type { Plan } from './plan.ts';

/** What earlier sittings of a run, or its shards, have done. */
export interface Earlier {
  readonly finished: Iterable<WorkRecord>;
  readonly searchSeconds: number;
}

/** A plan whose inputs have been checked, ready to run. */
export interface Work {
  /** Builds the solver's set-up, which the job would otherwise do for itself. */
  setUp(): Promise<void>;
  start(earlier: Earlier): Promise<Job<RunResult>>;
  close(): Promise<void>;
}

const mapJob = <Outcome>(job: Job<Outcome>, convert: (outcome: Outcome) => RunResult): Job<RunResult> => ({
  events: job.events.pipe(
    map((event) => (event.type === 'result' ? { type: 'result', outcome: convert(event.outcome) } : event)),
  ),
  soFar() {
    const outcome = job.soFar();
    return outcome && convert(outcome);
  },
});

const isMet = (found: Pick<Placement, 'converged' | 'toleranceMet'>): boolean => found.converged && found.toleranceMet;

async function startSearch(
  context: Context,
  { request, domain, optimizers }: Plan<SearchRequest>,
  energy: Energy,
  { finished, searchSeconds }: Earlier,
): Promise<Job<RunResult>> {
  const { tolerance, radius, seed, starts, timeLimit, shard } = request.inputs;
  const { sites } = energy;
  const setting: Setting = { domain, energy, tolerance, radii: radius };
  const options: JobOptions = {
    ...{ seed, shard, finished, workers: context.resources.workers },
    timeLimit: timeLimit && Math.max(0, timeLimit - searchSeconds),
  };
  switch (request.command) {
    case 'optimize': {
      const { traps, start } = request.inputs;
      if (start) await energy.score(flatten(start));
      const job = search(setting, { ...options, traps, optimizer: optimizers[0], starts, start });
      return mapJob(job, ({ placement, warnings }) => ({
        ...header(context, request, isMet(placement), warnings),
        sites,
        ...placement,
        seconds: context.seconds(),
      }));
    }
    case 'study': {
      const { fitLimit } = await import('../../../core/limit/fit.ts');
      const fit = (placements: readonly Placement[]): StudyResult['fit'] =>
        request.inputs.objective === 'capture'
          ? fitLimit(
              placements.filter(({ converged }) => converged),
              domain.volume,
            )
          : undefined;
      const job = sweep(setting, { ...options, traps: request.inputs.traps, optimizer: optimizers[0], starts });
      return mapJob(job, ({ placements, warnings }) => ({
        ...header(context, request, placements.every(isMet), warnings),
        ...{ sites, seed, results: placements },
        firstNonCoplanar: placements.find(({ coplanar }) => !coplanar)?.traps ?? null,
        fit: fit(placements),
      }));
    }
    case 'compare': {
      const { traps, seeds, budget } = request.inputs;
      const job = race(setting, { ...options, traps, optimizers, seeds, budget, starts });
      return mapJob(job, ({ warnings, ...found }) => ({
        ...header(context, request, isMet(found), warnings),
        ...{ sites, seed, traps, ...found },
      }));
    }
  }
}

async function openSearch(context: Context, plan: Plan<SearchRequest>): Promise<Work> {
  const { tolerance, radius: radii, diffusivity, traps } = plan.request.inputs;
  const names: string[] = [];
  for (const spec of plan.optimizers) {
    const { name } = await loadOptimizer(spec);
    if (names.includes(name)) throw new OptionError('optimizers', `holds "${name}" twice. Each needs its own name.`);
    names.push(name);
  }
  const { reactivity: reactivities, from, minimize } = plan.request.inputs;
  const options = { ...context.resources, tolerance, radii, diffusivity, reactivities, from, minimize };
  const energy = await loadEnergy(plan.objective ?? 'capture', plan.domain, options);
  const counts = [traps].flat();
  try {
    for (const count of counts) energy.checkCount(count);
  } catch (error) {
    await energy.close();
    throw error;
  }
  return {
    async setUp() {
      for (const count of counts) await energy.surrogate(count);
    },
    start: (earlier) => startSearch(context, plan, energy, earlier),
    close: () => energy.close(),
  };
}

/** A map is one piece of work: an interrupted one is done again, from the stored set-up. */
function openMap(context: Context, { request, domain }: Plan<Extract<RunRequest, { command: 'map' }>>): Work {
  const compute = async (): Promise<MapResult> => {
    const { mapRegularPart } = await import('../../../core/green/map/map.ts');
    const { side, tolerance, radius } = request.inputs;
    const { warnings, ...found } = await mapRegularPart(domain, { ...context.resources, side, tolerance, radius });
    const missed = `The map's error estimate, ${found.errorEstimate.toExponential(1)}, misses the tolerance.`;
    return {
      ...header(context, request, found.toleranceMet, found.toleranceMet ? warnings : [...warnings, missed]),
      ...found,
    };
  };
  const events = defer(compute).pipe(map((outcome) => ({ type: 'result' as const, outcome })));
  return { setUp: async () => {}, start: async () => ({ events, soFar: () => undefined }), close: async () => {} };
}

/** Refuses a bad plug-in, or more traps than fit, before any heavy work. */
export const openWork = async (context: Context, { request, ...rest }: Plan): Promise<Work> =>
  request.command === 'map' ? openMap(context, { request, ...rest }) : openSearch(context, { request, ...rest });
