import { elementPatch } from '../elements.ts';
import { mend } from '../mend.ts';
import { cornersOf, type Face, meanOf, type Mesh } from '../mesh.ts';
import { triangulatePolygon } from '../polygons.ts';
import { addVertex, type Draft } from './draft.ts';

/** Each side of a curved element becomes this many, which leaves a sixteenth of the volume between it and its corners. */
const DIVISIONS = 4;

/** Flat faces as triangles. An outline that crosses itself becomes a fan about its centre, for the cut to sort out. */
export function triangulate(mesh: Mesh): Draft {
  const vertices = Array.from(mesh.vertices);
  const faces = mesh.faces.flatMap((face): Face[] => {
    const { corners } = face;
    if (corners.length === 3) return [face];
    const points = cornersOf(vertices, face);
    const ears = triangulatePolygon(points);
    if (ears) return ears.map((ear) => ({ ...face, corners: ear.map((k) => corners[k]) }));
    const centre = addVertex(vertices, meanOf(points));
    return corners.map((corner, k) => ({ ...face, corners: [corners.at(k - 1)!, corner, centre] }));
  });
  return { vertices, faces };
}

/** Flat triangles whose corners lie on curved elements. */
export function subdivide(mesh: Mesh): Mesh {
  const [vertices, faces]: [number[], Face[]] = [[], []];
  for (const face of mesh.faces) {
    const patch = elementPatch(mesh.vertices, face);
    const rows = Array.from({ length: DIVISIONS + 1 }, (_, i) => {
      const steps = patch.collapsed ? i : DIVISIONS;
      const pointOf = (j: number): number =>
        addVertex(vertices, patch.point((2 * i) / DIVISIONS - 1, (2 * j) / Math.max(1, steps) - 1));
      return Array.from({ length: steps + 1 }, (_, j) => pointOf(j));
    });
    const add = (...corners: number[]): number => faces.push({ corners, parts: face.parts, object: face.object });
    rows.slice(1).forEach((row, i) => {
      for (let j = 0; j + 1 < row.length; j++) {
        add(rows[i][j], row[j], row[j + 1]);
        if (j + 1 < rows[i].length) add(rows[i][j], row[j + 1], rows[i][j + 1]);
      }
    });
  }
  return { vertices, faces: mend({ format: 'triangles', vertices, faces, unindexed: true }).faces };
}
