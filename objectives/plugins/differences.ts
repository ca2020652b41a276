import { addScaled, pointAt, tangents, type Vec3 } from '../../core/geometry/vector.ts';
import { evenGap, type Layout } from './layout.ts';

/** As a share of the sites' spacing: about ε^(1/3), where rounding and truncation balance. */
const STEP = 1e-5;
/** A tangent step leaves a convex wall by h² only. One that leaves it by this share of h went through it. */
const THROUGH_WALL = 0.1;
const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/**
 * Fills the gradient of `value` at x by differences of second order. No probe leaves the body, or the wall if the
 * sites belong on it: beside an obstacle the formula is one-sided.
 */
export function differenceGradient(
  layout: Layout,
  value: (x: Float64Array) => number,
  x: Float64Array,
  energy: number,
  gradient: Float64Array,
): void {
  const { body, sites, count } = layout;
  const h = STEP * evenGap(layout);
  const probe = x.slice();
  for (let j = 0; j < count; j++) {
    const site = pointAt(x, j);
    const deep = sites === 'volume' && body.contains(site, 3 * h);
    const along = (direction: Vec3, step: number): number => {
      const place = addScaled(site, step, direction);
      const wall = deep ? undefined : body.nearest(place);
      const held = wall && (sites === 'surface' || wall.signedDistance > 0);
      if (held && wall.signedDistance > THROUGH_WALL * h && sites === 'volume') return Infinity;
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
      // Forbidden on both sides, the site cannot move this way.
      if (Number.isFinite(slope)) sum = addScaled(sum, slope, direction);
    }
    gradient.set(sum, 3 * j);
    probe.set(site, 3 * j);
  }
}
