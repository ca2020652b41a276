import { addScaled, dot, type Vec3 } from '../../core/geometry/vector.ts';

/** The highest order of rotation that is looked for. */
const HIGHEST_ORDER = 32;

export const UP: Vec3 = [0, 0, 1];

/** A turn about the z axis. */
export function rotated([x, y, z]: Vec3, angle: number): Vec3 {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [cos * x - sin * y, sin * x + cos * y, z];
}

/** The rotation that renames the axes: a shift of 1 puts x on z, and one of 2 puts y there. */
export const cycled = (point: Vec3, shift: number): Vec3 => [
  point[shift % 3],
  point[(shift + 1) % 3],
  point[(shift + 2) % 3],
];

/** The image in the plane through the origin with this unit normal. */
export const mirrored = (point: Vec3, normal: Vec3): Vec3 => addScaled(point, -2 * dot(point, normal), normal);

/** The unit normal of the plane through the z axis at this azimuth, pointing toward larger azimuths. */
export const meridianNormal = (azimuth: number): Vec3 => [-Math.sin(azimuth), Math.cos(azimuth), 0];

/** The highest order of a rotation that holds, given a test of an angle: 1 for none, Infinity for every angle. */
export function rotationOrder(holds: (angle: number) => boolean): number {
  // One radian is no fraction of a turn, so its multiples come close to every angle.
  if (holds(1)) return Infinity;
  for (let order = HIGHEST_ORDER; order > 1; order--) if (holds((2 * Math.PI) / order)) return order;
  return 1;
}

/** Where formulas put their mirrors: those of cos nφ, of sin nφ, and of their sum and difference. */
export const likelyMirrors = (order: number): number[] =>
  [0, 0.5, 0.25, 0.75].map((share) => (share * Math.PI) / order);
