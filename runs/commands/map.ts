import { defaultMapTolerance } from '../map/index.ts';
import type { MapOptions } from './options.ts';
import type { MapResult } from './results.ts';
import { runPlan } from './running/execute.ts';
import { domainName, openDomain, openSession } from './session.ts';
import { domainRules, side, validate } from './validate.ts';

const rules = domainRules.extend({ side });

/** The regular part R(x; x) over the whole wall, with its extrema. */
export async function map(options: MapOptions): Promise<MapResult> {
  const settings = validate(rules, options);
  const session = openSession(settings);
  const domain = await openDomain(session, settings.domain);
  const { side, tolerance = defaultMapTolerance(domain) } = settings;
  const task = { command: 'map', inputs: { domain: domainName(settings.domain, domain), tolerance, side } } as const;
  const plan = { task, domain, domainSpec: settings.domain, optimizers: [] };
  return (await runPlan(session, plan, settings.out)) as MapResult;
}
