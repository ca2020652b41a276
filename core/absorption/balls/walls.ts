import type { Domain } from '../../geometry/body.ts';
import type { Arena } from '../../simd/heap.ts';
import type { Comparison, Converged } from '../../solver/convergence.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Expansions } from './expansions.ts';
import type { Placement } from './placement.ts';
import { type Reflection, wallReflection } from './reflection.ts';

/** The wall at one resolution. */
export interface Wall {
  /** Of its polynomials, each of which gains about a digit on a smooth wall. */
  readonly order: number;
  readonly unknowns: number;
  reflection(expansions: Expansions, arena: Arena): Promise<Reflection>;
}

/** Measures on ever finer walls until `compare` is content. */
export async function refineWalls<T>(
  solver: Solver,
  { features }: Placement,
  measure: (wall: Wall) => Promise<T>,
  compare: (fine: T, coarse: T, order: number) => Comparison[],
): Promise<Omit<Converged<T, unknown>, 'resolution'>> {
  const domain: Domain = solver.domain;
  return solver.refine(
    features,
    (_, resolution) =>
      measure({
        order: resolution.order,
        unknowns: resolution.cost.unknowns,
        reflection: async (expansions, arena) =>
          wallReflection(domain, await solver.system(resolution), expansions, arena),
      }),
    compare,
  );
}
