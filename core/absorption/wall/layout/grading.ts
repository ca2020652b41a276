import { buildPointTree, visitNear } from '../../../geometry/box-tree.ts';
import { extentOf, gapTo, longerAxis } from '../../../geometry/extent.ts';
import { flatten } from '../../../geometry/vector.ts';
import type { Feature } from '../../../solver/tiling.ts';
import type { Cell } from './cell.ts';
import { seamsOf } from './sides.ts';

/** A cell may reach this many times as far from a seam as the cell beyond it. Each strip is this part of the last. */
const [STRIP_RATIO, STRIP] = [8, 0.2];
/** A flat face that turns by less than this many radians is no feature of the shape, however narrow. */
const SHARP_BEND = 0.5;
/** Strips stop at this part of a cell: a narrower face changes too little of it to matter. */
const LEAST_STRIP = 1e-4;

/** Splits cells until none is more than `ratio` times as long as a feature is far from it, or deep. */
export function gradeToward(cells: readonly Cell[], features: readonly Feature[], ratio: number): Cell[] {
  const tree = buildPointTree(flatten(features.map(({ point }) => point)));
  const refine = (cell: Cell): Cell[] => {
    const extent = extentOf(cell.tile);
    const reach = extent.size / ratio;
    let tooLong = false;
    visitNear(tree, ...extent.centre, extent.radius + reach, (k) => {
      tooLong ||= features[k].depth < reach && gapTo(extent, features[k].point) < reach;
      return tooLong ? 0 : extent.radius + reach;
    });
    return tooLong ? splitCell(cell, longerAxis(extent)).flatMap(refine) : [cell];
  };
  return cells.flatMap(refine);
}

export const splitCell = ({ tile, absorber }: Cell, axis: 0 | 1, at = 0): Cell[] =>
  tile.split(axis, at).map((half) => ({ tile: half, absorber }));

/**
 * Cuts strips off a cell where it meets a much narrower one, as at the end of a rod or the edge of a plate. The
 * solution has a layer there that could pass unseen between the nodes.
 */
export function gradeSeams(cells: readonly Cell[], smooth: boolean): Cell[] {
  const strips = new Map<Cell, number[]>();
  for (const { own, other, bend } of seamsOf(cells, smooth)) {
    if (other.cell.tile.degree === 1 && Math.abs(bend) < SHARP_BEND) continue;
    const wanted = Math.max(LEAST_STRIP, (STRIP_RATIO * other.depth) / own.depth);
    if (!(wanted < 1)) continue;
    const counts = strips.get(own.cell) ?? [0, 0, 0, 0];
    counts[own.side] = Math.ceil(Math.log(wanted) / Math.log(STRIP));
    strips.set(own.cell, counts);
  }
  return cells.flatMap((cell) => {
    const counts = strips.get(cell) ?? [];
    return counts.reduce((pieces, count, side) => pieces.flatMap((piece) => peel(piece, cell, side, count)), [cell]);
  });
}

/** Cuts ever narrower strips off a piece of a cell, if it lies on the given side of that cell. */
function peel(piece: Cell, whole: Cell, side: number, count: number): Cell[] {
  const end = (['u0', 'u1', 'v0', 'v1'] as const)[side];
  if (count === 0 || piece.tile[end] !== whole.tile[end]) return [piece];
  const halves = splitCell(piece, side < 2 ? 0 : 1, side % 2 === 0 ? 2 * STRIP - 1 : 1 - 2 * STRIP);
  return halves.flatMap((half) => peel(half, whole, side, count - 1));
}
