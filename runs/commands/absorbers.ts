import * as z from 'zod';
import type { AbsorptionProblem } from '../../core/absorption/problem.ts';
import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { parsePart } from '../../core/geometry/part.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { ABSORBERS } from '../../objectives/finite-size/sites.ts';
import { OBJECTIVES } from '../../objectives/names.ts';
import { OptionError } from '../api/errors.ts';
import { checkEach, objectiveRules, part, points } from '../api/validate.ts';
import { type Context, openSites } from './context.ts';

/** The options that state the full problem, for `solve` and `simulate` alike. */
export const absorberRules = objectiveRules.extend({
  objective: z.enum(OBJECTIVES, 'capture, escape or receptors').default('capture'),
  points: points.optional(),
  absorb: part.optional(),
});

type Settings = z.output<typeof absorberRules>;

interface GivenAbsorbers {
  readonly given: readonly Vec3[];
  /** As it was given, or read from the file. */
  readonly radius?: readonly number[];
  readonly radii: number[];
  readonly reactivities: number[];
}

/** The sites, each with its radius, and a reactivity for each absorber. */
export async function openAbsorbers(context: Context, settings: Settings): Promise<GivenAbsorbers> {
  const { absorb, reactivity = [Infinity] } = settings;
  if (!settings.points && absorb === undefined) {
    throw new InputError(
      'Nothing absorbs: give sites with --points and --radius, or a part of the wall with --absorb.',
    );
  }
  if (!settings.points && settings.radius)
    throw new OptionError('radius', 'is that of sites: give them with --points.');
  const { points: given = [], radii: radius } = settings.points
    ? await openSites(context, settings.points, settings)
    : {};
  if (settings.points && !radius) throw new OptionError('radius', 'is missing: give the size of the sites.');
  checkEach('radius', radius, given.length);
  const count = given.length + Number(absorb !== undefined);
  if (reactivity.length !== 1 && reactivity.length !== count) {
    const each = absorb === undefined ? 'one for each site' : 'one for each site and then one for the part';
    throw new OptionError('reactivity', `has ${reactivity.length} values, not ${count}. Give one for all, or ${each}.`);
  }
  const radii = radius ? given.map((_, j) => radius[j] ?? radius[0]) : [];
  return {
    given,
    radius,
    radii,
    reactivities: Array.from({ length: count }, (_, j) => reactivity[j] ?? reactivity[0]),
  };
}

/** What absorbs in a body. Refuses a part that it does not have. */
export function absorbersIn(
  domain: Domain,
  settings: Settings,
  { radii, reactivities }: GivenAbsorbers,
): Pick<AbsorptionProblem, 'side' | 'sites' | 'radii' | 'reactivities' | 'absorb'> {
  const absorb =
    settings.absorb === undefined
      ? undefined
      : { part: parsePart(settings.absorb, domain, '--absorb'), reactivity: reactivities[radii.length] };
  return { ...ABSORBERS[settings.objective], radii, reactivities: reactivities.slice(0, radii.length), absorb };
}
