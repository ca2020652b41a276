import { distance, type Vec3 } from '../../core/geometry/vector.ts';
import { defect } from './defect.ts';
import { cornersOf, type Face, meanOf, type Mesh, sizeOf } from './mesh.ts';
import { triangulatePolygon, warpOf, widestAngle } from './polygons.ts';

/** A quadrilateral with a wider corner maps the square badly, and is better as two triangles. */
const WIDEST_CORNER = (150 * Math.PI) / 180;
/** Corners count as coplanar within what single precision leaves of the mesh's size, and a small share of their own. */
const [MESH_WARP, FACE_WARP] = [1e-7, 1e-5];
export const REMESH = 'Repair the mesh in an editor, or mesh the shape again.';

const isPlanar = (points: readonly Vec3[], size: number): boolean =>
  warpOf(points) <= Math.min(MESH_WARP * size, FACE_WARP * distance(points[0], points[points.length >> 1]));

/** The cost of one flat patch on four corners: its widest angle, or Infinity if it is not fit to be one. */
export function quadrilateralCost(points: readonly Vec3[], size: number): number {
  const widest = isPlanar(points, size) ? widestAngle(points) : Infinity;
  return widest <= WIDEST_CORNER ? widest : Infinity;
}

/** How many polygons are not planar. */
export function countWarped(mesh: Mesh): number {
  const size = sizeOf(mesh);
  const polygons = mesh.faces.filter(({ corners, middles }) => corners.length > 3 && !middles);
  return polygons.filter((face) => !isPlanar(cornersOf(mesh.vertices, face), size)).length;
}

/** Triangles, flat convex quadrilaterals and second-order elements, with the face that each came from. */
export function splitPolygons(
  name: string,
  { vertices, faces }: Mesh,
  size: number,
): { elements: Face[]; sources: number[] } {
  const [elements, sources]: [Face[], number[]] = [[], []];
  faces.forEach((face, f) => {
    let parts = [face];
    const points = face.middles || face.corners.length === 3 ? undefined : cornersOf(vertices, face);
    if (points && (points.length > 4 || quadrilateralCost(points, size) === Infinity)) {
      const triangles = triangulatePolygon(points);
      if (!triangles)
        throw defect('crossing', name, 'has a face whose outline intersects itself', meanOf(points), REMESH);
      parts = triangles.map((triangle) => ({ ...face, corners: triangle.map((k) => face.corners[k]) }));
    }
    for (const part of parts) {
      elements.push(part);
      sources.push(f);
    }
  });
  return { elements, sources };
}
