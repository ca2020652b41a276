import { InputError } from '../../errors.ts';
import type { Domain } from '../../geometry/body.ts';
import { Solver } from '../../solver/solver.ts';
import { ballWallRegular } from '../ball.ts';
import { facetedDomain } from '../faceted/facets.ts';
import { discFactor, LARGEST_BEND } from '../surface/disc.ts';
import { wallDomain } from '../surface/source.ts';
import { mapFaceted } from './faceted.ts';
import { MapInterpolant } from './interpolant.ts';
import { meshOf } from './mesh.ts';
import type { MapRequest, SurfaceMap } from './result.ts';
import { Sampler } from './sampler.ts';
import { fullGrids, resolve } from './sheets.ts';

export type { MapRequest, SurfaceMap };

/** A curve is cheap; a whole surface takes hundreds of sources; a mesh has a mesh's tolerance. */
export const defaultMapTolerance = (domain: Domain): number =>
  !domain.smooth ? 1e-3 : domain.rotationAxes.length > 0 ? 1e-6 : 1e-5;

/** The share of the map's tolerance that is asked of its probes. */
const PROBE_SHARE = 1 / 8;
/** With V^(1/3) this many times above or below 1, the unit's term H·log(length)/4π rivals the rest of R's variation. */
const FAR_FROM_UNIT = 4;
/** The high terms of R's series are about this share of those of H. */
const CURVATURE_IN_R = 1 / 4;

/** R(x; x) over the whole wall or, with a radius, a window's whole self term. */
export async function mapRegularPart(whole: Domain, request: MapRequest): Promise<SurfaceMap> {
  const { side, tolerance, radius } = request;
  if (!whole.smooth && radius === undefined) {
    throw new InputError(
      `R(x; x) needs the wall's curvature, and ${whole.surface.name} has none that is continuous. Give --radius to map a window's self term.`,
    );
  }
  const domain = (whole.smooth ? wallDomain : facetedDomain)(whole, side);
  if (radius !== undefined && Math.PI * radius ** 2 > domain.area) {
    throw new InputError(`A disc of radius ${radius} does not fit on this wall: use a smaller --radius.`);
  }
  if (!whole.smooth && radius !== undefined) return mapFaceted(domain, request, radius);
  const allowed = tolerance / domain.length;
  const factor = radius === undefined ? 0 : discFactor(side, radius);
  const { ballRadius } = domain.surface;
  if (ballRadius !== undefined) {
    const [regular, disc] = [ballWallRegular(ballRadius, side), -factor / ballRadius];
    const everywhere = { point: [0, 0, ballRadius], value: regular + disc } as const;
    const errorEstimate = 8 * Number.EPSILON * (Math.abs(regular) + Math.abs(disc) + 1 / ballRadius);
    const mesh = meshOf(
      domain,
      await resolve(fullGrids(domain), (points) => points.map(() => everywhere.value), Infinity),
    );
    const map = { min: everywhere, max: everywhere, errorEstimate, toleranceMet: errorEstimate <= allowed };
    return { side, ...map, samples: 0, mesh, warnings: warningsOf(domain, radius, map) };
  }
  const gain = radius === undefined ? 1 : 1 + Math.abs(discFactor(side, radius / domain.length)) / CURVATURE_IN_R;
  const solver = new Solver(domain, side, PROBE_SHARE * tolerance, request, 'surface');
  try {
    solver.checkMemory([]);
    const map = await new MapInterpolant(new Sampler(solver, factor), allowed, gain).map();
    return { side, ...map, warnings: warningsOf(domain, radius, map) };
  } finally {
    await solver.close();
  }
}

function warningsOf(
  domain: Domain,
  radius: number | undefined,
  { min, max }: Pick<SurfaceMap, 'min' | 'max'>,
): string[] {
  if (radius === undefined) {
    if (Math.abs(Math.log(domain.length)) < Math.log(FAR_FROM_UNIT)) return [];
    return [
      `R(x; x) depends on the unit of length, and this body's size is ${domain.length.toPrecision(2)}: in another unit ` +
        "the minimum and the maximum may swap. Give --radius for a window's whole self term, which has no such fault.",
    ];
  }
  const curvatures = [min, max].flatMap(({ point }) => domain.curvature(point).values.map(Math.abs));
  const bend = radius * Math.max(...curvatures, 1 / domain.length);
  if (bend <= LARGEST_BEND) return [];
  return [
    `The radius is ${bend.toPrecision(2)} of the wall's radius of curvature at an extremum, too large for the asymptotic formulas to be accurate.`,
  ];
}
