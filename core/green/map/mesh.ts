import { setImmediate } from 'node:timers/promises';
import type { Domain } from '../../geometry/body.ts';
import { extentOf } from '../../geometry/extent.ts';
import { motions, move, reversesOrientation } from '../../geometry/symmetry.ts';
import type { Patch } from '../../geometry/surface.ts';
import { pointAt, type Vec3 } from '../../geometry/vector.ts';
import { CONTACT } from '../targets.ts';
import { type Sheet, valueAt } from './sheets.ts';

/** x₀ y₀ z₀ x₁ …, three indices a triangle, and the function's value at each vertex. */
export interface ValueMesh {
  readonly vertices: number[];
  readonly triangles: number[];
  readonly values: number[];
}

const TRIANGLES = 16_000;
/** Values between two looks at the abort signal. */
const VALUES_AT_ONCE = 500;

/** A patch, with a function of its coordinates. */
interface Painted {
  readonly tile: Patch;
  value(u: number, v: number): number;
}

/** Draws the sheets, and their images under the symmetry, on the whole wall. */
export const meshOf = (domain: Domain, sheets: readonly Sheet[]): ValueMesh =>
  draw(
    domain,
    sheets.map((sheet) => ({ tile: sheet.tile, value: (u, v) => valueAt(sheet, u, v) })),
    2,
  );

/** Draws a function of the point. It is asked once for each, however many patches meet there. */
export async function sampledMesh(
  domain: Domain,
  valueOf: (point: Vec3) => number,
  signal?: AbortSignal,
): Promise<ValueMesh> {
  const blank = domain.surface.patches.map((tile) => ({ tile, value: () => 0 }));
  const { vertices, triangles } = draw(domain, blank, 1);
  const mesh: ValueMesh = { vertices: [], triangles: [], values: [] };
  const [known, renamed] = [new Map<string, number>(), [] as number[]];
  for (let at = 0; at < vertices.length; at += 3) {
    const point = pointAt(vertices, at / 3);
    const key = point.map((c) => Math.round(c / (CONTACT * domain.length))).join();
    if (!known.has(key)) {
      known.set(key, mesh.values.push(valueOf(point)) - 1);
      mesh.vertices.push(...point);
      if (known.size % VALUES_AT_ONCE === 0) await setImmediate(signal?.throwIfAborted());
    }
    renamed.push(known.get(key) as number);
  }
  return { ...mesh, triangles: triangles.map((vertex) => renamed[vertex]) };
}

/** @param fewest Cells along each side of a patch. */
function draw(domain: Domain, sheets: readonly Painted[], fewest: number): ValueMesh {
  const spacing = Math.sqrt((2 * domain.area) / TRIANGLES);
  const mesh: ValueMesh = { vertices: [], triangles: [], values: [] };
  for (const sheet of sheets) {
    const [rows, columns] = extentOf(sheet.tile).lengths.map((length) =>
      Math.max(fewest, Math.round(length / spacing)),
    );
    const grid = Array.from({ length: (rows + 1) * (columns + 1) }, (_, at) => {
      const [u, v] = [(2 * Math.floor(at / (columns + 1))) / rows - 1, (2 * (at % (columns + 1))) / columns - 1];
      return { point: sheet.tile.point(u, v), value: sheet.value(u, v) };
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
