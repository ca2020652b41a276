import { InputError } from '../errors.ts';
import type { Body } from '../geometry/body.ts';
import { distance, formatPoint, type Vec3 } from '../geometry/vector.ts';
import { allowedError, type Comparison } from '../solver/convergence.ts';
import type { Side } from '../geometry/side.ts';
import type { GreenTarget } from './result.ts';

/** Points closer than this to each other or to the wall, relative to V^(1/3), count as touching. */
export const CONTACT = 1e-7;
/** A target this little beyond the wall, as one typed with six digits is, is taken to be on it. */
export const WALL_SLACK = 1e-6;

export type TargetValues = Omit<GreenTarget, 'errorEstimate'>;

/** Distance from the wall into the region; negative beyond it. */
export const depthIn = (body: Body, side: Side, point: Vec3): number =>
  (side === 'interior' ? -1 : 1) * body.signedDistance(point);

export const beyond = (side: Side): string => (side === 'interior' ? 'outside the body' : 'inside the body');

/** Refuses a target beyond the wall or at the source. Returns the targets, with those just beyond moved onto the wall. */
export function checkTargets(body: Body, side: Side, source: Vec3, targets: readonly Vec3[]): Vec3[] {
  return targets.map((target, i) => {
    const [name, depth] = [`Target ${i + 1} at ${formatPoint(target)}`, depthIn(body, side, target)];
    if (depth < -WALL_SLACK * body.length) {
      throw new InputError(
        `${name} is ${beyond(side)}, where the ${side} Green's function is not defined: move it, or change --side.`,
      );
    }
    if (distance(target, source) < CONTACT * body.length) {
      throw new InputError(
        `${name} coincides with the source, where G is infinite: remove it, and read the regular part.`,
      );
    }
    return depth < -1e-14 * body.length ? body.nearest(target).point : target;
  });
}

/** The change of a target's value and gradients between two resolutions. */
export function compareTarget(
  body: Body,
  fine: TargetValues,
  coarse: TargetValues,
  order: number,
  tolerance: number,
  floor: number,
): Comparison {
  const length =
    Math.min(body.length, Math.max(Math.abs(body.signedDistance(fine.point)), 0.02 * body.length)) / (order + 2);
  const slopes = distance(fine.gradient, coarse.gradient) + 0.1 * distance(fine.sourceGradient, coarse.sourceGradient);
  return {
    change: Math.hypot(fine.value - coarse.value, length * slopes),
    floor: floor + 4 * Number.EPSILON * Math.abs(fine.value),
    allowed: allowedError(body, tolerance, fine.value),
  };
}
