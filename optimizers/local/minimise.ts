import { magnitude } from '../arrays.ts';
import type { Space } from '../optimizer.ts';
import { softestMode } from './lanczos.ts';
import { Point } from './point.ts';
import { type Landscape } from './landscape.ts';
import { Lbfgs } from './lbfgs.ts';
import { curvatureBound, FAILED, gradientBound, newton, type NewtonOptions, type Verdict } from './newton.ts';

/** Relative accuracy to which optimisers converge on the surrogate. */
export const SEARCH_TOLERANCE = 1e-9;
/** With more sites than this, L-BFGS does the long descent and Newton only the last steps. */
export const NEWTON_SITES = 60;
/** With more sites than this, no dense Hessian is formed: two copies would pass 200 MB. */
export const DENSE_SITES = 1200;

/** Lanczos takes at most so many steps. In k of them it resolves eigenvalues down to about 4/k² of the stiffness. */
const LANCZOS_STEPS = 150;

/** Whether a dense Hessian is formed. */
export const isDense = ({ count, hessianFree }: Space): boolean => count <= DENSE_SITES && !hessianFree;

/** From a rough placement to a local minimum, by whichever method suits the number of sites. */
export async function minimise(landscape: Landscape, point: Point, onStep?: (point: Point) => void): Promise<Verdict> {
  const { hessianFree } = landscape.space;
  if (hessianFree) return refineWithoutHessian(landscape, point, { tolerance: hessianFree, onStep });
  const tolerance = SEARCH_TOLERANCE;
  if (landscape.space.count > NEWTON_SITES) await new Lbfgs(landscape).descend(point, { tolerance: 1e-11, onStep });
  return refine(landscape, point, { tolerance, iterations: 300, radius: 0.5, onStep });
}

/** Converges with a test of second order: Newton where a dense Hessian fits, and L-BFGS with Lanczos beyond. */
export function refine(landscape: Landscape, point: Point, options: NewtonOptions): Promise<Verdict> {
  return (isDense(landscape.space) ? newton : refineWithoutHessian)(landscape, point, options);
}

export async function refineWithoutHessian(
  landscape: Landscape,
  point: Point,
  { tolerance, onStep }: Pick<NewtonOptions, 'tolerance' | 'onStep'>,
): Promise<Verdict> {
  const lbfgs = new Lbfgs(landscape);
  const trial = new Point(landscape.space);
  const steps = Math.min(LANCZOS_STEPS, Math.ceil(2 / Math.sqrt(curvatureBound(tolerance, 1))));
  for (let round = 0; ; round++) {
    if ((await lbfgs.descend(point, { tolerance: 1e-5 * tolerance, onStep })) === 'abandoned') return FAILED;
    const { curvature, direction, stiffness } = await softestMode(landscape, point, steps);
    const bound = gradientBound(tolerance, landscape.scale(point), stiffness);
    const converged = magnitude(point.gradient) <= bound;
    if (curvature >= -curvatureBound(tolerance, stiffness)) return { converged, isLocalMinimum: converged, bound };
    let share = 0.3 * landscape.spacing;
    do await landscape.move(trial, point, (share /= -2), direction);
    while (trial.energy >= point.energy && Math.abs(share) > 1e-4 * landscape.spacing);
    if (trial.energy >= point.energy || round === 10) return { converged, isLocalMinimum: false, bound };
    point.copy(trial);
  }
}
