import { InputError } from '../core/errors.ts';
import type { Body } from '../core/geometry/body.ts';
import { distance, formatPoint, type Vec3 } from '../core/geometry/vector.ts';
import { CONTACT } from '../core/green/targets.ts';
import { counted } from '../core/text/counted.ts';
import type { EnergyOptions } from './energy.ts';

/** The most sites of any objective but windows, and the most windows. */
export const [MAX_SITES, MAX_WINDOWS] = [2000, 5000];

/** A gap of this share of the radii is contact, not overlap: a search ends there to rounding, and users type six digits. */
export const TOUCHING = 1 - 1e-6;
/** Sites closer than this many diameters distort each other's flux by about 1%. */
const CLOSE_PAIR = 2.5;

function oneEach(values: readonly number[], count: number, noun: string, flag: string): number[] {
  if (values.length === 1) return Array.from({ length: count }, () => values[0]);
  if (values.length === count) return [...values];
  throw new InputError(
    `There are ${values.length} ${noun} for ${counted(count, 'trap')}: give ${flag} one value for all, or one each.`,
  );
}

/** One radius for each of `count` sites, or undefined without radii. */
export const radiiOf = (radii: readonly number[] | undefined, count: number): number[] | undefined =>
  radii && oneEach(radii, count, 'radii', '--radius');

/** One reactivity for each site; Infinity for a perfect one. */
export const reactivitiesOf = (reactivities: readonly number[] | undefined, count: number): number[] =>
  oneEach(reactivities ?? [Infinity], count, 'reactivities', '--reactivity');

/** For each site, the first one with the same radius and reactivity. */
export function classesOf(given: Pick<EnergyOptions, 'radii' | 'reactivities'>, count: number): number[] {
  const radii = radiiOf(given.radii, count);
  const keys = reactivitiesOf(given.reactivities, count).map((reactivity, j) => `${radii?.[j]} ${reactivity}`);
  return keys.map((key) => keys.indexOf(key));
}

/** cⱼ = aⱼ/mean(a) */
export function weightsOf(radii: readonly number[] | undefined, count: number): Float64Array {
  const each = radiiOf(radii, count);
  if (!each || each.every((radius) => radius === each[0])) return new Float64Array(count).fill(1);
  const mean = each.reduce((sum, radius) => sum + radius, 0) / count;
  return Float64Array.from(each, (radius) => radius / mean);
}

export function checkSiteCount(count: number, most = MAX_SITES): void {
  if (!Number.isInteger(count) || count < 1 || count > most) {
    throw new InputError(`The number of traps must be a whole number from 1 to ${most}, not ${count}.`);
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
  if (closest.ratio < TOUCHING)
    throw new InputError(`${closest.pair} overlap: use a smaller radius, or move them apart.`);
  if (closest.ratio >= CLOSE_PAIR) return [];
  return [
    `${closest.pair} are only ${closest.ratio.toPrecision(2)} diameters apart, too close for the asymptotic formulas to be accurate.`,
  ];
}
