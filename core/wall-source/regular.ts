import { distance, type Vec3 } from '../geometry/vector.ts';
import { compareTarget, type TargetValues } from '../green/targets.ts';
import { type Arena, withArenaAsync } from '../simd/heap.ts';
import { allowedError, type Climb } from '../solver/convergence.ts';
import type { Rung } from '../solver/ladder.ts';
import type { Solver } from '../solver/solver.ts';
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

export type Regular = Pick<SolvedSource, 'regular' | 'regularGradient'>;

/** The value's change alone can vanish by chance, so the gradient counts too, over the scale of the finest nodes. */
export function regularChange({ frame }: Singularity, fine: Regular, coarse: Regular, order: number): number {
  return Math.hypot(
    fine.regular - coarse.regular,
    (distance(fine.regularGradient, coarse.regularGradient) * frame.reach) / order ** 2,
  );
}

/** Refines until R(y; y), and any targets, meet the solver's tolerance. The first error is that of R(y; y). */
export function climbSource(
  solver: Solver,
  singularity: Singularity,
  targetsOf: (arena: Arena, solved: SolvedSource) => Promise<TargetValues[]>,
): Promise<Climb<Regular & { floor: number; targets: TargetValues[] }, Rung>> {
  const { domain, tolerance } = solver;
  return solver.refine(
    [],
    (system, rung) =>
      withArenaAsync(async (arena) => {
        const solved = await SolvedSource.solve(solver, arena, system, rung, singularity);
        const { regular, regularGradient, floor } = solved;
        return { regular, regularGradient, floor, targets: await targetsOf(arena, solved) };
      }),
    (fine, coarse, order) => [
      {
        change: regularChange(singularity, fine, coarse, order),
        floor: fine.floor,
        allowed: allowedError(domain, tolerance, fine.regular),
      },
      ...fine.targets.map((target, i) =>
        compareTarget(domain, target, coarse.targets[i], order, tolerance, fine.floor),
      ),
    ],
  );
}

/** R(y; y) at the wall point nearest to `point`, with a bound on its error. */
export async function regularAt(
  solver: Solver,
  point: Vec3,
): Promise<{ singularity: Singularity; value: number; error: number }> {
  const singularity = singularityAt(solver.domain, solver.side, point);
  const { value, errors } = await climbSource(solver, singularity, async () => []);
  return { singularity, value: value.regular, error: errors[0] };
}
