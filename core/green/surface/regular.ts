import type { Vec3 } from '../../geometry/vector.ts';
import { allowedError, type Comparison, converge, type Converged } from '../../solver/convergence.ts';
import type { Resolution } from '../../solver/resolutions.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Feature } from '../../solver/tiling.ts';
import type { Singularity } from './singularity.ts';
import { type Refinement, singularityAt, solveSources, type SourceMethod } from './source.ts';

/** R(y; y) at one resolution. */
export async function regularOn(
  solver: Solver,
  resolution: Resolution,
  singularity: Singularity,
  refinement: Refinement,
): Promise<number> {
  return (await solveSources(solver, { resolution, refinement }, [singularity], ({ regular }) => regular))[0];
}

/** Errors at a wall source change sign from one order to the next, and fall by no more than about this on average. */
export const WALL_RATIO = 1 / 25;

/** Unrefined sources go up to this order, and past the first for as long as a set-up is cheaper than Duffy patches. */
const [FREE_ORDER, UNREFINED_ORDER] = [10, 14];
/** Of one source's Duffy patches at all orders, on one core. */
const DUFFY_SECONDS = 2;

/**
 * Raises the order until `compare` is met on the base panels, which usually suffice. If they do not, it begins again
 * with Duffy patches.
 * @param sources How many will be solved for in all.
 */
export async function refineSources<T>(
  solver: Solver,
  features: readonly Feature[],
  sources: number,
  measure: (method: SourceMethod) => Promise<T>,
  compare: (fine: T, coarse: T) => Comparison[],
): Promise<Converged<T, Resolution>> {
  solver.checkMemory(features);
  const unrefined = await converge(solver.resolutions.sequence(features), {
    measure: (resolution) => measure({ resolution, refinement: 'none' }),
    compare,
    affordable: ({ order, cost }) =>
      solver.affords(cost) &&
      (order <= FREE_ORDER || (order <= UNREFINED_ORDER && cost.seconds < sources * DUFFY_SECONDS)),
    least: () => 3,
  });
  if (unrefined.toleranceMet) return unrefined;
  return solver.refine(features, (_, resolution) => measure({ resolution, refinement: 'duffy' }), compare);
}

interface Regular {
  readonly regular: number;
  readonly floor: number;
}

export const compareRegular = (
  { domain, tolerance }: Solver,
  { regular, floor }: Regular,
  coarse: Regular,
): Comparison => ({
  change: Math.abs(regular - coarse.regular),
  floor,
  allowed: allowedError(domain, tolerance, regular),
  leastRatio: WALL_RATIO,
});

/**
 * R(y; y) at the wall point nearest to `point`, with an estimate of its error.
 * @param sources How many will be asked for in all.
 */
export async function regularAt(
  solver: Solver,
  point: Vec3,
  sources = 1,
): Promise<{ singularity: Singularity; value: number; error: number }> {
  const singularity = singularityAt(solver.domain, solver.side, point);
  const { value, errors } = await refineSources(
    solver,
    [],
    sources,
    async (method) =>
      (await solveSources(solver, method, [singularity], ({ regular, floor }) => ({ regular, floor })))[0],
    (fine, coarse) => [compareRegular(solver, fine, coarse)],
  );
  return { singularity, value: value.regular, error: errors[0] };
}
