import * as z from 'zod';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import { BASELINES, DEFAULT_OPTIMIZER, OPTIMIZERS } from '../../optimizers/names.ts';
import { defaultBudget } from '../executor/compare.ts';
import type { SearchRequest } from '../store/schemas.ts';
import { checkPhysics, energyInputs } from './energy.ts';
import { checkFiniteSize } from './running/finite-size.ts';
import { OptionError } from '../api/errors.ts';
import { DEFAULT_SEEDS, LIMITS } from '../api/limits.ts';
import type { CompareOptions, OptimizeOptions, OutputOptions, PointsSpec, StudyOptions } from '../api/options.ts';
import type { CompareResult, OptimizeResult, SearchInputs, StudyInputs, StudyResult } from '../api/results.ts';
import { expandTraps, expandVary } from '../api/ranges.ts';
import { beginRun } from './running/execute.ts';
import { openBodies } from './running/bodies.ts';
import type { Run } from './running/run.ts';
import { openSites, openContext, pluginName, type Context } from './context.ts';
import { optimizer, points, searchRules, traps, validate, whole, yes } from '../api/validate.ts';

/** A search whose options have been checked and whose domain has been loaded. */
export interface PreparedSearch extends Pick<OutputOptions, 'out'> {
  readonly context: Context;
  readonly run: Run<SearchRequest>;
}

type SearchSettings = z.output<typeof searchRules> & { readonly finiteSize?: boolean };

/** The sites that the user's files give, with the radii of all sites, the fixed ones first. */
async function openGivenSites(
  context: Context,
  settings: SearchSettings & { readonly start?: PointsSpec },
): Promise<{ fixed?: readonly Vec3[]; start?: readonly Vec3[]; radius?: readonly number[] }> {
  const open = (spec?: PointsSpec): ReturnType<typeof openSites> | undefined =>
    spec === undefined ? undefined : openSites(context, spec, settings);
  const [fixed, start] = [await open(settings.fixed), await open(settings.start)];
  // The result of a search with the same fixed sites begins with them.
  const repeated = fixed?.points.every((site, j) => String(site) === String(start?.points[j]))
    ? fixed.points.length
    : 0;
  const skipped = start && start.points.length > repeated ? repeated : 0;
  const sites = { fixed: fixed?.points, start: start?.points.slice(skipped) };
  if (settings.radius !== 'column') return { ...sites, radius: settings.radius };
  if (!start)
    throw new OptionError('radius', 'can be "column" only if --start gives the free sites. List the radii instead.');
  return { ...sites, radius: [...(fixed?.radii ?? []), ...(start.radii?.slice(skipped) ?? [])] };
}

/** @param counts The numbers of free sites. */
async function prepareSearch(
  context: Context,
  settings: Omit<SearchSettings, 'fixed' | 'radius'> & { fixed?: readonly Vec3[]; radius?: readonly number[] },
  counts: readonly number[],
  optimizers: Run['optimizers'],
  request: (inputs: SearchInputs) => SearchRequest,
  vary?: StudyInputs['vary'],
): Promise<PreparedSearch> {
  const { seed, starts, timeLimit, objective, out, fixed, within, minDistance, radius } = settings;
  for (const count of counts) checkPhysics(settings, count + (fixed?.length ?? 0));
  const exact = settings.finiteSize ? checkFiniteSize(settings) : undefined;
  const minimize = settings.minimize === 'time' ? settings.minimize : undefined;
  if (minimize && !radius) throw new OptionError('minimize', 'can be time only for sites of some size: give --radius.');
  const { domain, domainAt } = await openBodies(context, settings.domain, settings, vary);
  const inputs = {
    ...energyInputs(settings, domain, Math.max(...counts) + (fixed?.length ?? 0)),
    minimize,
    fixed,
    within,
    minDistance,
    seed,
    starts,
    timeLimit,
    ...exact?.(domain),
  };
  return {
    context,
    out,
    run: { request: request(inputs), domain, domainAt, domainSpec: settings.domain, objective, optimizers },
  };
}

const oneOptimizerRules = searchRules.extend({
  optimizer: optimizer.default(DEFAULT_OPTIMIZER),
  finiteSize: yes.optional(),
});
const optimizeRules = oneOptimizerRules.extend({ traps: traps.optional(), start: points.optional() });

