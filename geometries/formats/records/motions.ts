import { addScaled, cross, dot, scale, unit, type Vec3 } from '../../../core/geometry/vector.ts';

/** How a file places a copy of an object. */
export type Motion = (point: Vec3) => Vec3;

/** A right-handed turn about an axis through the origin, by Rodrigues' formula. */
export function turn(axis: Vec3, degrees: number): Motion {
  const [n, angle] = [unit(axis), (degrees * Math.PI) / 180];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return (point) => addScaled(addScaled(scale(point, cos), sin, cross(n, point)), (1 - cos) * dot(n, point), n);
}

export const moved = (point: Vec3, motions: readonly Motion[]): Vec3 =>
  motions.reduce((at, motion) => motion(at), point);
