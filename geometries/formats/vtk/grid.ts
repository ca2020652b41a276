import { counted } from '../../../core/text/counted.ts';
import { firstAtSamePlace } from '../../mesh/weld.ts';
import { Elements } from '../cells/elements.ts';
import { type ElementType, polygon, stripTriangles } from '../cells/types.ts';
import { wallOf } from '../cells/wall.ts';
import type { ParsedMesh, Piece } from '../records/parsed.ts';
import { POLYGON, STRIP, vtkType } from './types.ts';

export interface CellList {
  /** One for all, or one for each cell. */
  readonly types: number | ArrayLike<number>;
  /** Where each cell ends in `connectivity`. */
  readonly ends: ArrayLike<number>;
  readonly connectivity: Float64Array;
}

/** A data set, or one of the pieces in which a parallel program wrote it. */
export interface Grid {
  readonly points: Float64Array;
  readonly lists: readonly CellList[];
  /** A number for each cell of the lists in turn. */
  readonly regions?: ArrayLike<number>;
}

/** The cell data in which Gmsh, meshio, TetGen and others put a cell's region. */
export const REGION_ARRAY =
  /^(gmsh:physical|CellEntityIds|(medit|tetgen):ref|cell_tags|(region|material|subdomain|label)_?(id)?s?)$/i;
export const NOT_A_MESH = 'In ParaView, apply Contour or Extract Surface, and save the result as .vtp.';

function addGrid(
  elements: Elements,
  { points, lists, regions }: Grid,
  known: Map<string, ElementType | undefined>,
): void {
  const [first, count] = [elements.vertices.length / 3, points.length / 3];
  elements.limit(first + count, 'vertices');
  for (const value of points) elements.vertices.push(value);
  const triangle = polygon(3);
  let cell = 0;
  for (const { types, ends, connectivity } of lists) {
    const stray = connectivity.find((node) => !Number.isInteger(node) || node < 0 || node >= count);
    if (stray !== undefined)
      throw elements.error(
        `a cell uses point ${stray}, but the points are numbered 0 to ${count - 1}. Export the mesh again.`,
      );
    const shifted = first > 0 ? connectivity.map((node) => first + node) : connectivity;
    for (let k = 0, start = 0; k < ends.length; start = ends[k++], cell++) {
      if (!Number.isInteger(ends[k]) || ends[k] < start || ends[k] > connectivity.length)
        throw elements.error(`the offset of cell ${cell} is out of order. Export the mesh again.`);
      const [number, nodes] = [typeof types === 'number' ? types : types[k], shifted.subarray(start, ends[k])];
      const names = regions && elements.lists.with(undefined, `region${regions[cell]}`);
      if (number === STRIP) {
        for (const corners of stripTriangles(nodes)) elements.add(triangle, corners, names);
        continue;
      }
      if (number === POLYGON) elements.limit(nodes.length, 'corners');
      const key = `${number} ${nodes.length}`;
      const type = known.get(key) ?? known.set(key, vtkType(number, nodes.length)).get(key);
      if (!type)
        throw elements.error(`cells of type ${number} with ${nodes.length} points are not read. ${NOT_A_MESH}`);
      elements.add(type, nodes, names);
    }
  }
}

/** Pieces, and programs that write each cell apart, repeat their points. Cells that touch are one body all the same. */
function joinSolids({ vertices, nodes }: Elements): number {
  const first = firstAtSamePlace(vertices);
  nodes.forEach((node, k) => (nodes[k] = first[node]));
  return first.reduce((merged, node, k) => merged + Number(node !== k), 0);
}

export function gridMesh(format: string, grids: Iterable<Grid>, file: string, piece: Piece): ParsedMesh {
  const [elements, known] = [new Elements(file), new Map<string, ElementType | undefined>()];
  let count = 0;
  for (const grid of grids) {
    addGrid(elements, grid, known);
    count++;
  }
  const merged = elements.types.some((_, k) => elements.isSolid(k)) ? joinSolids(elements) : 0;
  const { warnings = [], ...wall } = wallOf(elements, piece);
  const joined = `Merged ${counted(merged, 'point')} at the same place as another, so cells that touch have no wall between them.`;
  return { format, ...wall, warnings: merged > 0 && count === 1 ? [joined, ...warnings] : warnings };
}
