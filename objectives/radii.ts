import { InputError } from '../core/errors.ts';
import type { Body } from '../core/geometry/body.ts';
import { distance, formatPoint, type Vec3 } from '../core/geometry/vector.ts';
import { CONTACT } from '../core/green/targets.ts';

export const MAX_SITES = 2000;

/** One radius for each of `count` sites, or undefined without radii. */
export function radiiOf(radii: readonly number[] | undefined, count: number): number[] | undefined {
  if (radii === undefined) return undefined;
  if (radii.length === 1) return Array.from({ length: count }, () => radii[0]);
  if (radii.length !== count) {
    throw new InputError(
      `There are ${radii.length} radii for ${count} traps: give --radius one value for all, or one each.`,
    );
  }
  return [...radii];
}

/** cⱼ = aⱼ/mean(a) */
export function weightsOf(radii: readonly number[] | undefined, count: number): Float64Array {
  const each = radiiOf(radii, count);
  if (!each || each.every((radius) => radius === each[0])) return new Float64Array(count).fill(1);
  const mean = each.reduce((sum, radius) => sum + radius, 0) / count;
  return Float64Array.from(each, (radius) => radius / mean);
}

export function checkSiteCount(count: number): void {
  if (!Number.isInteger(count) || count < 1 || count > MAX_SITES) {
    throw new InputError(`The number of traps must be a whole number from 1 to ${MAX_SITES}, not ${count}.`);
  }
}

/** Refuses sites that coincide or overlap, and warns of the closest pair if it strains the small-site expansion. */
export function checkSeparation(body: Body, points: readonly Vec3[], radii?: readonly number[]): string[] {
  let closest = { ratio: Infinity, pair: '' };
  points.forEach((point, k) => {
    for (let j = 0; j < k; j++) {
      const gap = distance(point, points[j]);
      const ratio = radii ? gap / (radii[j] + radii[k]) : Infinity;
      if (gap < CONTACT * body.length) {
        throw new InputError(`Traps ${j + 1} and ${k + 1} coincide at ${formatPoint(point)}: move or remove one.`);
      }
      if (ratio < closest.ratio) closest = { ratio, pair: `Traps ${j + 1} and ${k + 1}` };
    }
  });
  if (closest.ratio < 1) throw new InputError(`${closest.pair} overlap: use a smaller radius, or move them apart.`);
  if (closest.ratio >= 2.5) return [];
  return [
    `${closest.pair} are only ${closest.ratio.toPrecision(2)} diameters apart, too close for the asymptotic formulas to be accurate.`,
  ];
}
