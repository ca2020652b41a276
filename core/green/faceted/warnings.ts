import type { Vec3 } from '../../geometry/vector.ts';
import { LARGEST_BEND } from '../surface/disc.ts';
import type { Facets } from './facets.ts';
import type { Footprint } from './footprint.ts';

/** A warning names at most this many sites. */
const NAMED = 4;

export interface NamedSite {
  readonly name: string;
  readonly point: Vec3;
  readonly radius: number;
  readonly footprint: Footprint;
}

function listed(sites: readonly NamedSite[]): string {
  const names = sites.slice(0, NAMED).map(({ name }) => name);
  return names.join(', ') + (sites.length > NAMED ? ` and ${sites.length - NAMED} more` : '');
}

/** Where a wall's facets, edges and bends make a window's figures doubtful. */
export function facetWarnings(facets: Facets, sites: readonly NamedSite[]): string[] {
  const warnings: string[] = [];
  const small = sites.filter(({ point, radius }) => 2 * radius < facets.spanAt(point));
  if (small.length > 0) {
    const span = Math.max(...small.map(({ point }) => facets.spanAt(point)));
    warnings.push(
      `The disc is smaller than the facets under it, which are up to ${span.toPrecision(2)} across, at ${listed(small)}. ` +
        'The result is for the smooth wall that they stand for: a finer mesh would fix its curvature better.',
    );
  }
  const folded = sites.filter(({ point, radius }) => facets.distanceToEdge(point) < radius);
  if (folded.length > 0) {
    warnings.push(
      `The disc runs over a sharp edge at ${listed(folded)}, where the asymptotic formulas are only rough: check with solve.`,
    );
  }
  // The variance of the normals is (κ₁² + κ₂²)·width².
  const bendOf = ({ radius, footprint: { turning, width } }: NamedSite): number =>
    radius * Math.max(Math.sqrt(turning / 2) / width, 1 / facets.domain.length);
  const bent = sites.filter((site) => !folded.includes(site) && bendOf(site) > LARGEST_BEND);
  if (bent.length > 0) {
    warnings.push(
      `The disc's radius is up to ${Math.max(...bent.map(bendOf)).toPrecision(2)} of the wall's radius of curvature at ` +
        `${listed(bent)}, too large for the asymptotic formulas to be accurate.`,
    );
  }
  return warnings;
}

/** For an error estimate above the tolerance, which governs only the discretisation. */
export const averagingWarning = (errorEstimate: number): string =>
  `The error estimate, ${errorEstimate.toPrecision(2)}, is above the tolerance: on a wall with facets or edges the ` +
  'curvature is averaged around each disc, and no refinement removes the error of that.';
