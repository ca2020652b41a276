import { addScaled, dot, pointAt, subtract, type Vec3 } from '../../../core/geometry/vector.ts';
import { following } from '../../../core/triangles/twins.ts';
import { UP, type Mesh } from './scene.ts';

/** Faces that meet at more than 60° have their edge drawn, unless the body has too many such edges. */
const SHARP = 0.5;
const MAX_EDGES = 3000;
/** Corner normals closer than this, as a cosine, belong to one smooth piece. */
const SMOOTH = 0.9;
/** A section is cut just off its plane, in which symmetric bodies have vertices. */
const OFF_PLANE = 1e-5;

/** Where a value that is given at the vertices passes through a level, as the two ends of each segment. */
export function contour({ vertices, triangles }: Mesh, values: Float32Array, level: number): Vec3[] {
  const ends: Vec3[] = [];
  for (let corner = 0; corner < triangles.length; corner++) {
    const a = triangles[corner], b = triangles[following(corner)]; // prettier-ignore
    if (values[a] < level === values[b] < level) continue;
    const [from, to] = [pointAt(vertices, a), pointAt(vertices, b)];
    ends.push(addScaled(from, (level - values[a]) / (values[b] - values[a]), subtract(to, from)));
  }
  return ends;
}

function sharpEdges({ vertices, triangles }: Mesh, normals: Float32Array): Vec3[] {
  // Only a vertex whose corners have different normals can lie on a sharp edge.
  const first = new Int32Array(vertices.length / 3).fill(-1);
  const creased = new Uint8Array(first.length);
  triangles.forEach((vertex, corner) => {
    if (first[vertex] < 0) first[vertex] = corner;
    let cosine = 0;
    for (let c = 0; c < 3; c++) cosine += normals[3 * corner + c] * normals[3 * first[vertex] + c];
    if (cosine < SMOOTH) creased[vertex] = 1;
  });
  const ends: Vec3[] = [];
  const met = new Map<string, Vec3>();
  triangles.forEach((from, corner) => {
    const to = triangles[following(corner)];
    if (!creased[from] || !creased[to]) return;
    const across = met.get(`${to} ${from}`);
    if (!across) met.set(`${from} ${to}`, pointAt(normals, corner));
    else if (dot(across, pointAt(normals, following(corner))) < SHARP)
      ends.push(pointAt(vertices, from), pointAt(vertices, to));
  });
  return ends.length > 2 * MAX_EDGES ? [] : ends;
}

/** Where the plane at this height along a direction cuts a mesh. */
export function section(mesh: Mesh, direction: Vec3, height: number): Vec3[] {
  const heights = new Float32Array(mesh.vertices.length / 3).map((_, j) => dot(pointAt(mesh.vertices, j), direction));
  return contour(mesh, heights, height + OFF_PLANE);
}

/** The lines drawn on a translucent body: where the middle plane cuts it, and its sharp edges. */
export const outline = (mesh: Mesh, normals: Float32Array): Vec3[] => [
  ...section(mesh, UP, 0),
  ...sharpEdges(mesh, normals),
];
