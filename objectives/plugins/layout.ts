import { InputError } from '../../core/errors.ts';
import type { Body } from '../../core/geometry/body.ts';
import { flatten, formatPoint, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';
import { keepTangential } from '../windows/discs.ts';

/** How far from the wall a site of it may be given, and how far outside a site of the volume, relative to V^(1/3). */
const [OFF_WALL, OUTSIDE] = [1e-3, 1e-9];

/** Where the sites of a user's objective lie. */
export interface Layout {
  readonly body: Body;
  readonly sites: Sites;
  readonly count: number;
}

/** The distance between neighbours when the sites are spread evenly. Fewer than four on a wall are no further apart. */
export const evenGap = ({ body, sites, count }: Layout): number =>
  sites === 'volume' ? Math.cbrt(body.volume / count) : Math.sqrt(body.area / Math.max(4, count));

/** Refuses sites that are not where they belong, and puts those of the wall exactly on it. */
export function place({ body, sites }: Layout, points: readonly Vec3[]): Float64Array {
  const onWall = sites === 'surface';
  const placed = points.map((site, j) => {
    const { point, signedDistance } = body.nearest(site);
    if (onWall ? Math.abs(signedDistance) > OFF_WALL * body.length : signedDistance > OUTSIDE * body.length) {
      const where = onWall ? 'off the wall' : 'outside the body';
      throw new InputError(`Point ${j + 1}, ${formatPoint(site)}, lies ${where}: move it to ${formatPoint(point)}.`);
    }
    return onWall ? point : site;
  });
  return flatten(placed);
}

/** Takes the normal part out of the gradient of sites on the wall. */
export function projectGradient({ body, sites }: Layout, x: Float64Array, gradient: Float64Array): void {
  if (sites === 'surface') keepTangential(body, toPoints(x), gradient);
}
