import { z } from 'zod';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { bulkGreen } from '../../core/green/index.ts';
import type { GreenValues, Side } from '../../core/green/result.ts';
import { defaultTolerance } from '../../objectives/index.ts';
import type { GreenOptions } from './options.ts';
import type { DomainInputs, Header } from './results.ts';
import { domainName, header, openDomain, openPoints, openSession, saving } from './session.ts';
import { domainRules, point, points, side, validate } from './validate.ts';

export interface GreenInputs extends DomainInputs {
  /** As it was given. The result's own `source` is where it ended up. */
  readonly source: Vec3;
  readonly side: Side;
  readonly onSurface: boolean;
}

export interface GreenResult extends Header<'green', GreenInputs>, GreenValues {}

const rules = domainRules.extend({
  source: point,
  side,
  onSurface: z.boolean('true or false').default(false),
  targets: points.or(z.tuple([])).optional(),
});

/** One Green's function: its regular part at the source, and its values at any targets. */
export async function green(options: GreenOptions): Promise<GreenResult> {
  const settings = validate(rules, options);
  const session = openSession(settings);
  const targets = await openPoints(settings.targets ?? []);
  const domain = await openDomain(session, settings.domain);
  const { source, side, onSurface, tolerance = defaultTolerance(domain) } = settings;
  const inputs = { domain: domainName(settings.domain, domain), tolerance, source, side, onSurface };
  return saving(settings.out, 'green', async () => {
    const solve = onSurface ? (await import('../../core/wall-source/index.ts')).wallGreen : bulkGreen;
    const { warnings, ...values } = await solve(domain, { ...session.resources, source, side, targets, tolerance });
    return { ...header(session, { command: 'green', inputs }, values.toleranceMet, warnings), ...values };
  });
}
