import type { Domain } from '../geometry/body.ts';
import { memoryLimit, type SolveCost } from '../solver/cost.ts';
import { expectedCost } from '../solver/expected-cost.ts';
import { polyhedronCost } from './cost.ts';
import { firstMesh } from './solver.ts';

/** At 1e-3, real cells end on at least about so many triangles. Each digit more takes this many times more. */
const [LEAST_TRIANGLES, A_DIGIT] = [1500, 6];
/** Seconds to start, and for each triangle to be read and checked. */
const [START_SECONDS, TRIANGLE_SECONDS] = [0.8, 2e-4];

/** `expectedCost` for traps, which a wall of flat faces may serve on its own triangles. */
export function expectedTrapCost(domain: Domain, tolerance: number): SolveCost {
  const mesh = firstMesh(domain, tolerance, memoryLimit({}));
  if (!mesh) return expectedCost(domain, tolerance);
  const needed = Math.round(LEAST_TRIANGLES * A_DIGIT ** Math.log10(1e-3 / tolerance));
  const [first, last] = [polyhedronCost(mesh.count), polyhedronCost(Math.max(mesh.count, needed))];
  const solving = first.seconds + (needed > mesh.count ? last.seconds : 0);
  return { ...last, seconds: START_SECONDS + TRIANGLE_SECONDS * mesh.count + solving };
}
