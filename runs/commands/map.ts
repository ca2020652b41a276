import { defaultMapTolerance } from '../../core/green/map/map.ts';
import type { MapOptions } from '../api/options.ts';
import type { MapResult } from '../api/results.ts';
import { beginRun } from './running/execute.ts';
import { domainInputs, openDomain, openContext } from './context.ts';
import { domainRules, positive, side, validate } from '../api/validate.ts';

const rules = domainRules.extend({ side, radius: positive().optional() });

/** The regular part R(x; x) over the whole wall, with its extrema. */
export async function map(options: MapOptions): Promise<MapResult> {
  const settings = validate(rules, options);
  const context = openContext(settings);
  const domain = await openDomain(context, settings.domain, settings);
  const { side, radius, tolerance = defaultMapTolerance(domain) } = settings;
  const request = { command: 'map', inputs: { ...domainInputs(settings, domain, tolerance), side, radius } } as const;
  const run = { request, domain, domainSpec: settings.domain, optimizers: [] };
  return (await beginRun(context, run, settings.out)) as MapResult;
}
