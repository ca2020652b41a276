import { totalmem } from 'node:os';
import { buildPointTree, visitNear } from '../geometry/box-tree.ts';
import { extentOf } from '../geometry/extent.ts';
import type { Patch } from '../geometry/surface.ts';
import { move } from '../geometry/symmetry.ts';
import { distance, flatten } from '../geometry/vector.ts';
import { KRYLOV_BYTES } from '../linear/gmres.ts';
import type { Group } from '../linear/group.ts';
import { FLOP_RATE } from '../linear/matrix.ts';
import type { Sites } from '../objective.ts';
import { reachOf } from '../quadrature/panels.ts';
import type { Resources } from '../resources.ts';
import { HEAP_LIMIT } from '../simd/heap.ts';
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

export function memoryLimit({ maxMemory = 0.8 * totalmem() }: Resources): number {
  return Math.min(maxMemory, 0.93 * HEAP_LIMIT);
}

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
  const nearBytes = entries * (8 * nodes + 36);
  const nearSeconds = entries * (6e-7 + 3e-8 * nodes) + tiles.length * (2e-5 + 1e-6 * nodes ** 2);
  const sizes = group.representations.map(({ dimension }) => dimension * tiles.length * nodes);
  const numbers = sizes.reduce((sum, size) => sum + size ** 2, 0);
  const direct: SolveCost = {
    method: 'direct',
    unknowns,
    seconds: nearSeconds + 5e-9 * numbers + sizes.reduce((sum, size) => sum + (2 * size ** 3) / 3 / FLOP_RATE, 0),
    bytes: nearBytes + 8 * numbers + 100 * unknowns,
  };
  // Sources on the wall update the stored factors locally, and need the single layer's matrix beside them.
  if (sources === 'surface') return [{ ...direct, bytes: 2 * direct.bytes }];
  const coarse = group.order * tiles.length * coarseOrder(group.order * tiles.length, order) ** 2;
  const products = coarse > 0 ? PRODUCTS.preconditioned : PRODUCTS.plain;
  const multipole: SolveCost = {
    method: 'multipole',
    unknowns,
    seconds:
      group.order * (nearSeconds + (products * nearBytes) / 1e10) +
      products * unknowns * secondsPerPoint(accuracy) +
      coarse ** 3 / FLOP_RATE,
    bytes: group.order * nearBytes + 8 * coarse ** 2 + 700 * unknowns + Math.min(KRYLOV_BYTES, 400 * unknowns),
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
  const samples = Math.min(tiles.length, 2000);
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
