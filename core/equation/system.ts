import type { Body } from '../geometry/body.ts';
import { dot, subtract } from '../geometry/vector.ts';
import type { Side } from '../geometry/side.ts';
import type { NodeSet } from '../quadrature/node-set.ts';
import type { Discretisation } from '../quadrature/panels.ts';
import type { Arena } from '../simd/heap.ts';
import type { KernelPool } from '../simd/kernel-pool.ts';

/**
 * The second-kind equation for a function's values u on the wall, from Green's identity. With the solid-angle kernel k
 * and L u(x) = ∮ k(x, z) (u(x) − u(z)) dA, its operator is
 *
 *     inside: L u + ∮ u ∂ₙP dA / V        outside: u − L u,
 *
 * where P = |x − centre|²/6. Subtracting u(x) makes constants exact, on edges too. The rank-one term removes the
 * interior null space and imposes the zero mean.
 */
export interface WallSystem {
  readonly pool: KernelPool;
  readonly wall: Discretisation;
  /** ∫ 1/4π|x − z| dV(z) at each node. */
  readonly volumePotential: Float64Array;
  /**
   * Overwrites consecutive right-hand sides with their solutions. Returns an estimate of the algebraic error, relative to them.
   * @param guess Near the solution, on the same tiles at any order. It only saves iterations.
   */
  solve(vectors: Float64Array, guess?: Float64Array): Promise<number>;
  /** Overwrites consecutive vectors of fluxes with their single layers on the wall. Only sources on the wall need it. */
  readonly singleLayer?: (vectors: Float64Array) => Promise<void>;
}

export interface SystemRequest {
  readonly pool: KernelPool;
  /** Holds the system for as long as it is used. */
  readonly arena: Arena;
  readonly body: Body;
  readonly side: Side;
  readonly wall: Discretisation;
}

/** ∂ₙP·area/V at each node; they sum to 1. */
export function meanWeights(body: Body, nodeSet: NodeSet): Float64Array {
  return Float64Array.from(
    { length: nodeSet.count },
    (_, i) => dot(subtract(nodeSet.point(i), body.centre), nodeSet.areaVector(i)) / (3 * body.volume),
  );
}
