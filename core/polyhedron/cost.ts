import { coarseOrder } from '../equation/two-grid.ts';
import type { Domain } from '../geometry/body.ts';
import { FLOP_RATE } from '../linear/matrix.ts';
import type { SolveCost } from '../solver/cost.ts';
import { ITERATIVE_SHARE, plainShare } from '../solver/expected-cost.ts';
import { SECONDS } from './layer.ts';

/** Near pairs that a triangle has, and sums in a set-up with one solve. Assembling the hats counts as two. */
const [NEAR_PAIRS, SUMS] = [35, 10];
/** For a triangle: its near pairs, its nodes and the work space of a solve. */
const TRIANGLE_BYTES = 7000;
/** Below this tolerance the quadrature's five digits are too few, and higher orders are quicker than more triangles. */
const LEAST_TOLERANCE = 5e-5;
/** What a face costs on patches at 1e-3, the power of the tolerance by which that grows, and the least share of it that remains. */
const PATCH = { seconds: 3e-3, power: 0.7, least: 0.4 };

/** The set-up and one solve on so many triangles, which have half as many vertices. */
export function polyhedronCost(triangles: number): SolveCost {
  const hats = triangles / 2;
  const sums = (SUMS * SECONDS.farPair * triangles ** 2) / 2;
  return {
    method: 'direct',
    unknowns: 2 * triangles,
    seconds: NEAR_PAIRS * SECONDS.nearPair * triangles + sums + hats ** 3 / 3 / FLOP_RATE,
    bytes: 8 * hats ** 2 + TRIANGLE_BYTES * triangles,
  };
}

/** The most triangles that fit in memory, and cost less than `share` of what the patches are expected to. */
export function mostTriangles(domain: Domain, tolerance: number, memory: number, share: number): number {
  if (tolerance < LEAST_TOLERANCE) return 0;
  const faces = domain.surface.patches.length;
  // Few faces get dense factors, as a solver or a preconditioner. Many go without, which is quick in a stout body.
  const each = PATCH.seconds * (coarseOrder(faces, 3) > 0 ? 1 : plainShare(domain) / ITERATIVE_SHARE);
  const rival = faces * each * Math.max(PATCH.least, (1e-3 / tolerance) ** PATCH.power);
  const fits = ({ seconds, bytes }: SolveCost): boolean => seconds <= share * rival && bytes <= memory;
  let most = 0;
  for (let step = 1 << 16; step >= 1; step /= 2) if (fits(polyhedronCost(most + step))) most += step;
  return most;
}
