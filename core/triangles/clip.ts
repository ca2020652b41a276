import type { TriangleMesh } from '../geometry/body.ts';
import { addScaled, pointAt, subtract, type Vec3 } from '../geometry/vector.ts';

export type Level = (point: Vec3) => number;

/** Where the level passes through 0 between a point at which it is `low` ≤ 0 and one at which it is `high` > 0. */
export function crossing(level: Level, inside: Vec3, outside: Vec3, low: number, high: number, halvings: number): Vec3 {
  const edge = subtract(outside, inside);
  let [from, to] = [0, 1];
  for (let step = 0; step < halvings; step++) {
    const middle = (from + to) / 2;
    const value = level(addScaled(inside, middle, edge));
    if (value <= 0) [from, low] = [middle, value];
    else [to, high] = [middle, value];
  }
  // Where a formula is undefined its level is infinite, and there is nothing to interpolate.
  return addScaled(inside, from + (to - from) * (Number.isFinite(high - low) ? low / (low - high) : 0.5), edge);
}

/**
 * The part of a mesh where the level is at most 0. Triangles that were joined stay joined, and keep their orientation.
 * @param halvings Bisections of a cut edge before the level is interpolated: 0 serves for a distance.
 */
export function clip({ vertices, triangles }: TriangleMesh, level: Level, halvings: number): TriangleMesh {
  const count = vertices.length / 3;
  const levels = Float64Array.from({ length: count }, (_, j) => level(pointAt(vertices, j)));
  const [points, faces]: number[][] = [[], []];
  const made = new Map<number, number>();
  /** The vertex on the edge from a kept vertex to a dropped one, or the kept one itself. */
  const vertex = (kept: number, dropped = kept): number => {
    const key = kept * count + dropped;
    if (!made.has(key)) {
      const [a, b] = [pointAt(vertices, kept), pointAt(vertices, dropped)];
      const point = kept === dropped ? a : crossing(level, a, b, levels[kept], levels[dropped], halvings);
      made.set(key, points.push(...point) / 3 - 1);
    }
    return made.get(key)!;
  };
  for (let face = 0; face < triangles.length; face += 3) {
    const polygon: number[] = [];
    for (let k = 0; k < 3; k++) {
      const [a, b] = [triangles[face + k], triangles[face + ((k + 1) % 3)]];
      const [keepA, keepB] = [levels[a] <= 0, levels[b] <= 0];
      if (keepA) polygon.push(vertex(a));
      if (keepA !== keepB) polygon.push(keepA ? vertex(a, b) : vertex(b, a));
    }
    for (let k = 2; k < polygon.length; k++) faces.push(polygon[0], polygon[k - 1], polygon[k]);
  }
  return { vertices: Float64Array.from(points), triangles: Uint32Array.from(faces) };
}

/** Several meshes as one, with no vertex shared between them. */
export function join(meshes: readonly TriangleMesh[]): TriangleMesh {
  const vertices = new Float64Array(meshes.reduce((sum, mesh) => sum + mesh.vertices.length, 0));
  const triangles = new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0));
  let [vertex, corner] = [0, 0];
  for (const mesh of meshes) {
    vertices.set(mesh.vertices, 3 * vertex);
    for (const index of mesh.triangles) triangles[corner++] = vertex + index;
    vertex += mesh.vertices.length / 3;
  }
  return { vertices, triangles };
}
