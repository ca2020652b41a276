import { z } from 'zod';
import { BASELINES, DEFAULT_OPTIMIZER, OPTIMIZERS } from '../../optimizers/names.ts';
import { defaultBudget } from '../executor/index.ts';
import type { SearchRequest } from '../store/schemas.ts';
import { energyInputs } from './energy.ts';
import { OptionError } from '../api/errors.ts';
import { DEFAULT_SEEDS, LIMITS } from '../api/limits.ts';
import type { CompareOptions, OptimizeOptions, OutputOptions, StudyOptions } from '../api/options.ts';
import type { CompareResult, OptimizeResult, SearchInputs, StudyResult } from '../api/results.ts';
import { runPlan } from './running/execute.ts';
import type { Plan } from './running/plan.ts';
import { openDomain, openPoints, openContext, pluginName, type Context } from './context.ts';
import { checkRadii, expandTraps, optimizer, points, searchRules, traps, validate, whole } from '../api/validate.ts';

/** A search whose options have been checked and whose domain has been loaded. */
export interface PlannedSearch extends Pick<OutputOptions, 'out'> {
  readonly context: Context;
  readonly plan: Plan<SearchRequest>;
}

async function planSearch(
  settings: z.output<typeof searchRules>,
  optimizers: Plan['optimizers'],
  request: (inputs: SearchInputs) => SearchRequest,
): Promise<PlannedSearch> {
  const { seed, starts, timeLimit, objective, out } = settings;
  const context = openContext(settings);
  const domain = await openDomain(context, settings.domain);
  const inputs = { ...energyInputs(settings, domain), seed, starts, timeLimit };
  return {
    context,
    out,
    plan: { request: request(inputs), domain, domainSpec: settings.domain, objective, optimizers },
  };
}

const oneOptimizerRules = searchRules.extend({ optimizer: optimizer.default(DEFAULT_OPTIMIZER) });
const optimizeRules = oneOptimizerRules.extend({ traps: traps.optional(), start: points.optional() });

async function planOptimize(options: unknown): Promise<PlannedSearch> {
  const settings = validate(optimizeRules, options);
  const start = settings.start === undefined ? undefined : await openPoints(settings.start);
  const count = validate(z.object({ traps }), { traps: settings.traps ?? start?.length }).traps;
  if (start && start.length !== count) {
    throw new OptionError('start', `has ${start.length} points for ${count} traps. Give one point for each trap.`);
  }
  checkRadii(settings.radius, count);
  return planSearch(settings, [settings.optimizer], (inputs) => ({
    command: 'optimize',
    inputs: { ...inputs, traps: count, optimizer: pluginName(settings.optimizer), start },
  }));
}

const studyRules = oneOptimizerRules.extend({
  traps: z.union([z.number(), z.array(z.number()), z.string()], 'a range or a list, such as 1..12 or 10,20,50'),
});

async function planStudy(options: unknown): Promise<PlannedSearch> {
  const settings = validate(studyRules, options);
  const counts = expandTraps(settings.traps);
  if (settings.radius && settings.radius.length > 1) {
    throw new OptionError('radius', 'must be a single number in a study, where the number of traps varies.');
  }
  return planSearch(settings, [settings.optimizer], (inputs) => ({
    command: 'study',
    inputs: { ...inputs, traps: counts, optimizer: pluginName(settings.optimizer) },
  }));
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

async function planCompare(options: unknown): Promise<PlannedSearch> {
  const settings = validate(compareRules, options);
  const { traps, optimizers, seeds, budget = defaultBudget(traps) } = settings;
  checkRadii(settings.radius, traps);
  return planSearch(settings, optimizers, (inputs) => ({
    command: 'compare',
    inputs: { ...inputs, traps, optimizers: optimizers.map(pluginName), seeds, budget },
  }));
}

export const PLANNERS = { optimize: planOptimize, study: planStudy, compare: planCompare };

const run = <Result>({ context, plan, out }: PlannedSearch): Promise<Result> =>
  runPlan(context, plan, out) as Promise<Result>;

/** Finds the best placement of `traps` traps. */
export const optimize = async (options: OptimizeOptions): Promise<OptimizeResult> => run(await planOptimize(options));

/** Finds the best placement for each of several N, with one solver set-up. */
export const study = async (options: StudyOptions): Promise<StudyResult> => run(await planStudy(options));

/** Races optimisers on one problem, with the same seeds and the same budget. */
export const compare = async (options: CompareOptions): Promise<CompareResult> => run(await planCompare(options));
