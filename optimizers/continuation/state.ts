import type { Body } from '../../core/geometry/body.ts';
import { toPoints } from '../../core/geometry/vector.ts';
import { isCoplanar, planarGap, sameShape, shapeOf, type Shape } from '../multistart/shape.ts';
import type { Found } from '../multistart/start.ts';
import { withFixed } from '../multistart/fixed-sites.ts';
import type { Problem } from '../optimizer.ts';
import { energyScale, spacing } from '../space.ts';
import { symmetriesOf, type SiteSymmetry } from './symmetries.ts';

/** The problem at one value of the parameter. */
export interface Member {
  readonly parameter: number;
  readonly problem: Problem;
  /** Other members, which tell the family's symmetries from those that this body has by accident. */
  readonly witnesses: readonly Problem[];
}

/** A stationary placement at one value of the parameter. It is plain JSON, and needs no problem to be compared. */
export interface State extends Found {
  readonly parameter: number;
  readonly bounds: Body['bounds'];
  readonly shape: Shape;
  readonly group: readonly SiteSymmetry[];
  readonly coplanar: boolean;
  /** Of `energy`. */
  readonly error: number;
}

/** Sites count as images of each other within this many spacings at least, and at most. */
const [LEAST_SLACK, MOST_SLACK] = [3e-4, 0.03];

/** @param group Default: the symmetries that the placement is found to have. */
export function stateOf(
  { parameter, problem, witnesses }: Member,
  found: { readonly x: ArrayLike<number>; readonly energy: number },
  accuracy: number,
  group?: readonly SiteSymmetry[],
): State {
  const x = Array.from(found.x, (value) => value + 0);
  const slack = Math.min(MOST_SLACK, Math.max(LEAST_SLACK, Math.sqrt(accuracy))) * spacing(problem);
  const sites = toPoints(withFixed(problem.feasible.fixed, Float64Array.from(x)));
  return {
    ...{ parameter, x, energy: found.energy, bounds: problem.body.bounds, shape: shapeOf(problem, x) },
    group: group ?? symmetriesOf(problem, x, slack, witnesses),
    coplanar: isCoplanar(sites, planarGap(problem, accuracy)),
    error: Math.max(accuracy, 1e-11) * energyScale(problem, found.energy),
  };
}

/** Two states of one member that are the same placement, as far as their energies and shapes can tell. */
export const coincide = (a: State, b: State): boolean =>
  Math.abs(a.energy - b.energy) <= 2 * (a.error + b.error) && sameShape(a.shape, b.shape);
