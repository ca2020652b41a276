import { norm } from '../../geometry/vector.ts';
import type { Arena } from '../../simd/heap.ts';
import { type Comparison, converge, type Converged } from '../../solver/convergence.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Feature } from '../../solver/tiling.ts';
import type { Expansions } from './expansions.ts';
import type { Placement } from './placement.ts';
import { type Reflection, wallReflection } from './reflection.ts';
import { roundDegree, roundReflection, type RoundWall } from './round-wall.ts';

/** Sources further out than this part of a sphere's radius need so long a series that tiles graded toward them are cheaper. */
const FURTHEST_REACH = 0.975;
/** A search moves the balls after the series' length is chosen, so it suits at least this reach. */
const LEAST_REACH = 0.6;
/** The shared tiles serve sources this many times shallower than they were made for, at about two orders more. */
const SHARED_SHORTFALL = 1.7;
const ROUND_ORDERS = [2, 4, 6, 8, 10, 12, 14, 16, 18, 20];

/** The wall at one resolution. */
export interface Wall {
  /** Of its polynomials, each of which gains about a digit on a smooth wall. */
  readonly order: number;
  readonly unknowns: number;
  reflection(expansions: Expansions, arena: Arena): Promise<Reflection>;
}

function roundWall(wall: RoundWall): Wall {
  return {
    order: wall.digits,
    unknowns: (roundDegree(wall, wall.reach) + 1) ** 2,
    reflection: async (expansions) => roundReflection(wall, expansions),
  };
}

/** No features, if the tiles that all placements share nearly resolve them: a higher order is cheaper than a new set-up. */
function sharedIfNear({ domain, resolutions }: Solver, features: readonly Feature[]): readonly Feature[] {
  if (!domain.surface.smooth) return features;
  const deeper = features.map(({ point, depth }) => ({ point, depth: SHARED_SHORTFALL * depth }));
  const [[own], [shared]] = [resolutions.sequence(deeper), resolutions.sequence([])];
  return own.key === shared.key ? [] : features;
}

/** Measures on ever finer walls until `compare` is content. */
export async function refineWalls<T>(
  solver: Solver,
  { features, sources }: Placement,
  measure: (wall: Wall) => Promise<T>,
  compare: (fine: T, coarse: T, order: number) => Comparison[],
): Promise<Omit<Converged<T, unknown>, 'resolution'>> {
  const { domain, tolerance } = solver;
  const radius = domain.surface.ballRadius;
  const reach = features.reduce((most, { point }) => Math.max(most, norm(point) / (radius ?? 0)), LEAST_REACH);
  if (radius !== undefined && reach <= FURTHEST_REACH) {
    const orders = ROUND_ORDERS.filter((order) => order >= Math.min(10, -Math.log10(tolerance) - 3));
    return converge(orders, {
      measure: (digits) => measure(roundWall({ radius, reach, digits })),
      compare,
      affordable: () => true,
      least: () => 3,
    });
  }
  return solver.refine(
    sharedIfNear(solver, [...features, ...sources.flat()]),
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
