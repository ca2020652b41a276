import { distance, pointAt } from '../../../core/geometry/vector.ts';
import { cornerWeights, elementPatch, startingAt } from '../elements.ts';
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

/** Flat triangles whose corners lie on curved elements. Neighbours share the new vertices on their edge. */
export function subdivide(mesh: Mesh): Mesh {
  const [vertices, faces]: [number[], Face[]] = [[], []];
  const named = new Map<string, number>();
  for (const face of mesh.faces) {
    const patch = elementPatch(mesh.vertices, face);
    const gap = (corner: number): number => distance(pointAt(mesh.vertices, corner), patch.point(-1, -1));
    const corners = startingAt(face.corners, face.corners.map(gap).indexOf(Math.min(...face.corners.map(gap))));
    // A vertex is named by its weights on the corners, which are the same from both sides of an edge.
    const vertexAt = (u: number, v: number): number => {
      const weights = cornerWeights(corners.length, u, v).map((weight) => Math.round(weight * DIVISIONS ** 2));
      const name = weights
        .flatMap((weight, k) => (weight > 0 ? `${corners[k]}:${weight}` : []))
        .sort()
        .join();
      if (!named.has(name)) named.set(name, addVertex(vertices, patch.point(u, v)));
      return named.get(name)!;
    };
    const rows = Array.from({ length: DIVISIONS + 1 }, (_, i) => {
      const steps = patch.collapsed ? i : DIVISIONS;
      return Array.from({ length: steps + 1 }, (_, j) =>
        vertexAt((2 * i) / DIVISIONS - 1, (2 * j) / Math.max(1, steps) - 1),
      );
    });
    const add = (...corners: number[]): number => faces.push({ corners, parts: face.parts, object: face.object });
    rows.slice(1).forEach((row, i) => {
      for (let j = 0; j + 1 < row.length; j++) {
        add(rows[i][j], row[j], row[j + 1]);
        if (j + 1 < rows[i].length) add(rows[i][j], row[j + 1], rows[i][j + 1]);
      }
    });
  }
  return { vertices, faces };
}
