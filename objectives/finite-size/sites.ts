import type { AbsorptionProblem, AbsorptionSolution } from '../../core/absorption/problem.ts';
import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { outerDomain } from '../../core/geometry/domain.ts';
import { distance, formatPoint, type Vec3 } from '../../core/geometry/vector.ts';
import { beyond, depthIn } from '../../core/green/targets.ts';
import { checkPlacement } from '../capture/checks.ts';
import type { Physics } from '../energy.ts';
import type { ObjectiveName } from '../names.ts';
import { checkSeparation } from '../radii.ts';
import { checkDiscs } from '../windows/discs.ts';

/** A point this little beyond the wall or inside a ball, as one typed with six digits is, lies on the boundary. */
const BOUNDARY_SLACK = 1e-6;

/** What each objective means in the full problem. */
export const ABSORBERS = {
  capture: { side: 'interior', sites: 'balls' },
  escape: { side: 'interior', sites: 'windows' },
  receptors: { side: 'exterior', sites: 'windows' },
} as const satisfies Record<ObjectiveName, Pick<AbsorptionProblem, 'side' | 'sites'>>;

/** The body whose wall the molecule meets. */
export const bodyOf = (domain: Domain, { side }: Pick<AbsorptionProblem, 'side'>): Domain =>
  side === 'exterior' ? outerDomain(domain) : domain;

/**
 * Refuses sites that overlap, balls that cut the wall and windows that are off it. Returns the centres, with the
 * windows' on the wall. Sites may be of any size here, so the small-trap formulas' warnings are dropped.
 */
export function checkSites(
  body: Domain,
  { sites, radii }: Pick<AbsorptionProblem, 'sites' | 'radii'>,
  given: readonly Vec3[],
): { points: readonly Vec3[]; warnings: string[] } {
  if (given.length === 0) return { points: given, warnings: [] };
  if (sites === 'balls') {
    checkPlacement(body, given, radii);
    return { points: given, warnings: [] };
  }
  const onWall = checkDiscs(body, given);
  checkSeparation(body, onWall.points, radii);
  return onWall;
}

/** Refuses a start beyond the wall or inside a ball. Returns it, moved onto the wall if it is just beyond. */
export function checkStart(
  body: Domain,
  { side, sites, radii }: Pick<AbsorptionProblem, 'side' | 'sites' | 'radii'>,
  centres: readonly Vec3[],
  start: Vec3,
  name: string,
): Vec3 {
  const [depth, where] = [depthIn(body, side, start), `${name} at ${formatPoint(start)}`];
  if (!(depth >= -BOUNDARY_SLACK * body.length)) {
    throw new InputError(`${where} is ${beyond(side)}, where the molecule cannot be: move it.`);
  }
  const ball = centres.findIndex((centre, j) => distance(start, centre) < (1 - BOUNDARY_SLACK) * radii[j]);
  if (sites === 'balls' && ball >= 0) {
    throw new InputError(`${where} is inside ball ${ball + 1}, where the molecule cannot be: move one of them.`);
  }
  return depth < 0 ? body.nearest(start).point : start;
}

/** @param released The solution's first target is the release point. */
export function physicsOf(
  { volume }: Domain,
  { side, sites, radii, diffusivity }: AbsorptionProblem,
  { value, shares, targets: [from] }: Pick<AbsorptionSolution, 'value' | 'shares' | 'targets'>,
  released: boolean,
): Physics {
  if (side === 'exterior') {
    const bindingRate = 4 * Math.PI * diffusivity * value;
    return { capacitance: value, bindingRate, shares, ...(released && { sharesFrom: from.shares }) };
  }
  // Molecules that appear evenly in the region are caught at this rate times their mean concentration.
  const inBalls = sites === 'balls' ? radii.reduce((sum, radius) => sum + (4 * Math.PI * radius ** 3) / 3, 0) : 0;
  const fromRelease = released && { meanTimeFrom: from.value, sharesFrom: from.shares };
  return { meanTime: value, bindingRate: (volume - inBalls) / value, shares, ...fromRelease };
}
