/** A closed surface of triangles, anticlockwise from outside. Vertices that no triangle names may remain. */
export interface Skin {
  /** x₀ y₀ z₀ x₁ … */
  readonly vertices: Float64Array;
  readonly triangles: Int32Array;
  /** For each vertex, the sides of the stack that it lies in: bit 2c for the low end of axis c, and 2c + 1 for the high. */
  readonly sides: Uint8Array;
}

/** The bits of both sides across an axis. */
export const sidesOf = (axis: number): number => 3 << (2 * axis);

/** Whether the triangle that starts at `at` lies where the stack's edge cuts the body. */
export const isCut = ({ triangles, sides }: Skin, at: number): boolean =>
  (sides[triangles[at]] & sides[triangles[at + 1]] & sides[triangles[at + 2]]) !== 0;

/** The next corner of the same triangle. */
export const following = (at: number): number => (at % 3 === 2 ? at - 2 : at + 1);

export const squaredLength = (points: Float64Array, a: number, b: number): number =>
  (points[a] - points[b]) ** 2 + (points[a + 1] - points[b + 1]) ** 2 + (points[a + 2] - points[b + 2]) ** 2;

/** Writes (b − a) × (c − a), which is twice the area times the normal. The corners are offsets into `points`. */
export function areaNormal(points: Float64Array, a: number, b: number, c: number, out: Float64Array): void {
  const ux = points[b] - points[a];
  const uy = points[b + 1] - points[a + 1];
  const uz = points[b + 2] - points[a + 2];
  const vx = points[c] - points[a];
  const vy = points[c + 1] - points[a + 1];
  const vz = points[c + 2] - points[a + 2];
  out[0] = uy * vz - uz * vy;
  out[1] = uz * vx - ux * vz;
  out[2] = ux * vy - uy * vx;
}

export function measure({ vertices, triangles }: Skin): { volume: number; area: number } {
  const n = new Float64Array(3);
  let [volume, area] = [0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    areaNormal(vertices, a, 3 * triangles[at + 1], 3 * triangles[at + 2], n);
    volume += (n[0] * vertices[a] + n[1] * vertices[a + 1] + n[2] * vertices[a + 2]) / 6;
    area += Math.sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]) / 2;
  }
  return { volume, area };
}
