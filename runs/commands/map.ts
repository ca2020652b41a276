import { defaultMapTolerance } from '../../core/green/map/map.ts';
import type { MapOptions } from '../api/options.ts';
import type { MapResult } from '../api/results.ts';
import { runPlan } from './running/execute.ts';
import { domainName, openDomain, openContext } from './context.ts';
import { domainRules, side, validate } from '../api/validate.ts';

const rules = domainRules.extend({ side });

/** The regular part R(x; x) over the whole wall, with its extrema. */
export async function map(options: MapOptions): Promise<MapResult> {
  const settings = validate(rules, options);
  const context = openContext(settings);
  const domain = await openDomain(context, settings.domain);
  const { side, tolerance = defaultMapTolerance(domain) } = settings;
  const request = { command: 'map', inputs: { domain: domainName(settings.domain, domain), tolerance, side } } as const;
  const plan = { request, domain, domainSpec: settings.domain, optimizers: [] };
  return (await runPlan(context, plan, settings.out)) as MapResult;
}
