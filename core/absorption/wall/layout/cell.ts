import type { Tile } from '../../../geometry/tile.ts';

/** The `absorber` of a cell that absorbs nothing. */
export const REFLECTING = -1;

/** A tile of the region's boundary that lies wholly within one absorber, or in none. */
export interface Cell {
  readonly tile: Tile;
  readonly absorber: number;
  /** The size of the tile that a rim cut it from. A sliver says nothing of the scale on which the solution varies. */
  readonly scale?: number;
}

/** The sides u = −1, u = 1, v = −1 and v = 1. */
export const SIDES = [0, 1, 2, 3] as const;

/** The (u, v) that lies at t along a side, and `depth` in from it. */
export function onSide(side: number, t: number, depth = 0): [number, number] {
  const across = side % 2 === 0 ? depth - 1 : 1 - depth;
  return side < 2 ? [across, t] : [t, across];
}
