import { buildPointTree, visitNear } from '../../../geometry/box-tree.ts';
import { extentOf, gapTo, longerAxis } from '../../../geometry/extent.ts';
import { flatten } from '../../../geometry/vector.ts';
import type { Feature } from '../../../solver/tiling.ts';
import type { Cell } from './cell.ts';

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
