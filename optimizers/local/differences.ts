import { addScaled, pointAt, tangents, type Vec3 } from '../../core/geometry/vector.ts';
import type { Space } from '../optimizer.ts';
import { spacing } from '../space.ts';
import { AXES } from './landscape.ts';

/**
 * Fills the gradient of `value` at x by differences of second order. No probe leaves the body, or the wall if the
 * sites belong on it: beside an obstacle the formula is one-sided.
 */
export function differenceGradient(
  space: Space,
  value: (x: Float64Array) => number,
  x: Float64Array,
  energy: number,
  gradient: Float64Array,
): void {
  const { body, sites, count } = space;
  const h = 1e-5 * spacing(space);
  const probe = x.slice();
  for (let j = 0; j < count; j++) {
    const site = pointAt(x, j);
    const deep = sites === 'volume' && body.contains(site, 3 * h);
    const along = (direction: Vec3, step: number): number => {
      const place = addScaled(site, step, direction);
      const wall = deep ? undefined : body.nearest(place);
      const held = wall && (sites === 'surface' || wall.signedDistance > 0);
      // A tangent step leaves a convex wall by h² only; a step through the wall is of no use.
      if (held && wall.signedDistance > 0.1 * h && sites === 'volume') return Infinity;
      probe.set(held ? wall.point : place, 3 * j);
      return value(probe);
    };
    const normal = deep ? undefined : body.nearest(site).normal;
    const frame = normal ? [...tangents(normal), ...(sites === 'volume' ? [normal] : [])] : AXES;
    let sum: Vec3 = [0, 0, 0];
    for (const direction of frame) {
      const [ahead, behind] = [along(direction, h), along(direction, -h)];
      let slope = (ahead - behind) / (2 * h);
      if (ahead === Infinity) slope = (3 * energy - 4 * behind + along(direction, -2 * h)) / (2 * h);
      else if (behind === Infinity) slope = (4 * ahead - 3 * energy - along(direction, 2 * h)) / (2 * h);
      sum = addScaled(sum, slope, direction);
    }
    gradient.set(sum, 3 * j);
    probe.set(site, 3 * j);
  }
}
