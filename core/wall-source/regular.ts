import type { Vec3 } from '../geometry/vector.ts';
import { withArenaAsync } from '../simd/heap.ts';
import { allowedError } from '../solver/convergence.ts';
import type { Rung } from '../solver/ladder.ts';
import type { Solver } from '../solver/solver.ts';
import { regularChange } from './green.ts';
import type { Singularity } from './singularity.ts';
import { type Refinement, singularityAt, SolvedSource } from './source.ts';

/** R(y; y) at one resolution. */
export function regularOn(
  solver: Solver,
  rung: Rung,
  singularity: Singularity,
  refinement: Refinement,
): Promise<number> {
  return withArenaAsync(async (arena) => {
    const system = await solver.system(rung);
    return (await SolvedSource.solve(solver, arena, system, rung, singularity, refinement)).regular;
  });
}

/** R(y; y) to the solver's tolerance, at the wall point nearest to `point`, with a bound on its error. */
export async function regularAt(
  solver: Solver,
  point: Vec3,
): Promise<{ singularity: Singularity; value: number; error: number }> {
  const singularity = singularityAt(solver.domain, solver.side, point);
  const { value, errors } = await solver.refine(
    [],
    (system, rung) =>
      withArenaAsync(async (arena) => {
        const { regular, regularGradient, floor } = await SolvedSource.solve(solver, arena, system, rung, singularity);
        return { regular, regularGradient, floor };
      }),
    (fine, coarse, order) => [
      {
        change: regularChange(singularity, fine, coarse, order),
        floor: fine.floor,
        allowed: allowedError(solver.domain, solver.tolerance, fine.regular),
      },
    ],
  );
  return { singularity, value: value.regular, error: errors[0] };
}