async function prepareOptimize(options: unknown): Promise<PreparedSearch> {
  const settings = validate(optimizeRules, options);
  const context = openContext(settings);
  const { start, fixed, radius } = await openGivenSites(context, settings);
  const count = validate(z.object({ traps }), { traps: settings.traps ?? start?.length }).traps;
  if (start && start.length !== count) {
    throw new OptionError(
      'start',
      `has ${counted(start.length, 'point')} for ${counted(count, 'trap')}. Give one point for each trap.`,
    );
  }
  return prepareSearch(context, { ...settings, fixed, radius }, [count], [settings.optimizer], (inputs) => ({
    command: 'optimize',
    inputs: { ...inputs, traps: count, optimizer: pluginName(settings.optimizer), start },
  }));
}

const VARY = 'a name with its values, such as c=0.6..0.9..0.1';
const studyRules = oneOptimizerRules.extend({
  traps: z.union([z.number(), z.array(z.number()), z.string()], 'a range or a list, such as 1..12 or 10,20,50'),
  vary: z
    .union([z.string(VARY), z.strictObject({ name: z.string(VARY), values: z.array(z.number(VARY), VARY) })], VARY)
    .optional(),
});

async function prepareStudy(options: unknown): Promise<PreparedSearch> {
  const settings = validate(studyRules, options);
  const counts = expandTraps(settings.traps);
  const vary = settings.vary === undefined ? undefined : expandVary(settings.vary);
  if (vary && settings.finiteSize) {
    throw new OptionError('vary', 'follows minima on the small-trap expansion, so it cannot go with --finite-size.');
  }
  if (vary && counts.some((count) => count > LIMITS.varied)) {
    throw new OptionError('vary', `needs every mode of the Hessian, and is limited to ${LIMITS.varied} traps.`);
  }
  const context = openContext(settings);
  const { fixed, radius } = await openGivenSites(context, settings);
  for (const [option, values] of [
    ['radius', radius],
    ['reactivity', settings.reactivity],
  ] as const) {
    if (!values || values.length === 1 || counts.length === 1) continue;
    throw new OptionError(option, 'must be a single number in a study, where the number of traps varies.');
  }
  return prepareSearch(
    context,
    { ...settings, fixed, radius },
    counts,
    [settings.optimizer],
    (inputs) => ({
      command: 'study',
      inputs: { ...inputs, traps: counts, optimizer: pluginName(settings.optimizer), vary },
    }),
    vary,
  );
}

const RIVALS = 'a list of optimisers, by name or module';
const compareRules = searchRules.extend({
  traps,
  optimizers: z
    .array(optimizer, RIVALS)
    .min(1, RIVALS)
    .default([...OPTIMIZERS, ...BASELINES]),
  seeds: whole(1, LIMITS.seeds).default(DEFAULT_SEEDS),
  budget: whole(1, 1e12).optional(),
});

async function prepareCompare(options: unknown): Promise<PreparedSearch> {
  const settings = validate(compareRules, options);
  const { traps, optimizers, seeds, budget = defaultBudget(traps, optimizers) } = settings;
  const context = openContext(settings);
  const { fixed, radius } = await openGivenSites(context, settings);
  return prepareSearch(context, { ...settings, fixed, radius }, [traps], optimizers, (inputs) => ({
    command: 'compare',
    inputs: { ...inputs, traps, optimizers: optimizers.map(pluginName), seeds, budget },
  }));
}

export const PREPARERS = { optimize: prepareOptimize, study: prepareStudy, compare: prepareCompare };

const search = <Result>({ context, run, out }: PreparedSearch): Promise<Result> =>
  beginRun(context, run, out) as Promise<Result>;

/** Finds the best placement of `traps` traps. */
export const optimize = async (options: OptimizeOptions): Promise<OptimizeResult> =>
  search(await prepareOptimize(options));

/** Finds the best placement for each of several N, with one solver set-up. */
export const study = async (options: StudyOptions): Promise<StudyResult> => search(await prepareStudy(options));

/** Races optimisers on one problem, with the same seeds and the same budget. */
export const compare = async (options: CompareOptions): Promise<CompareResult> => search(await prepareCompare(options));
