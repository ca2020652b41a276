import type { Domain } from '../../core/geometry/body.ts';
import { flatten, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Score } from '../../objectives/energy.ts';
import { defaultTolerance } from '../../objectives/index.ts';
import { loadEnergy } from '../executor/index.ts';
import type { ObjectiveSpec } from '../executor/types.ts';
import type { DomainSpec, EnergyOptions } from '../api/options.ts';
import type { EnergyInputs, Header, Physics } from '../api/results.ts';
import { domainName, header, openDomain, openPoints, openContext, pluginName, saving } from './context.ts';
import type { Context } from './context.ts';
import { checkRadii, objectiveRules, points, validate } from '../api/validate.ts';

export interface EnergyResult extends Header<'energy', EnergyInputs>, Physics {
  readonly energy: number;
  readonly points: readonly Vec3[];
  /** Tangential for sites on the wall. */
  readonly gradient: readonly Vec3[];
  readonly gradientNorm: number;
  /** Bounds the absolute error of `energy`. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
}

interface EnergySettings {
  readonly domain: DomainSpec;
  readonly objective: ObjectiveSpec;
  readonly tolerance?: number;
  readonly radius?: readonly number[];
  readonly diffusivity: number;
}

export const energyInputs = (settings: EnergySettings, domain: Domain): EnergyInputs => ({
  domain: domainName(settings.domain, domain),
  tolerance: settings.tolerance ?? defaultTolerance(domain),
  objective: pluginName(settings.objective),
  ...(settings.radius && { radius: settings.radius }),
  diffusivity: settings.diffusivity,
});

export async function scoreSites(
  context: Context,
  domain: Domain,
  objective: ObjectiveSpec,
  { tolerance, radius, diffusivity }: EnergyInputs,
  sites: readonly Vec3[],
): Promise<Score> {
  const model = await loadEnergy(objective, domain, { ...context.resources, tolerance, radii: radius, diffusivity });
  try {
    model.checkCount(sites.length);
    return await model.score(flatten(sites));
  } finally {
    await model.close();
  }
}

const rules = objectiveRules.extend({ points });

/** Scores a given placement. */
export async function energy(options: EnergyOptions): Promise<EnergyResult> {
  const settings = validate(rules, options);
  const context = openContext(settings);
  const sites = await openPoints(settings.points);
  checkRadii(settings.radius, sites.length);
  const domain = await openDomain(context, settings.domain);
  const inputs = energyInputs(settings, domain);
  return saving(settings.out, 'energy', async () => {
    const score = await scoreSites(context, domain, settings.objective, inputs, sites);
    return {
      ...header(context, { command: 'energy', inputs }, score.toleranceMet, score.warnings),
      energy: score.energy,
      points: sites,
      gradient: toPoints(score.gradient),
      gradientNorm: Math.hypot(...score.gradient),
      errorEstimate: score.errorEstimate,
      toleranceMet: score.toleranceMet,
      ...score.physics,
    };
  });
}
