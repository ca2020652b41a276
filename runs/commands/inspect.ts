import { expectedTrapCost } from '../../core/polyhedron/forecast.ts';
import { inspectDomain, type DomainSummary } from '../../geometries/index.ts';
import { defaultTolerance } from '../../objectives/index.ts';
import type { DomainOptions } from '../api/options.ts';
import type { DomainInputs, Header } from '../api/results.ts';
import { domainName, header, openDomain, openContext, saving } from './context.ts';
import { domainRules, validate } from '../api/validate.ts';

export interface InspectResult extends Header<'inspect', DomainInputs>, DomainSummary {
  /** What a solve to the tolerance is expected to take. */
  readonly cost: ReturnType<typeof expectedTrapCost>;
}

/** Checks a domain and measures it, without solving anything. */
export async function inspect(options: DomainOptions): Promise<InspectResult> {
  const settings = validate(domainRules, options);
  const context = openContext(settings);
  const domain = await openDomain(context, settings.domain, settings);
  const { tolerance = defaultTolerance(domain) } = settings;
  const inputs = { domain: domainName(settings.domain, domain), tolerance };
  return saving(settings.out, 'inspect', async () => {
    const findings = { ...inspectDomain(domain), cost: expectedTrapCost(domain, tolerance) };
    // Repairs are a finding here, so they are not warnings as well.
    const { warnings = [] } = domain.surface;
    return { ...header(context, { command: 'inspect', inputs }, true, []), warnings, ...findings };
  });
}
