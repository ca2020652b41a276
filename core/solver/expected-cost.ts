import type { Domain } from '../geometry/body.ts';
import { Resolutions } from './resolutions.ts';
import { memoryLimit, type SolveCost } from './cost.ts';

/**
 * What a solve for sources well inside is expected to take on one core: the finest resolution's method, size and
 * memory, and the time of all. The solver itself stops where its results agree, which may be a step sooner or later.
 */
export function expectedCost(domain: Domain, tolerance: number): SolveCost {
  const digits = -Math.log10(tolerance);
  // Small faces reach a tolerance at a lower order than large ones.
  const faceDigits = Math.max(0, Math.log10(domain.surface.patches.length / 500));
  const order = domain.surface.smooth ? digits + 1 : Math.max(2, digits - faceDigits);
  let [seconds, last] = [0, undefined as SolveCost | undefined];
  for (const resolution of new Resolutions(domain, 'interior', tolerance, memoryLimit({})).sequence([])) {
    seconds += resolution.cost.seconds;
    last = resolution.cost;
    if (resolution.order >= order - 1e-9) break;
  }
  return { ...(last as SolveCost), seconds };
}
