import { totalmem } from 'node:os';
import { extentOf } from '../geometry/extent.ts';
import type { Patch } from '../geometry/surface.ts';
import { KRYLOV_BYTES } from '../linear/gmres.ts';
import type { Group } from '../linear/group.ts';
import { FLOP_RATE } from '../linear/matrix.ts';
import { farMargin } from '../quadrature/panels.ts';
import type { Resources } from '../resources.ts';
import { HEAP_LIMIT } from '../simd/heap.ts';
import { secondsPerPoint } from './multipole.ts';

/** How one resolution would be solved, and at about what cost. */
export interface Plan {
  readonly method: 'direct' | 'multipole';
  readonly unknowns: number;
  /** The set-up and a few solves, on one core. */
  readonly seconds: number;
  readonly bytes: number;
}

/** A placement's polish takes about this many GMRES iterations in all. */
const ITERATIONS = 80;

export function memoryLimit({ maxMemory = 0.8 * totalmem() }: Resources): number {
  return Math.min(maxMemory, 0.93 * HEAP_LIMIT);
}

/** The cheaper of the two methods that fit in `limit` bytes, or the smaller if neither does. */
export function planSolve(tiles: readonly Patch[], order: number, group: Group, accuracy: number, limit: number): Plan {
  const nodes = order ** 2;
  const unknowns = group.order * tiles.length * nodes;
  const entries = nodes * tiles.reduce((sum, tile) => sum + neighbourhood(tile, order), 0);
  const nearBytes = entries * (8 * nodes + 36);
  const nearSeconds = entries * (6e-7 + 3e-8 * nodes) + tiles.length * (2e-5 + 1e-6 * nodes ** 2);
  const sizes = group.representations.map(({ dimension }) => dimension * tiles.length * nodes);
  const numbers = sizes.reduce((sum, size) => sum + size ** 2, 0);
  const direct: Plan = {
    method: 'direct',
    unknowns,
    seconds: nearSeconds + 5e-9 * numbers + sizes.reduce((sum, size) => sum + (2 * size ** 3) / 3 / FLOP_RATE, 0),
    bytes: nearBytes + 8 * numbers + 100 * unknowns,
  };
  const multipole: Plan = {
    method: 'multipole',
    unknowns,
    seconds:
      group.order * (nearSeconds + (ITERATIONS * nearBytes) / 1e10) + ITERATIONS * unknowns * secondsPerPoint(accuracy),
    bytes: group.order * nearBytes + 700 * unknowns + Math.min(KRYLOV_BYTES, 400 * unknowns),
  };
  const fitting = [direct, multipole].filter(({ bytes }) => bytes <= limit);
  if (fitting.length === 0) return direct.bytes < multipole.bytes ? direct : multipole;
  return fitting.reduce((best, plan) => (plan.seconds < best.seconds ? plan : best));
}

/** How many tiles like this one lie within its reach. */
function neighbourhood(tile: Patch, order: number): number {
  const { radius, size, lengths } = extentOf(tile);
  const area = (lengths[0] * lengths[1]) / (tile.collapsed ? 2.2 : 1);
  return Math.min(400, (Math.PI * (radius + (farMargin(order) * size) / 2) ** 2) / area);
}

export const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2))} GB`;
