import { SEARCH_TOLERANCE } from '../../local/minimise.ts';
import type { Problem } from '../../optimizer.ts';

/** To which a minimum is converged before it is reported: tighter where the surrogate can rank closer minima. */
export const hopTolerance = ({ accuracy }: Problem): number =>
  Math.max(0.01 * SEARCH_TOLERANCE, Math.min(SEARCH_TOLERANCE, 1e-5 * accuracy));
