import { defer, map } from 'rxjs';
import { flatten } from '../../../core/geometry/vector.ts';
import type { Energy } from '../../../objectives/energy.ts';
import { loadEnergy, loadOptimizer, race, search, sweep } from '../../search/index.ts';
import type { Job, JobOptions, Setting, WorkRecord } from '../../search/types.ts';
import type { SearchTask, Task } from '../../store/schemas.ts';
import { OptionError } from '../errors.ts';
import type { MapResult, Placement, RunResult, StudyResult } from '../results.ts';
import { header, type Session } from '../session.ts';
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
  session: Session,
  { task, domain, optimizers }: Plan<SearchTask>,
  energy: Energy,
  { finished, searchSeconds }: Earlier,
): Promise<Job<RunResult>> {
  const { tolerance, radius, seed, starts, timeLimit, shard } = task.inputs;
  const { sites } = energy;
  const setting: Setting = { domain, energy, tolerance, radii: radius };
  const options: JobOptions = {
    ...{ seed, shard, finished, workers: session.resources.workers },
    timeLimit: timeLimit && Math.max(0, timeLimit - searchSeconds),
  };
  switch (task.command) {
    case 'optimize': {
      const { traps, start } = task.inputs;
      if (start) await energy.score(flatten(start));
      const job = search(setting, { ...options, traps, optimizer: optimizers[0], starts, start });
      return mapJob(job, ({ placement, warnings }) => ({
        ...header(session, task, isMet(placement), warnings),
        sites,
        ...placement,
        seconds: session.seconds(),
      }));
    }
    case 'study': {
      const { fitLimit } = await import('../../limit/index.ts');
      const fit = (placements: readonly Placement[]): StudyResult['fit'] =>
        task.inputs.objective === 'capture'
          ? fitLimit(
              placements.filter(({ converged }) => converged),
              domain.volume,
            )
          : undefined;
      const job = sweep(setting, { ...options, traps: task.inputs.traps, optimizer: optimizers[0], starts });
      return mapJob(job, ({ placements, warnings }) => ({
        ...header(session, task, placements.every(isMet), warnings),
        ...{ sites, seed, results: placements },
        firstNonCoplanar: placements.find(({ coplanar }) => !coplanar)?.traps ?? null,
        fit: fit(placements),
      }));
    }
    case 'compare': {
      const { traps, seeds, budget } = task.inputs;
      const job = race(setting, { ...options, traps, optimizers, seeds, budget, starts });
      return mapJob(job, ({ warnings, ...found }) => ({
        ...header(session, task, isMet(found), warnings),
        ...{ sites, seed, traps, ...found },
      }));
    }
  }
}

async function openSearch(session: Session, plan: Plan<SearchTask>): Promise<Work> {
  const { tolerance, radius: radii, diffusivity, traps } = plan.task.inputs;
  const names: string[] = [];
  for (const spec of plan.optimizers) {
    const { name } = await loadOptimizer(spec);
    if (names.includes(name)) throw new OptionError('optimizers', `holds "${name}" twice. Each needs its own name.`);
    names.push(name);
  }
  const options = { ...session.resources, tolerance, radii, diffusivity };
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
      for (const count of counts) await energy.searchModel(count);
    },
    start: (earlier) => startSearch(session, plan, energy, earlier),
    close: () => energy.close(),
  };
}

/** A map is one piece of work: an interrupted one is done again, from the stored set-up. */
function openMap(session: Session, { task, domain }: Plan<Extract<Task, { command: 'map' }>>): Work {
  const compute = async (): Promise<MapResult> => {
    const { mapRegularPart } = await import('../../map/index.ts');
    const { side, tolerance } = task.inputs;
    const found = await mapRegularPart(domain, { ...session.resources, side, tolerance });
    const missed = `The map's error estimate, ${found.errorEstimate.toExponential(1)}, misses the tolerance.`;
    return { ...header(session, task, found.toleranceMet, found.toleranceMet ? [] : [missed]), ...found };
  };
  const events = defer(compute).pipe(map((outcome) => ({ type: 'result' as const, outcome })));
  return { setUp: async () => {}, start: async () => ({ events, soFar: () => undefined }), close: async () => {} };
}

/** Refuses a bad plug-in, or more traps than fit, before any heavy work. */
export const openWork = async (session: Session, { task, ...rest }: Plan): Promise<Work> =>
  task.command === 'map' ? openMap(session, { task, ...rest }) : openSearch(session, { task, ...rest });
