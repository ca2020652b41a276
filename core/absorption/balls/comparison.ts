import type { Domain } from '../../geometry/body.ts';
import { distance } from '../../geometry/vector.ts';
import type { Comparison } from '../../solver/convergence.ts';
import { degreeProduct } from './harmonics.ts';
import type { Measured } from './measure.ts';
import type { Placement } from './placement.ts';
import type { Wall } from './walls.ts';

/** On a faceted wall an error falls only a few times from one resolution to the next, and at least this part is believed to stay. */
const LEAST_FACETED_RATIO = 0.05;

/** How the fields are represented at one resolution. */
export interface Truncation {
  readonly wall: Wall;
  readonly degrees: readonly number[];
  readonly wallDegree: number;
  /** Of the fields, which are of size 1. */
  readonly accuracy: number;
}

export interface Solved extends Measured, Truncation {
  /** Each ball's incident field. */
  readonly incident: readonly Float64Array[];
  readonly multipoles: Float64Array;
  /** The error in the fields that a comparison of resolutions may not show. */
  readonly floor: number;
  /** How many resolutions came before. */
  readonly index: number;
}

/** The mean time, each target's time, and then all the shares. */
export function compareSolved(
  domain: Domain,
  tolerance: number,
  { balls, depths, targets }: Placement,
  fine: Solved,
  coarse: Solved,
  order: number,
): Comparison[] {
  const { level, sensitivity, value, shares } = fine.time;
  const leastRatio = domain.surface.smooth ? 0 : LEAST_FACETED_RATIO;
  // A value can repeat itself by chance, so slopes count too, over the length depth/order on which the error varies.
  const tilt = balls.reduce((sum, { radius }, j) => {
    const change = coarse.incident[j].map((before, at) => fine.incident[j][at] - before);
    return sum + (shares[j] * Math.sqrt(degreeProduct(change, change, 1)) * depths[j]) / (radius * (order + 2));
  }, 0);
  const change = Math.hypot(value - coarse.time.value, level * tilt);
  const floor = fine.floor * sensitivity * value;
  const times = fine.targets.map((target, i) => {
    const length = Math.min(domain.length, -domain.signedDistance(targets[i])) / (order + 2);
    const slope = length * distance(target.slope, coarse.targets[i].slope);
    return {
      change: Math.hypot(target.value - coarse.targets[i].value, slope, change),
      floor: Math.max(floor, fine.floor * Math.abs(target.value)),
      allowed: tolerance * Math.max(value, target.value),
      leastRatio,
    };
  });
  const [now, before] = [fine, coarse].map((each) => [each.time, ...each.targets].flatMap((own) => own.shares));
  const shift = now.reduce((most, share, k) => Math.max(most, Math.abs(share - before[k])), 0);
  return [
    { change, floor, allowed: tolerance * value, leastRatio },
    ...times,
    { change: shift, floor: fine.floor, allowed: tolerance },
  ];
}
