import * as z from 'zod';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { bulkGreen } from '../../core/green/bulk/green.ts';
import type { Side } from '../../core/geometry/side.ts';
import type { GreenValues } from '../../core/green/result.ts';
import { defaultTolerance } from '../../objectives/index.ts';
import type { GreenOptions } from '../api/options.ts';
import type { DomainInputs, Header } from '../api/results.ts';
import { domainInputs, header, openDomain, openTargets, openContext, saving } from './context.ts';
import { columns, domainRules, point, points, side, validate } from '../api/validate.ts';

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
  columns,
  onSurface: z.boolean('true or false').default(false),
  targets: points.or(z.tuple([])).optional(),
});

/** One Green's function: its regular part at the source, and its values at any targets. */
export async function green(options: GreenOptions): Promise<GreenResult> {
  const settings = validate(rules, options);
  const context = openContext(settings);
  const targets = await openTargets(context, settings.targets ?? [], settings);
  const domain = await openDomain(context, settings.domain, settings);
  const { source, side, onSurface, tolerance = defaultTolerance(domain) } = settings;
  const inputs = { ...domainInputs(settings, domain, tolerance), source, side, onSurface };
  return saving(settings.out, 'green', async () => {
    const solve = onSurface ? (await import('../../core/green/surface/green.ts')).wallGreen : bulkGreen;
    const { warnings, ...values } = await solve(domain, { ...context.resources, source, side, targets, tolerance });
    return { ...header(context, { command: 'green', inputs }, values.toleranceMet, warnings), ...values };
  });
}
