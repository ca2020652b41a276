import type { TriangleMesh } from '../geometry/body.ts';
import { add, distance, scale, toPoints, type Vec3 } from '../geometry/vector.ts';

/**
 * Bisects edges until none is longer than `size` at its middle. Whether an edge is cut depends on that edge alone, so
 * neighbours stay joined.
 * @param place Moves each new vertex, as onto a curved wall.
 */
export function subdivide(
  mesh: TriangleMesh,
  size: (point: Vec3) => number,
  place = (point: Vec3): Vec3 => point,
): TriangleMesh {
  const points = toPoints(mesh.vertices);
  const middles = new Map<number, number>();
  /** The vertex that cuts an edge, or −1. */
  const cut = (a: number, b: number): number => {
    const key = (Math.max(a, b) * (Math.max(a, b) + 1)) / 2 + Math.min(a, b);
    if (!middles.has(key)) {
      const middle = scale(add(points[a], points[b]), 0.5);
      middles.set(key, distance(points[a], points[b]) > size(middle) ? points.push(place(middle)) - 1 : -1);
    }
    return middles.get(key)!;
  };
  const waiting = Array.from(mesh.triangles);
  const finished: number[] = [];
  while (waiting.length > 0) {
    const corners = waiting.splice(-3);
    let [side, longest] = [-1, 0];
    for (let k = 0; k < 3; k++) {
      const length = distance(points[corners[k]], points[corners[(k + 1) % 3]]);
      if (length > longest && cut(corners[k], corners[(k + 1) % 3]) >= 0) [side, longest] = [k, length];
    }
    if (side < 0) finished.push(...corners);
    else {
      const [a, b, c] = [0, 1, 2].map((k) => corners[(side + k) % 3]);
      waiting.push(a, cut(a, b), c, cut(a, b), b, c);
    }
  }
  return { vertices: Float64Array.from(points.flat()), triangles: Uint32Array.from(finished) };
}
