import { expectedCost } from '../../core/solver/cost.ts';
import { inspectDomain, type DomainSummary } from '../../geometries/index.ts';
import { defaultTolerance } from '../../objectives/index.ts';
import type { DomainOptions } from './options.ts';
import type { DomainInputs, Header } from './results.ts';
import { domainName, header, openDomain, openSession, saving } from './session.ts';
import { domainRules, validate } from './validate.ts';

export interface InspectResult extends Header<'inspect', DomainInputs>, DomainSummary {
  /** What a solve to the tolerance is expected to take. */
  readonly cost: ReturnType<typeof expectedCost>;
}

/** Checks a domain and measures it, without solving anything. */
export async function inspect(options: DomainOptions): Promise<InspectResult> {
  const settings = validate(domainRules, options);
  const session = openSession(settings);
  const domain = await openDomain(session, settings.domain);
  const { tolerance = defaultTolerance(domain) } = settings;
  const inputs = { domain: domainName(settings.domain, domain), tolerance };
  return saving(settings.out, 'inspect', async () => {
    const findings = { ...inspectDomain(domain), cost: expectedCost(domain, tolerance) };
    // Repairs are a finding here, so they are not warnings as well.
    return { ...header(session, { command: 'inspect', inputs }, true, []), warnings: [], ...findings };
  });
}
