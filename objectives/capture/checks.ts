import { InputError } from '../../core/errors.ts';
import type { Body } from '../../core/geometry/body.ts';
import { addScaled, formatPoint, type Vec3 } from '../../core/geometry/vector.ts';
import { CONTACT } from '../../core/green/targets.ts';
import { createRandom } from '../../core/random.ts';
import { counted } from '../../core/text/counted.ts';
import { checkSeparation, checkSiteCount, radiiOf, TOUCHING } from '../radii.ts';

/** No packing of balls of similar size is denser. */
const DENSEST_PACKING = Math.PI / Math.sqrt(18);
/** The terms that the expansion drops reach about 1% within this many radii of the wall, or at this share of V^(1/3). */
const [NEAR_WALL, LARGE_TRAP] = [3, 0.1];
/** The search for room: its starts, and its steps in radii, which add up to a little more than one. */
const [CLIMBS, FIRST_STEP, LAST_STEP, STEP_RATIO] = [200, 0.5, 1e-3, 0.6];

/** Refuses traps that cannot lie side by side in the body. */
export function checkFit(body: Body, count: number, given?: readonly number[]): void {
  checkSiteCount(count);
  const radii = radiiOf(given, count);
  if (!radii) return;
  const largest = Math.max(...radii);
  const filled = radii.reduce((sum, radius) => sum + (4 / 3) * Math.PI * radius ** 3, 0) / body.volume;
  if (filled > (count === 1 ? 1 : DENSEST_PACKING) || !hasRoom(body, largest)) {
    throw new InputError(
      `${counted(count, 'trap')} of radius ${largest} ${count === 1 ? 'does' : 'do'} not fit in this body: use a smaller radius or fewer traps.`,
    );
  }
}

/** Whether some point is deeper than `radius`, by climbing away from the wall from many starts. */
function hasRoom(body: Body, radius: number): boolean {
  const random = createRandom('room');
  for (let start = 0; start < CLIMBS; start++) {
    let point = body.sample(random);
    for (let step = FIRST_STEP; step > LAST_STEP; step *= STEP_RATIO) {
      const { normal, signedDistance } = body.nearest(point);
      if (-signedDistance > radius) return true;
      point = addScaled(point, -step * radius, normal);
    }
  }
  return false;
}

/** Refuses traps outside the body, on its wall or on each other. Returns their depths, and warnings on the asymptotics. */
export function checkPlacement(
  body: Body,
  points: readonly Vec3[],
  radii?: readonly number[],
): { depths: number[]; warnings: string[] } {
  const depths = points.map((point, j) => {
    const depth = point.every(Number.isFinite) ? -body.signedDistance(point) : -Infinity;
    const trap = `Trap ${j + 1} at ${formatPoint(point)}`;
    if (depth < -CONTACT * body.length) throw new InputError(`${trap} is outside the body: move it inside.`);
    if (depth < CONTACT * body.length) {
      throw new InputError(
        `${trap} is on the wall, not inside the body: move it inside, or use --objective escape for windows.`,
      );
    }
    if (radii && depth < TOUCHING * radii[j]) {
      throw new InputError(
        `${trap} does not fit, as the wall is ${depth.toPrecision(3)} away: use a smaller radius, or move it.`,
      );
    }
    return depth;
  });
  const warnings = checkSeparation(body, points, radii);
  if (!radii) return { depths, warnings };
  const ratios = depths.map((depth, j) => depth / radii[j]);
  const least = Math.min(...ratios);
  if (least < NEAR_WALL) {
    warnings.push(
      `Trap ${ratios.indexOf(least) + 1} is only ${least.toPrecision(2)} radii from the wall, too close for the asymptotic formulas to be accurate.`,
    );
  }
  if (Math.max(...radii) > LARGE_TRAP * body.length) {
    warnings.push(
      `A radius of ${Math.max(...radii)} is large for this body: the asymptotic formulas assume small traps.`,
    );
  }
  return { depths, warnings };
}
