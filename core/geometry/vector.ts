export type Vec3 = readonly [number, number, number];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, s: number): Vec3 => [s * a[0], s * a[1], s * a[2]];
/** a + s·b */
export const addScaled = (a: Vec3, s: number, b: Vec3): Vec3 => [a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const unit = (a: Vec3): Vec3 => scale(a, 1 / norm(a));

export function distance(a: Vec3, b: Vec3): number {
  const x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2]; // prettier-ignore
  return Math.sqrt(x * x + y * y + z * z);
}

export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** Two unit tangents that make (t₁, t₂, normal) a right-handed frame. */
export function tangents(normal: Vec3): [Vec3, Vec3] {
  const first = unit(cross(normal, Math.abs(normal[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  return [first, cross(normal, first)];
}

/** Point j of a flat array x₀ y₀ z₀ x₁ … */
export const pointAt = (flat: ArrayLike<number>, j: number): Vec3 => [flat[3 * j], flat[3 * j + 1], flat[3 * j + 2]];
export const flatten = (points: readonly Vec3[]): Float64Array => Float64Array.from(points.flat());
export const toPoints = (flat: ArrayLike<number>): Vec3[] =>
  Array.from({ length: flat.length / 3 }, (_, j) => pointAt(flat, j));

/** A point as it appears in a message. */
export const formatPoint = (a: Vec3): string => `(${a.map((value) => Number(value.toPrecision(6))).join(', ')})`;

export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
