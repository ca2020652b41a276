import { buildPointTree, visitNear } from '../geometry/box-tree.ts';
import { extentOf } from '../geometry/extent.ts';
import type { Patch } from '../geometry/surface.ts';
import { move } from '../geometry/symmetry.ts';
import { distance, flatten } from '../geometry/vector.ts';
import { KRYLOV_BYTES } from '../linear/gmres.ts';
import type { Group } from '../linear/group.ts';
import { FLOP_RATE } from '../linear/matrix.ts';
import type { Sites } from '../objective.ts';
import { addressSpace } from '../parallel/address-space.ts';
import { allot } from '../parallel/allotment.ts';
import { reachOf } from '../quadrature/panels.ts';
import type { Resources } from '../resources.ts';
import { secondsPerPoint } from '../equation/multipole.ts';
import { coarseOrder } from '../equation/two-grid.ts';

/** How one resolution would be solved, and at about what cost. */
export interface SolveCost {
  readonly method: 'direct' | 'multipole';
  readonly unknowns: number;
  /** The set-up and a few solves, on one core. */
  readonly seconds: number;
  readonly bytes: number;
}

/** A set-up and a placement's polish take about this many products in all, with a preconditioner and without. */
const PRODUCTS = { preconditioned: 40, plain: 80 };

/** Gaps between blocks and the threads' scratch memory take the rest of the heap. */
const USABLE_HEAP = 0.93;

/** Fitted to timings on one core: seconds for each of what is named. */
const SECONDS = {
  nearEntry: 6e-7,
  nearWeight: 3e-8,
  tile: 2e-5,
  selfWeight: 1e-6,
  matrixEntry: 5e-9,
  /** Reading the near field once, in a product. */
  nearByte: 1e-10,
};
/** Bytes for each: a near entry's indices, and an unknown's nodes and vectors with either method. */
const BYTES = { nearEntry: 36, directUnknown: 100, multipoleUnknown: 700, krylovUnknown: 400 };
/** Enough tiles to count their neighbours to a few per cent. */
const SAMPLED_TILES = 2000;

export const memoryLimit = ({ maxMemory = allot().maxMemory }: Resources): number =>
  Math.min(maxMemory, USABLE_HEAP * addressSpace().mainHeap);

/** The cost of each method. The rates are fixed, not measured at run time, so that every machine makes the same choice. */
export function solveCosts(
  tiles: readonly Patch[],
  order: number,
  group: Group,
  accuracy: number,
  sources: Sites,
): SolveCost[] {
  const nodes = order ** 2;
  const unknowns = group.order * tiles.length * nodes;
  const entries = nodes * nearPairs(tiles, order, group);
  const nearBytes = entries * (8 * nodes + BYTES.nearEntry);
  const nearSeconds =
    entries * (SECONDS.nearEntry + SECONDS.nearWeight * nodes) +
    tiles.length * (SECONDS.tile + SECONDS.selfWeight * nodes ** 2);
  const sizes = group.representations.map(({ dimension }) => dimension * tiles.length * nodes);
  const numbers = sizes.reduce((sum, size) => sum + size ** 2, 0);
  const direct: SolveCost = {
    method: 'direct',
    unknowns,
    seconds:
      nearSeconds +
      SECONDS.matrixEntry * numbers +
      sizes.reduce((sum, size) => sum + (2 * size ** 3) / 3 / FLOP_RATE, 0),
    bytes: nearBytes + 8 * numbers + BYTES.directUnknown * unknowns,
  };
  // Sources on the wall update the stored factors locally, and need the single layer's matrix beside them.
  if (sources === 'surface') return [{ ...direct, bytes: 2 * direct.bytes }];
  const coarse = group.order * tiles.length * coarseOrder(group.order * tiles.length, order) ** 2;
  const products = coarse > 0 ? PRODUCTS.preconditioned : PRODUCTS.plain;
  const multipole: SolveCost = {
    method: 'multipole',
    unknowns,
    seconds:
      group.order * (nearSeconds + products * nearBytes * SECONDS.nearByte) +
      products * unknowns * secondsPerPoint(accuracy) +
      coarse ** 3 / FLOP_RATE,
    bytes:
      group.order * nearBytes +
      8 * coarse ** 2 +
      BYTES.multipoleUnknown * unknowns +
      Math.min(KRYLOV_BYTES, BYTES.krylovUnknown * unknowns),
  };
  return [direct, multipole];
}

/** The quickest cost that fits in `limit` bytes, or the smallest if none does. */
export function cheapest(costs: readonly SolveCost[], limit: number): SolveCost {
  const fitting = costs.filter(({ bytes }) => bytes <= limit);
  if (fitting.length === 0) return costs.reduce((best, cost) => (cost.bytes < best.bytes ? cost : best));
  return fitting.reduce((best, cost) => (cost.seconds < best.seconds ? cost : best));
}

/** How many pairs of a tile and another within its reach there are, from a sample of the tiles. */
function nearPairs(tiles: readonly Patch[], order: number, group: Group): number {
  const centres = group.motions.flatMap((motion) => tiles.map((tile) => move(motion, tile.point(0, 0))));
  const tree = buildPointTree(flatten(centres));
  const samples = Math.min(tiles.length, SAMPLED_TILES);
  let pairs = 0;
  for (let k = 0; k < samples; k++) {
    const extent = extentOf(tiles[Math.floor((k * tiles.length) / samples)]);
    const reach = reachOf(extent, order);
    visitNear(tree, ...extent.centre, reach, (other) => {
      if (distance(centres[other], extent.centre) < reach) pairs++;
      return reach;
    });
  }
  return (pairs * tiles.length) / samples;
}

export const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2))} GB`;
