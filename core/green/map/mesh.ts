import type { Domain } from '../../geometry/body.ts';
import { extentOf } from '../../geometry/extent.ts';
import { motions, move, reversesOrientation } from '../../geometry/symmetry.ts';
import { type Sheet, valueAt } from './sheets.ts';

/** x₀ y₀ z₀ x₁ …, three indices a triangle, and the function's value at each vertex. */
export interface ValueMesh {
  readonly vertices: number[];
  readonly triangles: number[];
  readonly values: number[];
}

const TRIANGLES = 16_000;

/** Draws the sheets, and their images under the symmetry, on the whole wall. */
export function meshOf(domain: Domain, sheets: readonly Sheet[]): ValueMesh {
  const spacing = Math.sqrt((2 * domain.area) / TRIANGLES);
  const mesh: ValueMesh = { vertices: [], triangles: [], values: [] };
  for (const sheet of sheets) {
    const [rows, columns] = extentOf(sheet.tile).lengths.map((length) => Math.max(2, Math.round(length / spacing)));
    const grid = Array.from({ length: (rows + 1) * (columns + 1) }, (_, at) => {
      const [u, v] = [(2 * Math.floor(at / (columns + 1))) / rows - 1, (2 * (at % (columns + 1))) / columns - 1];
      return { point: sheet.tile.point(u, v), value: valueAt(sheet, u, v) };
    });
    for (const motion of motions(domain.surface.symmetry)) {
      const first = mesh.values.length;
      const add = (a: number, b: number, c: number): void =>
        void mesh.triangles.push(a, ...(reversesOrientation(motion) ? [c, b] : [b, c]));
      for (const { point, value } of grid) {
        mesh.vertices.push(...move(motion, point));
        mesh.values.push(value);
      }
      for (let cell = 0; cell < rows * columns; cell++) {
        const corner = first + cell + Math.floor(cell / columns);
        add(corner, corner + columns + 1, corner + columns + 2);
        if (cell >= columns || !sheet.tile.collapsed) add(corner, corner + columns + 2, corner + 1);
      }
    }
  }
  return mesh;
}
