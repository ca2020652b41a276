import * as z from 'zod';
import { simulatePaths } from '../../core/brownian/index.ts';
import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Physics } from '../../objectives/energy.ts';
import { bodyOf, checkSites, checkStart } from '../../objectives/finite-size/sites.ts';
import { OptionError } from '../api/errors.ts';
import type {
  Measured,
  PathsOptions,
  PathsResult,
  SimulateInputs,
  SimulateResult,
  UniformStart,
} from '../api/simulate.ts';
import { fraction, seed, validate, whole } from '../api/validate.ts';
import { absorberRules, absorbersIn, openAbsorbers } from './absorbers.ts';
import { answering } from './answer.ts';
import { type Context, header, openContext, openDomain } from './context.ts';
import { energyInputs, scoreSites } from './energy.ts';

const TIMES = 'one time or up to 10000, none of them negative';
const time = z.number(TIMES).min(0, TIMES);

const rules = absorberRules.extend({
  seed,
  relativeError: fraction('a number between 0 and 1, such as 0.005').optional(),
  paths: whole(2, 1e9).optional(),
  times: z
    .union([time, z.array(time).min(1, TIMES).max(1e4, TIMES)], TIMES)
    .transform((value) => [value].flat())
    .optional(),
});

function measuredBy({ objective, from }: SimulateInputs): keyof Measured {
  if (objective === 'receptors') return from ? 'captureProbability' : 'capacitance';
  return from ? 'meanTimeFrom' : 'meanTime';
}

/** The small-trap formula for the same sites and start. Its absence is no failure. */
async function formulaFor(
  context: Context,
  domain: Domain,
  inputs: SimulateInputs,
  sites: readonly Vec3[],
): Promise<PathsResult['formula']> {
  context.emit({ type: 'step', step: 'finding the small-trap value' });
  let physics: Physics;
  try {
    const score = await scoreSites(context, domain, inputs.objective, inputs, sites);
    context.warnings.push(...score.warnings);
    physics = score.physics;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.warnings.push(`There is no value of the formula to compare with. ${error.message}`);
    return undefined;
  }
  const [name, shares] = [measuredBy(inputs), physics.sharesFrom ?? physics.shares];
  return shares && { [name]: name === 'captureProbability' ? shares.reduce((a, b) => a + b) : physics[name], shares };
}

/** The problem of `solve` by Brownian paths, which use no Green's function. */
export function simulate(options: UniformStart): Promise<SimulateResult>;
export function simulate(options: PathsOptions): Promise<PathsResult>;
export async function simulate(options: PathsOptions): Promise<PathsResult> {
  const settings = validate(rules, options);
  const { diffusivity, seed, relativeError, paths, times } = settings;
  if (paths && relativeError) throw new OptionError('paths', 'fixes the error too, so give only one of the two.');
  if (times && settings.objective === 'receptors')
    throw new OptionError('times', 'needs a molecule inside the body. Outside it, paths are not timed: leave it out.');
  const context = openContext(settings);
  const read = await openAbsorbers(context, settings);
  const domain = await openDomain(context, settings.domain, settings);
  const absorbers = absorbersIn(domain, settings, read);
  const [body, { absorb }, balls] = [bodyOf(domain, absorbers), absorbers, absorbers.sites === 'balls'];
  const { points, warnings } = checkSites(body, absorbers, read.given);
  const from = settings.from && checkStart(body, absorbers, points, settings.from, 'The release point');
  const inputs: SimulateInputs = {
    ...energyInputs({ ...settings, radius: read.radius }, domain),
    ...{ seed, relativeError, paths, ...(absorb && { absorb: absorb.part.text }), ...(times && { times }) },
  };
  const request = { command: 'simulate', inputs } as const;

  return answering(context, settings, request, domain, async (): Promise<PathsResult> => {
    const { workers, signal } = context.resources;
    const { value, ...simulation } = await simulatePaths(body, {
      ...{ ...absorbers, points, from, diffusivity, seed, relativeError, paths, times, workers, signal },
      onEstimate: ({ paths: done }, share) =>
        context.emit({
          type: 'progress',
          stage: 'simulate',
          traps: points.length,
          done,
          total: Math.ceil(done / share),
        }),
    });
    const formula = absorb ? undefined : await formulaFor(context, domain, inputs, points);
    return {
      ...header(context, request, true, warnings),
      [measuredBy(inputs)]: value,
      ...{ ...simulation, ...(from && { sharesFrom: simulation.shares }) },
      ...{ seed, sites: balls ? 'volume' : 'surface', points, ...(formula && { formula }) },
    };
  });
}
