import { dot, pointAt, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Scene } from './scene.ts';

/** Faces that meet at more than 60° have their edge drawn, unless the body has too many such edges. */
const SHARP = 0.5;
const MAX_EDGES = 3000;

/** Where the middle plane cuts the wall. */
function section({ vertices, triangles, up }: Scene): Vec3[] {
  const ends: Vec3[] = [];
  for (let corner = 0; corner < triangles.length; corner++) {
    const a = 3 * triangles[corner];
    const b = 3 * triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    // Just off the plane, in which symmetric bodies have vertices.
    const [from, to] = [vertices[a + up] - 1e-5, vertices[b + up] - 1e-5];
    if (from < 0 === to < 0) continue;
    const cut = (c: number): number => vertices[a + c] + (from / (from - to)) * (vertices[b + c] - vertices[a + c]);
    ends.push([cut(0), cut(1), cut(2)]);
  }
  return ends;
}

function sharpEdges({ vertices, triangles }: Scene, normals: Float32Array): Vec3[] {
  // Only a vertex whose corners have different normals can lie on a sharp edge.
  const first = new Int32Array(vertices.length / 3).fill(-1);
  const creased = new Uint8Array(first.length);
  triangles.forEach((vertex, corner) => {
    if (first[vertex] < 0) first[vertex] = corner;
    let cosine = 0;
    for (let c = 0; c < 3; c++) cosine += normals[3 * corner + c] * normals[3 * first[vertex] + c];
    if (cosine < 0.9) creased[vertex] = 1;
  });
  const ends: Vec3[] = [];
  const met = new Map<string, Vec3>();
  triangles.forEach((from, corner) => {
    const following = corner % 3 === 2 ? corner - 2 : corner + 1;
    const to = triangles[following];
    if (!creased[from] || !creased[to]) return;
    const across = met.get(`${to} ${from}`);
    if (!across) met.set(`${from} ${to}`, pointAt(normals, corner));
    else if (dot(across, pointAt(normals, following)) < SHARP)
      ends.push(pointAt(vertices, from), pointAt(vertices, to));
  });
  return ends.length > 2 * MAX_EDGES ? [] : ends;
}

/** The lines drawn on a translucent body, as the two ends of each segment. */
export const outline = (scene: Scene, normals: Float32Array): Vec3[] => [
  ...section(scene),
  ...sharpEdges(scene, normals),
];
