import type { Body } from '../core/geometry/body.ts';
import { cross, norm, subtract, unit, type Vec3 } from '../core/geometry/vector.ts';
import type { EnergyOptions, Surrogate } from './energy.ts';
import { leadingTime } from './kinetics/flux.ts';
import type { Kinetics } from './kinetics/kinetics.ts';
import type { TimeData } from './kinetics/time.ts';
import { classesOf } from './radii.ts';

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

/** The surrogate of an objective that is built from the Green's function. */
export interface GreenSurrogate extends Surrogate {
  /** Present if it stands for the time. */
  readonly time?: TimeData;
}

/** What a search must know of such an objective, beside the accuracy and the cost of its model. */
export function greenTraits(
  body: Body,
  options: EnergyOptions,
  count: number,
  kinetics?: Kinetics,
): Omit<GreenSurrogate, 'kind' | 'accuracy' | 'clearance' | 'evaluationWork'> {
  const { length, rotationAxes } = body;
  const classes = classesOf(options, count);
  const traits = { count, classes, portable: true, wallRepels: true, energyUnit: 1 / length, rotationAxes };
  if (!kinetics?.timed) return traits;
  const [from, { leading }] = [kinetics.timedFrom, kinetics.absorbers];
  return {
    ...traits,
    time: { leading, from },
    timeOffset: count ** 2 * leadingTime(leading),
    rotationAxes: from ? axesThrough(body, from) : rotationAxes,
  };
}
