import type { Body } from '../../geometry/body.ts';
import { norm } from '../../geometry/vector.ts';
import type { SolvedField } from './wall-values.ts';

/**
 * How much a site's field changed between two resolutions, as a potential. The value's change alone can vanish by
 * chance, so the derivatives count too, over the length depth/order on which the error varies.
 */
export function siteChange(fine: SolvedField, coarse: SolvedField, site: number, depth: number, order: number): number {
  const change = (part: 'potential' | 'gradient' | 'local', size: number): number =>
    Math.hypot(
      ...fine[part].subarray(size * site, size * (site + 1)).map((value, k) => value - coarse[part][size * site + k]),
    );
  const length = depth / (order + 2);
  return Math.hypot(change('potential', 1), length * change('gradient', 3), (length ** 2 * change('local', 6)) / 2);
}

/**
 * The rounding error of R at a site: coordinates carry a relative error ε, and R changes like 1/8π·depth² as the
 * wall moves.
 */
export function roundingError(body: Body, depth: number, strength: number, totalStrength: number): number {
  const shift = Number.EPSILON * Math.max(...body.bounds.map(norm));
  const slenderness = body.area / body.length ** 2;
  return shift * ((4 * slenderness * totalStrength) / body.length ** 2 + strength / (2 * Math.PI * depth ** 2));
}
