import type { Domain } from '../../geometry/body.ts';
import { Group } from '../../linear/group.ts';
import { FLOP_RATE } from '../../linear/matrix.ts';
import type { Reach } from './reach.ts';
import { CHUNK_NUMBERS } from './system.ts';

/** Charges lie this many reaches off the wall. Lower ones need more nodes, and higher ones more even feet. */
export const HEIGHT = 1;
/** Measured: ∮ r² falls like exp(−RATE·density), from about 1/length² for each source. */
export const RATE = 5.4;
const LEAST_DENSITY = 1.7;
/** From one level to the next the density grows by this factor, and the quadrature gains so many digits. */
const [DENSITY_STEP, DIGITS_STEP] = [1.15, 0.7];
/** At the first level the quadrature has this many digits more than the tolerance. */
const SPARE_DIGITS = 1.8;
/** Measured, for each square of a reach: the feet over density², and the nodes over digits². */
const [FEET, NODES] = [1.08, 0.8];
/** Seconds for each pair of a charge and a node: to form the kernels, for each motion to sort them, and in a solve. */
const PAIR_SECONDS = { formed: 1.2e-8, motion: 1.2e-9, solve: 1.5e-9 };
/** A cost counts this many solves, as that of a resolution counts a polish. */
const SOLVES = 8;
/** An unknown's or a node's share of the node sets and vectors. */
const POINT_BYTES = 200;

/** One choice of charges and nodes for sources at a given depth, and about what it costs on one core. */
export interface Level {
  readonly index: number;
  readonly reach: Reach;
  /** Feet along a reach. */
  readonly density: number;
  readonly digits: number;
  readonly unknowns: number;
  readonly seconds: number;
  /** The least that it needs, and what all the kernels between charges and nodes would take besides. */
  readonly bytes: number;
  readonly kernelBytes: number;
}

export function levelOf(domain: Domain, tolerance: number, reach: Reach, index: number): Level {
  const density = Math.max(LEAST_DENSITY, -Math.log(tolerance) / RATE) * DENSITY_STEP ** index;
  const digits = Math.max(4, -Math.log10(tolerance)) + SPARE_DIGITS + DIGITS_STEP * index;
  const [unknowns, nodes] = [Math.round(FEET * density ** 2 * reach.squares), NODES * digits ** 2 * reach.squares];
  const { order, representations } = new Group(domain.surface.symmetry);
  const sizes = representations.map(({ dimension }) => (dimension * unknowns) / order);
  const numbers = sizes.reduce((sum, size) => sum + size ** 2, 0);
  const pairs = (numbers * nodes) / unknowns;
  const seconds =
    sizes.reduce((sum, size) => sum + (2 * size ** 3) / 3 / FLOP_RATE, 0) +
    pairs * (PAIR_SECONDS.formed + order * PAIR_SECONDS.motion + SOLVES * PAIR_SECONDS.solve);
  const bytes = 8 * numbers + 16 * Math.min(pairs, CHUNK_NUMBERS) + POINT_BYTES * (unknowns + nodes);
  return { index, reach, density, digits, unknowns, seconds, bytes, kernelBytes: 16 * pairs };
}
