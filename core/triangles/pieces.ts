import { cross, dot, pointAt, subtract } from '../geometry/vector.ts';
import { weld, type WallMesh } from './weld.ts';

/** A welded, closed wall as its outer wall and, if it has any, the walls of its cavities, which hold a negative volume. */
export function outerAndInner(mesh: WallMesh): WallMesh[] {
  const { vertices, triangles } = mesh;
  const parents = Int32Array.from({ length: vertices.length / 3 }, (_, j) => j);
  const rootOf = (j: number): number => {
    while (parents[j] !== j) j = parents[j] = parents[parents[j]];
    return j;
  };
  triangles.forEach((vertex, corner) => (parents[rootOf(vertex)] = rootOf(triangles[corner - (corner % 3)])));
  const volumes = new Float64Array(parents.length);
  for (let face = 0; face < triangles.length; face += 3) {
    const root = rootOf(triangles[face]);
    const [a, b, c] = [0, 1, 2].map((k) => subtract(pointAt(vertices, triangles[face + k]), pointAt(vertices, root)));
    volumes[root] += dot(a, cross(b, c));
  }
  const inner = triangles.filter((vertex) => volumes[rootOf(vertex)] < 0);
  if (inner.length === 0) return [mesh];
  const outer = triangles.filter((vertex) => volumes[rootOf(vertex)] >= 0);
  return [outer, inner].map((corners) => {
    const own = Array.from(corners);
    const values = mesh.values && own.map((vertex) => mesh.values![vertex]);
    return weld(
      own.flatMap((vertex) => pointAt(vertices, vertex)),
      [...own.keys()],
      values,
    );
  });
}
