import type { Body } from '../../geometry/body.ts';
import { addScaled, distance, subtract, unit, type Vec3 } from '../../geometry/vector.ts';
import type { Feature } from '../../solver/tiling.ts';
import type { Ball } from './scattering.ts';

/** A ball whose centre is more radii than this from the wall looks like a source at its centre. */
const CLOSE = 1.5;
/** Images nearer to the wall than this many radii are too weak to need tiles of their own. */
const SHALLOWEST_IMAGE = 0.25;
/** The wall is looked for from these points of a ball, since it may be close on several sides. */
const PROBES = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z): Vec3 => [x, y, z])))
  .filter((direction) => direction.some((c) => c !== 0))
  .map(unit);

/** What the wall's tiles must resolve. A ball at depth d and its images in the wall gather at the depth √(d² − a²). */
export function ballFeatures(body: Body, { centre, radius }: Ball, depth: number): Feature[] {
  const features = [{ point: centre, depth }];
  if (depth > CLOSE * radius) return features;
  for (const probe of [centre, ...PROBES.map((direction) => addScaled(centre, radius, direction))]) {
    const foot = body.nearest(probe).point;
    const reach = distance(foot, centre);
    if (reach > CLOSE * radius) continue;
    const image = Math.sqrt(Math.max(reach ** 2 - radius ** 2, (SHALLOWEST_IMAGE * radius) ** 2));
    features.push({ point: addScaled(foot, image / reach, subtract(centre, foot)), depth: image });
  }
  return features;
}

/** A source nearer to the wall than this part of the length on which its field varies is replaced by deeper ones. */
const SHALLOWEST_SOURCE = 0.01;

export interface PointCharge extends Feature {
  readonly charge: number;
}

/**
 * Charges that act on the balls as a unit source at `point` does. The wall reflects, so along its normal that action is
 * a + b·depth² + c·depth³ + O(depth⁴), and three charges stand in for a source too shallow to resolve.
 */
export function sourceCharges(body: Body, balls: readonly Ball[], point: Vec3): PointCharge[] {
  const step = SHALLOWEST_SOURCE * Math.min(body.length, ...balls.map(({ centre }) => distance(point, centre)));
  const { point: foot, normal, signedDistance } = body.nearest(point);
  const t = Math.max(0, -signedDistance) / step;
  if (t >= 1) return [{ point, depth: -signedDistance, charge: 1 }];
  const second = (26 * (t ** 2 - 1) - 8 * (t ** 3 - 1)) / 22;
  const third = (3 * (t ** 3 - 1) - 7 * (t ** 2 - 1)) / 22;
  return [1 - second - third, second, third].map((charge, k) => {
    const deeper = addScaled(foot, -(k + 1) * step, normal);
    return { point: deeper, depth: -body.signedDistance(deeper), charge };
  });
}
