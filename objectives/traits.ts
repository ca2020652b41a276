import type { Body } from '../core/geometry/body.ts';
import { cross, norm, subtract, unit, type Vec3 } from '../core/geometry/vector.ts';
import type { EnergyOptions, Surrogate } from './energy.ts';

/** The `accuracy` of a closed form. */
export const ROUNDING_LEVEL = 1e-13;
/** A release point this near an axis, relative to V^(1/3), is on it. */
const ON_AXIS = 1e-12;

/** The rotations of the body that leave a point where it is. */
function axesThrough({ rotationAxes, centre, length }: Body, point: Vec3): readonly Vec3[] {
  const offset = subtract(point, centre);
  if (rotationAxes.length === 3 && norm(offset) > ON_AXIS * length) return [unit(offset)];
  return rotationAxes.filter((axis) => norm(cross(axis, offset)) <= ON_AXIS * length);
}

/** What a search must know of any objective that is built from the Green's function. */
export function greenTraits(
  body: Body,
  { minimize, from }: Pick<EnergyOptions, 'minimize' | 'from'>,
  count: number,
): Pick<Surrogate, 'count' | 'portable' | 'wallRepels' | 'energyUnit' | 'rotationAxes'> {
  const rotationAxes = minimize === 'time' && from ? axesThrough(body, from) : body.rotationAxes;
  return { count, portable: true, wallRepels: true, energyUnit: 1 / body.length, rotationAxes };
}
