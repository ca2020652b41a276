import type { Side } from '../../geometry/side.ts';

/** The factor of H(x) in a perfect disc's self term: its logarithm, averaged over the disc's equilibrium flux. */
export const discFactor = (side: Side, radius: number): number =>
  ((side === 'interior' ? 1 : -1) * (Math.log(4 * radius) - 1.5)) / (4 * Math.PI);

/** Past this product of a disc's radius and the wall's curvature, the terms that the expansion drops reach about 1%. */
export const LARGEST_BEND = 0.2;
