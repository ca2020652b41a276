import type { Domain } from '../../core/geometry/body.ts';
import { flatten, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';
import type { FileOptions } from '../../geometries/index.ts';
import type { Score } from '../../objectives/energy.ts';
import { defaultTolerance } from '../../objectives/index.ts';
import { loadEnergy } from '../../objectives/index.ts';
import type { ObjectiveSpec } from '../../objectives/index.ts';
import type { DomainSpec, EnergyOptions } from '../api/options.ts';
import { OptionError } from '../api/errors.ts';
import { answering } from './answer.ts';
import type { EnergyInputs, EnergyResult } from '../api/results.ts';
import { domainInputs, energyOptions, header, openDomain, openSites, openContext, pluginName } from './context.ts';
import type { Context } from './context.ts';
import { checkEach, objectiveRules, points, validate } from '../api/validate.ts';

interface EnergySettings extends FileOptions {
  readonly domain: DomainSpec;
  readonly objective: ObjectiveSpec;
  readonly tolerance?: number;
  readonly radius?: readonly number[];
  readonly diffusivity: number;
  readonly reactivity?: readonly number[];
  readonly from?: Vec3;
}

export function energyInputs(settings: EnergySettings, domain: Domain, count?: number): EnergyInputs {
  const { radius, diffusivity, reactivity, from } = settings;
  return {
    ...domainInputs(settings, domain, settings.tolerance ?? defaultTolerance(domain, settings.objective, count)),
    objective: pluginName(settings.objective),
    ...(radius && { radius }),
    diffusivity,
    ...(reactivity && { reactivity }),
    ...(from && { from }),
  };
}

/** Refuses physics that has no radius to act through, and lists of the wrong length. */
export function checkPhysics(settings: Pick<EnergySettings, 'radius' | 'reactivity' | 'from'>, count: number): void {
  for (const option of ['reactivity', 'from'] as const) {
    if (settings[option] && !settings.radius)
      throw new OptionError(option, 'needs the size of the sites: give --radius.');
  }
  checkEach('radius', settings.radius, count);
  checkEach('reactivity', settings.reactivity, count);
}

export async function scoreSites(
  context: Context,
  domain: Domain,
  objective: ObjectiveSpec,
  inputs: EnergyInputs,
  sites: readonly Vec3[],
): Promise<Score & { sites: Sites }> {
  const model = await loadEnergy(objective, domain, energyOptions(context, inputs));
  try {
    model.checkCount(sites.length);
    return { ...(await model.score(flatten(sites))), sites: model.sites };
  } finally {
    await model.close();
  }
}

const rules = objectiveRules.extend({ points });

/** Scores a given placement. */
export async function energy(options: EnergyOptions): Promise<EnergyResult> {
  const settings = validate(rules, options);
  const context = openContext(settings);
  const { points: sites, radii: radius } = await openSites(context, settings.points, settings);
  checkPhysics({ ...settings, radius }, sites.length);
  const domain = await openDomain(context, settings.domain, settings);
  const inputs = energyInputs({ ...settings, radius }, domain, sites.length);
  return answering(context, settings, { command: 'energy', inputs }, domain, async () => {
    const score = await scoreSites(context, domain, settings.objective, inputs, sites);
    return {
      ...header(context, { command: 'energy', inputs }, score.toleranceMet, score.warnings),
      sites: score.sites,
      energy: score.energy,
      points: sites,
      ...(score.sites === 'surface' && { parts: sites.map((site) => domain.partsAt(site)) }),
      gradient: toPoints(score.gradient),
      gradientNorm: Math.hypot(...score.gradient),
      errorEstimate: score.errorEstimate,
      toleranceMet: score.toleranceMet,
      ...score.physics,
    };
  });
}
