import type { Domain } from '../../geometry/body.ts';
import { addScaled, distance, pointAt, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { Feature } from '../../solver/tiling.ts';
import type { AbsorptionProblem, AbsorptionRequest } from '../problem.ts';
import { ballFeatures, type PointCharge, sourceCharges } from './features.ts';
import type { Ball } from './scattering.ts';

/** A solve for each target needs finer tiles near it, so it replaces a solve for each ball only if they are this many times more. */
const BALLS_A_SOURCE = 4;

/** One call's balls and targets, as every resolution sees them. */
export interface Placement {
  readonly balls: readonly Ball[];
  readonly depths: readonly number[];
  readonly targets: readonly Vec3[];
  /** How many of the first targets need shares. */
  readonly sharesAt: number;
  /** For those of the first targets whose adjoint problem is solved, the charges that stand for a source there. */
  readonly sources: readonly (readonly PointCharge[])[];
  /** Whether the targets' shares come from `sources`, and not from a solve for each ball. */
  readonly reciprocal: boolean;
  readonly gradient?: AbsorptionRequest['gradient'];
  /** Of the balls. */
  readonly features: readonly Feature[];
}

export const ballsAt = ({ radii, reactivities, diffusivity }: AbsorptionProblem, x: Float64Array): Ball[] =>
  radii.map((radius, j) => ({ centre: pointAt(x, j), radius, resistance: diffusivity / (reactivities[j] * radius) }));

/** The nearest point of the region, for one a little beyond the wall or inside a ball. */
export function intoRegion(domain: Domain, balls: readonly Ball[], point: Vec3): Vec3 {
  const ball = balls.find(({ centre, radius }) => distance(point, centre) < radius);
  if (!ball) return domain.contains(point) ? point : domain.nearest(point).point;
  const gap = distance(point, ball.centre);
  return gap > 0
    ? addScaled(ball.centre, ball.radius / gap, subtract(point, ball.centre))
    : addScaled(point, ball.radius, [0, 0, 1]);
}

export function placeBalls(
  domain: Domain,
  problem: AbsorptionProblem,
  x: Float64Array,
  { targets: given = [], sharesAt: wanted = given.length, gradient }: AbsorptionRequest,
): Placement {
  const balls = ballsAt(problem, x);
  const depths = balls.map(({ centre }) => -domain.signedDistance(centre));
  const targets = given.map((target) => intoRegion(domain, balls, target));
  const sharesAt = Math.min(wanted, targets.length);
  const chargesOf = (count: number): PointCharge[][] =>
    targets.slice(0, count).map((target) => sourceCharges(domain, balls, target));
  // Beside an edge, the charges that stand for a source on the wall are good enough for a gradient only.
  const reciprocal =
    balls.length > BALLS_A_SOURCE * sharesAt &&
    (domain.surface.smooth || chargesOf(sharesAt).every((charges) => charges.length === 1));
  const sources = chargesOf(Math.max(reciprocal ? sharesAt : 0, Number(gradient === 'target')));
  const features = balls.flatMap((ball, j) => ballFeatures(domain, ball, depths[j]));
  return { balls, depths, targets, sharesAt, sources, reciprocal, gradient, features };
}
