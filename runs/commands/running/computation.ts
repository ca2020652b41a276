import { defer, map } from 'rxjs';
import type { Domain } from '../../../core/geometry/body.ts';
import { flatten } from '../../../core/geometry/vector.ts';
import { loadOptimizer } from '../../../optimizers/load.ts';
import { OptionError } from '../../api/errors.ts';
import type { LogRecord } from '../../api/records.ts';
import type { MapResult, Placement, RunResult, StudyInputs, StudyResult } from '../../api/results.ts';
import { race } from '../../executor/compare.ts';
import { search, sweep } from '../../executor/search.ts';
import { vary, type VaryOptions } from '../../executor/vary.ts';
import type { Execution, ExecutorOptions } from '../../executor/types.ts';
import { searchWorkers } from '../../executor/workers/pool.ts';
import type { RunRequest, SearchRequest } from '../../store/schemas.ts';
import { header, type Context } from '../context.ts';
import type { Run } from './run.ts';
import { openSetting, openSettings, type OpenSetting } from './setting.ts';

/** What earlier sittings of a run, or its shards, have done. */
export interface Earlier {
  readonly finished: Iterable<LogRecord>;
  readonly searchSeconds: number;
}

/** A run whose inputs have been checked, ready for the executor. */
export interface Computation {
  /** Builds the solver's set-up, which the executor would otherwise do for itself. */
  setUp(): Promise<void>;
  start(earlier: Earlier): Promise<Execution<RunResult>>;
  close(): Promise<void>;
}

const withResult = <Outcome>(
  execution: Execution<Outcome>,
  convert: (outcome: Outcome) => RunResult,
): Execution<RunResult> => ({
  events: execution.events.pipe(
    map((event) => (event.type === 'result' ? { type: 'result', outcome: convert(event.outcome) } : event)),
  ),
  soFar() {
    const outcome = execution.soFar();
    return outcome && convert(outcome);
  },
});

const isMet = (found: Pick<Placement, 'converged' | 'toleranceMet'>): boolean => found.converged && found.toleranceMet;

/** The large-N limit is that of free, equal traps of least energy in one body. */
async function limitFitter(
  inputs: StudyInputs,
  domain: Domain,
): Promise<(rows: readonly Placement[]) => StudyResult['fit']> {
  const { objective, within, fixed, minDistance, minimize, vary } = inputs;
  if (objective !== 'capture' || [within, fixed, minDistance, minimize, vary].some((given) => given !== undefined)) {
    return () => undefined;
  }
  const { fitLimit } = await import('../../../core/limit/fit.ts');
  return (rows) =>
    fitLimit(
      rows.filter(({ converged, activeConstraints }) => converged && !activeConstraints?.length),
      domain.volume,
      domain.area,
    );
}

async function startSearch(
  context: Context,
  { request, domain, optimizers }: Run<SearchRequest>,
  setting: OpenSetting,
  { finished, searchSeconds }: Earlier,
  settingAt?: VaryOptions['settingAt'],
): Promise<Execution<RunResult>> {
  const { seed, starts, timeLimit, shard, fixed = [] } = request.inputs;
  const { sites } = setting.energy;
  const mostSites = fixed.length + Math.max(...[request.inputs.traps].flat());
  const options: ExecutorOptions = {
    ...{ seed, shard, finished, workers: searchWorkers(context.resources, mostSites) },
    timeLimit: timeLimit && Math.max(0, timeLimit - searchSeconds),
  };
  switch (request.command) {
    case 'optimize': {
      const { traps, start } = request.inputs;
      if (start) await setting.energy.score(flatten([...fixed, ...start]));
      const execution = search(setting, { ...options, traps, optimizer: optimizers[0], starts, start });
      return withResult(execution, ({ placement, warnings }) => ({
        ...header(context, request, isMet(placement), warnings),
        sites,
        ...placement,
        seconds: context.seconds(),
      }));
    }
    case 'study': {
      const fit = await limitFitter(request.inputs, domain);
      const { traps, vary: varied } = request.inputs;
      const each = { ...options, traps, optimizer: optimizers[0], starts };
      const execution = varied && settingAt ? vary({ ...each, ...varied, settingAt }) : sweep(setting, each);
      return withResult(execution, ({ placements, warnings, ...followed }) => ({
        ...header(context, request, placements.every(isMet), warnings),
        ...{ sites, seed, results: placements, ...followed },
        firstNonCoplanar: placements.find(({ coplanar }) => !coplanar)?.traps ?? null,
        fit: fit(placements),
      }));
    }
    case 'compare': {
      const { traps, seeds, budget } = request.inputs;
      const execution = race(setting, { ...options, traps, optimizers, seeds, budget, starts });
      return withResult(execution, ({ warnings, ...found }) => ({
        ...header(context, request, isMet(found), warnings),
        ...{ sites, seed, traps, ...found },
      }));
    }
  }
}

async function openSearch(context: Context, run: Run<SearchRequest>): Promise<Computation> {
  const names: string[] = [];
  for (const spec of run.optimizers) {
    const { name } = await loadOptimizer(spec);
    if (names.includes(name)) throw new OptionError('optimizers', `holds "${name}" twice. Each needs its own name.`);
    names.push(name);
  }
  const varied = run.request.command === 'study' ? run.request.inputs.vary : undefined;
  const family = varied && (await openSettings(context, run, varied));
  const setting = await (family ? family.at(varied.values[0]) : openSetting(context, run));
  const { traps, fixed = [] } = run.request.inputs;
  return {
    async setUp() {
      for (const count of [traps].flat()) await setting.energy.surrogate(fixed.length + count);
    },
    start: (earlier) => startSearch(context, run, setting, earlier, family?.at),
    close: (family ?? setting).close,
  };
}

/** A map is one piece of work: an interrupted one is done again, from the stored set-up. */
function openMap(context: Context, { request, domain }: Run<Extract<RunRequest, { command: 'map' }>>): Computation {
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

/** Refuses a bad plug-in, impossible constraints, or more traps than fit, before any heavy work. */
export const openComputation = async (context: Context, { request, ...rest }: Run): Promise<Computation> =>
  request.command === 'map' ? openMap(context, { request, ...rest }) : openSearch(context, { request, ...rest });
