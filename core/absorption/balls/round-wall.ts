import { addScaled, dot, norm, scale, type Vec3 } from '../../geometry/vector.ts';
import type { Expansions } from './expansions.ts';
import { indexOf, sizeOf } from './harmonics.ts';
import { addQuadratic, lowMoments, type Reflection } from './reflection.ts';
import { type Shift, Shifts } from './shifts.ts';

const ORIGIN: Vec3 = [0, 0, 0];
/** Of R on the unit sphere: 1/4π from the image, and −7/10π from the zero mean. */
const CONSTANT = -9 / (20 * Math.PI);
const PICTURE_DIGITS = 3;

/** A spherical wall about the origin, and how far its series is summed. */
export interface RoundWall {
  readonly radius: number;
  /** The balls' sources and their images lie within this part of the radius. */
  readonly reach: number;
  readonly digits: number;
}

/** The series between sources and a point at the given part of the radius falls like (reach·part)ⁿ. */
export const roundDegree = ({ reach, digits }: RoundWall, part: number): number =>
  Math.ceil(digits * (0.5 - Math.LN10 / Math.log(reach * Math.min(1, part))));

/** The closed form: a sphere answers the multipole Y/rⁿ⁺¹ about its centre with (n + 1)/n · rⁿ Y. */
export function roundReflection(wall: RoundWall, expansions: Expansions): Reflection {
  const volume = (4 * Math.PI * wall.radius ** 3) / 3;
  const highest = roundDegree(wall, 1);
  // A point source may lie further out than any ball, which then needs more of the series.
  const furthest = Math.max(wall.reach, ...expansions.spheres.map(({ centre }) => norm(centre) / wall.radius));
  const spheres = expansions.spheres.map(({ centre, radius, degree, wallDegree }): Shift => {
    const [part, size] = [norm(centre) / wall.radius, radius / wall.radius];
    const extent = Math.max(part, Math.min(wall.reach, part + size));
    const outer = roundDegree(wall, degree === 0 ? extent : (extent * furthest) / wall.reach);
    return { centre: scale(centre, 1 / wall.radius), radius: size, degree: Math.min(degree, wallDegree), outer };
  });
  const shifts = new Shifts(highest, Math.max(1, ...spheres.map(({ degree }) => degree)));

  /** The harmonic part of the reflection, and the total charge. */
  const reflect = (multipoles: Float64Array, sources: readonly Shift[]): { whole: Float64Array; charge: number } => {
    const whole = new Float64Array(sizeOf(highest));
    sources.forEach((source, j) => shifts.addOutward(whole, expansions.of(multipoles, j), source));
    for (let n = 1; n <= highest; n++) for (let at = indexOf(n, 0); at < sizeOf(n); at++) whole[at] *= (n + 1) / n;
    const { charge, spread } = lowMoments(expansions, multipoles, ORIGIN);
    whole[0] = spread / volume + (CONSTANT * charge) / wall.radius;
    return { whole, charge };
  };

  return {
    algebraicError: 0,
    async sample(points, multipoles) {
      const jets = await roundReflection({ ...wall, digits: PICTURE_DIGITS }, expansions).at(points, multipoles);
      return { points, values: jets.filter((_, at) => at % 4 === 0) };
    },
    async addLocals(locals, multipoles) {
      const { whole, charge } = reflect(multipoles, spheres);
      spheres.forEach((sphere, j) => shifts.addInward(expansions.of(locals, j), whole, sphere));
      addQuadratic(expansions, locals, ORIGIN, charge / volume);
    },
    async at(points, multipoles) {
      const { whole, charge } = reflect(
        multipoles,
        spheres.map((sphere) => ({ ...sphere, outer: highest })),
      );
      const [jets, local] = [new Float64Array(4 * points.length), new Float64Array(sizeOf(1))];
      points.forEach((point, i) => {
        const centre = scale(point, 1 / wall.radius);
        shifts.addInward(local.fill(0), whole, {
          centre,
          radius: 1,
          degree: 1,
          outer: roundDegree(wall, norm(centre)),
        });
        const [along, across] = [indexOf(1, 0), indexOf(1, 1)];
        const slope: Vec3 = [Math.SQRT2 * local[across], -Math.SQRT2 * local[across + 1], local[along]];
        jets[4 * i] = local[0] + (charge * dot(point, point)) / (6 * volume);
        jets.set(addScaled(scale(slope, 1 / wall.radius), charge / (3 * volume), point), 4 * i + 1);
      });
      return jets;
    },
  };
}
