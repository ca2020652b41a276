import { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { simulatePaths, type Simulation } from '../../core/brownian/index.ts';
import { energyInputs, scoreSites } from './energy.ts';
import { OptionError } from '../api/errors.ts';
import type { SimulateOptions } from '../api/options.ts';
import type { EnergyInputs, Header } from '../api/results.ts';
import { header, openDomain, openPoints, openContext, saving } from './context.ts';
import { checkRadii, fraction, objectiveRules, points, radius, seed, validate, whole } from '../api/validate.ts';

export interface SimulateInputs extends EnergyInputs {
  readonly seed: number;
  readonly relativeError?: number;
  readonly paths?: number;
}

export interface SimulateResult extends Header<'simulate', SimulateInputs>, Simulation {
  readonly seed: number;
  readonly points: readonly Vec3[];
  /** The asymptotic formula for the same sites. Absent, with a warning, where it cannot be evaluated. */
  readonly formula?: { readonly meanTime: number; readonly shares: readonly number[] };
}

const rules = objectiveRules.extend({
  objective: z.enum(['capture', 'escape'], 'capture or escape').default('capture'),
  points,
  radius,
  seed,
  relativeError: fraction('a number between 0 and 1, such as 0.005').optional(),
  paths: whole(2, 1e9).optional(),
});

/** The mean time to absorption from Brownian paths, beside the value of the formula. */
export async function simulate(options: SimulateOptions): Promise<SimulateResult> {
  const settings = validate(rules, options);
  const { objective, radius: radii, diffusivity, seed, relativeError, paths, signal } = settings;
  if (paths && relativeError) throw new OptionError('paths', 'fixes the error too, so give only one of the two.');
  const context = openContext(settings);
  const sites = await openPoints(settings.points);
  checkRadii(radii, sites.length);
  const domain = await openDomain(context, settings.domain);
  const inputs = { ...energyInputs(settings, domain), seed, relativeError, paths };

  return saving(settings.out, 'simulate', async () => {
    const simulation = await simulatePaths(domain, {
      ...{ objective, points: sites, radii, diffusivity, seed, relativeError, paths, signal },
      workers: context.resources.workers,
      onProgress({ paths: done }, share) {
        context.emit({
          type: 'progress',
          stage: 'simulate',
          traps: sites.length,
          done,
          total: Math.ceil(done / share),
        });
      },
    });
    const centres = objective === 'escape' ? sites.map((site) => domain.nearest(site).point) : sites;
    const score = await scoreSites(context, domain, objective, inputs, centres).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      context.warnings.push(`There is no value of the formula to compare with. ${error.message}`);
      return undefined;
    });
    const { meanTime, shares } = score?.physics ?? {};
    return {
      ...header(context, { command: 'simulate', inputs }, true, score?.warnings ?? []),
      ...simulation,
      seed,
      points: centres,
      ...(meanTime !== undefined && shares && { formula: { meanTime, shares } }),
    };
  });
}
