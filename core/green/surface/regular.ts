import type { Vec3 } from '../../geometry/vector.ts';
import { compareTarget, type TargetValues } from '../targets.ts';
import { type Arena, withArenaAsync } from '../../simd/heap.ts';
import { allowedError, type Converged } from '../../solver/convergence.ts';
import type { Resolution } from '../../solver/resolutions.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Singularity } from './singularity.ts';
import { type Refinement, singularityAt, SolvedSource } from './source.ts';

/** R(y; y) at one resolution. */
export function regularOn(
  solver: Solver,
  resolution: Resolution,
  singularity: Singularity,
  refinement: Refinement,
): Promise<number> {
  return withArenaAsync(async (arena) => {
    const system = await solver.system(resolution);
    return (await SolvedSource.solve(solver, arena, system, resolution, singularity, refinement)).regular;
  });
}

/** Errors at a wall source change sign from one order to the next, and fall by no more than about this on average. */
export const WALL_RATIO = 1 / 25;

/** What is wanted of a source besides R(y; y). */
export interface Extras {
  readonly targets: readonly TargetValues[];
}

/** Refines until R(y; y), and any targets, meet the solver's tolerance. The first error is that of R(y; y). */
export function convergeSource<T extends Extras>(
  solver: Solver,
  singularity: Singularity,
  extrasOf: (arena: Arena, solved: SolvedSource) => Promise<T>,
): Promise<Converged<T & { regular: number; floor: number }, Resolution>> {
  const { domain, tolerance } = solver;
  return solver.refine(
    [],
    (system, resolution) =>
      withArenaAsync(async (arena) => {
        const solved = await SolvedSource.solve(solver, arena, system, resolution, singularity);
        return { regular: solved.regular, floor: solved.floor, ...(await extrasOf(arena, solved)) };
      }),
    ({ regular, floor, targets }, coarse, order) => [
      {
        change: Math.abs(regular - coarse.regular),
        floor,
        allowed: allowedError(domain, tolerance, regular),
        leastRatio: WALL_RATIO,
      },
      ...targets.map((target, i) => compareTarget(domain, target, coarse.targets[i], order, tolerance, floor)),
    ],
  );
}

/** R(y; y) at the wall point nearest to `point`, with a bound on its error. */
export async function regularAt(
  solver: Solver,
  point: Vec3,
): Promise<{ singularity: Singularity; value: number; error: number }> {
  const singularity = singularityAt(solver.domain, solver.side, point);
  const { value, errors } = await convergeSource(solver, singularity, async () => ({ targets: [] }));
  return { singularity, value: value.regular, error: errors[0] };
}
