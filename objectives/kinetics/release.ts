import { InputError } from '../../core/errors.ts';
import type { Body } from '../../core/geometry/body.ts';
import type { Side } from '../../core/geometry/side.ts';
import { distance, formatPoint, type Vec3 } from '../../core/geometry/vector.ts';
import { beyond, depthIn, WALL_SLACK } from '../../core/green/targets.ts';
import type { EnergyOptions } from '../energy.ts';
import { TOUCHING } from '../radii.ts';

/** Nearer to a site than this many radii, the molecule sees its shape, which the formulas leave out. */
const NEAR_SITE = 3;

/**
 * Refuses options that need radii without them, and a release point outside the region. Returns the options, with a
 * point just beyond the wall moved onto it.
 */
export function checkKinetics(body: Body, side: Side, options: EnergyOptions): EnergyOptions {
  const { radii, minimize, from, reactivities } = options;
  const asked = minimize === 'time' ? '--minimize time' : from ? '--from' : reactivities && '--reactivity';
  if (asked && !radii) throw new InputError(`${asked} needs the size of the sites: give --radius.`);
  if (!from) return options;
  const depth = depthIn(body, side, from);
  if (!(depth >= -WALL_SLACK * body.length)) {
    throw new InputError(
      `The release point ${formatPoint(from)} is ${beyond(side)}, where the molecule cannot be: change --from.`,
    );
  }
  return depth < 0 ? { ...options, from: body.nearest(from).point } : options;
}

/** Refuses a release point within a site's radius, and warns of one that is near. */
export function checkReleaseGap(from: Vec3, points: readonly Vec3[], radii: readonly number[]): string[] {
  const ratios = points.map((point, j) => distance(point, from) / radii[j]);
  const least = Math.min(...ratios);
  const site = `site ${ratios.indexOf(least) + 1}`;
  if (least < TOUCHING) {
    throw new InputError(
      `The release point ${formatPoint(from)} is within the radius of ${site}, where the molecule cannot start. ` +
        'Change --from, use a smaller radius, or keep the site away (in a search, with --within).',
    );
  }
  if (least >= NEAR_SITE) return [];
  return [
    `The release point is only ${least.toPrecision(2)} radii from the centre of ${site}, too close for the asymptotic formulas to be accurate: use solve.`,
  ];
}
