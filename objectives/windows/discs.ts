import { InputError } from '../../core/errors.ts';
import type { Body } from '../../core/geometry/body.ts';
import { addScaled, dot, formatPoint, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { LARGEST_BEND } from '../../core/green/surface/disc.ts';
import type { Discs } from '../kinetics/absorbers.ts';
import { checkSeparation, checkSiteCount, MAX_WINDOWS, radiiOf } from '../radii.ts';

/** No packing of discs of similar size is denser. */
const DENSEST_PACKING = Math.PI / Math.sqrt(12);
/** A site further than this from the wall, relative to V^(1/3), is a mistake; a nearer one is moved onto it. */
const [OFF_WALL, WORTH_SAYING] = [1e-2, 1e-5];

/** The factor of H for a further disc, whose size is not known. */
export const typicalFactor = ({ bendFactors }: Discs): number =>
  bendFactors.reduce((sum, factor) => sum + factor, 0) / bendFactors.length;

/** Takes the normal part out of the gradient of sites on the wall. */
export function keepTangential(body: Body, points: readonly Vec3[], gradient: Float64Array): void {
  points.forEach((site, j) => {
    const [slope, { normal }] = [pointAt(gradient, j), body.nearest(site)];
    gradient.set(addScaled(slope, -dot(slope, normal), normal), 3 * j);
  });
}

export function checkCover(body: Body, count: number, given: readonly number[]): number[] {
  checkSiteCount(count, MAX_WINDOWS);
  const radii = radiiOf(given, count) as number[];
  if (radii.reduce((sum, radius) => sum + Math.PI * radius ** 2, 0) > DENSEST_PACKING * body.area) {
    throw new InputError(
      `${count} discs of radius ${Math.max(...radii)} do not fit on this wall: use a smaller radius or fewer traps.`,
    );
  }
  return radii;
}

/** Refuses discs off the wall or on each other. Returns their centres on the wall, and warnings. */
export function checkDiscs(
  body: Body,
  sites: readonly Vec3[],
  radii?: readonly number[],
): { points: Vec3[]; warnings: string[] } {
  const warnings: string[] = [];
  let [moved, bent] = [0, 0];
  const points = sites.map((site, j) => {
    const { point, signedDistance } = body.nearest(site);
    if (!(Math.abs(signedDistance) <= OFF_WALL * body.length)) {
      throw new InputError(
        `Trap ${j + 1} at ${formatPoint(site)} is not on the wall: the nearest point of it is ${formatPoint(point)}.`,
      );
    }
    moved = Math.max(moved, Math.abs(signedDistance));
    if (radii)
      bent = Math.max(bent, radii[j] * Math.max(...body.curvature(point).values.map(Math.abs), 1 / body.length));
    return point;
  });
  if (moved > WORTH_SAYING * body.length)
    warnings.push(`The points were moved onto the wall, by up to ${moved.toPrecision(2)}.`);
  if (bent > LARGEST_BEND) {
    warnings.push(
      `A disc's radius is ${bent.toPrecision(2)} of the wall's radius of curvature, too large for the asymptotic formulas to be accurate.`,
    );
  }
  return { points, warnings: [...warnings, ...checkSeparation(body, points, radii)] };
}
