import type { Body } from '../../../core/geometry/body.ts';
import { cachedByPoint } from '../../../core/geometry/point-cache.ts';
import { distance, flatten, formatPoint, toPoints, type Vec3 } from '../../../core/geometry/vector.ts';
import { listedPairs, type RegularKernel } from '../../../core/green/regular-part.ts';
import { counted } from '../../../core/text/counted.ts';
import { Traps } from '../../capture/traps.ts';
import type { EnergyOptions, Physics } from '../../energy.ts';
import { MAX_SITES } from '../../radii.ts';
import type { CaptureValues, ObjectiveContext } from '../types.ts';

export type SolverCalls = Pick<ObjectiveContext, 'capture' | 'green'>;

/** What `capture` needs of the options, as data that can be posted to a worker. */
export type CallOptions = Pick<EnergyOptions, 'tolerance' | 'radii' | 'reactivities' | 'diffusivity' | 'from'>;

/** A call that has no answer at this placement, which is therefore forbidden. Its message follows "The objective". */
export class Forbidden extends Error {}
/** A call that is wrong at any placement. */
export class Misuse extends Error {}

/** The least depth of a point, relative to V^(1/3). Nearer to the wall, the solver would refine without end. */
export const LEAST_DEPTH = 1e-3;
const REMEMBERED_POINTS = 5000;

/** Calls that only throw. */
export const refusedCalls = (error: () => Error): SolverCalls => {
  const refuse = (): never => {
    throw error();
  };
  return { capture: refuse, green: refuse };
};

const isPoint = (point: ArrayLike<number> | undefined): boolean =>
  point?.length === 3 && Number.isFinite(point[0]) && Number.isFinite(point[1]) && Number.isFinite(point[2]);

/** `capture` and `green` on any form of R. */
export function solverCalls(body: Body, options: CallOptions, regular: RegularKernel): SolverCalls {
  const isDeep = cachedByPoint(REMEMBERED_POINTS, (point) => body.contains(point, LEAST_DEPTH * body.length));
  const trapsByCount = new Map<number, Traps>();

  const check = (name: string, point: Vec3): void => {
    if (!isPoint(point)) throw new Misuse(`gave context.${name} a point that is not three finite numbers`);
    if (isDeep(point)) return;
    throw new Forbidden(`gave context.${name} the point ${formatPoint(point)}, which is on the wall or beyond it`);
  };

  const trapsOf = (count: number): Traps => {
    const list = [options.radii, options.reactivities].find((each) => each && each.length > 1 && each.length !== count);
    if (list)
      throw new Misuse(`gave context.capture ${counted(count, 'point')} for ${list.length} radii or reactivities`);
    if (!trapsByCount.has(count)) trapsByCount.set(count, new Traps(body, options, count));
    return trapsByCount.get(count) as Traps;
  };

  const green = (x: Vec3, y: Vec3): number => {
    const gap = distance(x, y);
    return regular(x, y, false).value + (gap > 0 ? 1 / (4 * Math.PI * gap) : 0);
  };

  const physicsOf = ({ kinetics }: Traps, points: readonly Vec3[], matrix: Float64Array): Physics => {
    const [{ from }, none] = [options, new Float64Array(0)];
    if (!kinetics) return {};
    const release = from && { potential: Float64Array.from(points, (point) => green(point, from)), gradient: none };
    const flux = kinetics.flux({ pairs: listedPairs(matrix, none), release });
    if (!flux) throw new Forbidden('gave context.capture traps that are too large or too close for its formulas');
    return kinetics.physics(flux, from !== undefined);
  };

  const gradientOf = (traps: Traps, points: readonly Vec3[]): Vec3[] => {
    const { weights } = traps;
    const field = { potential: new Float64Array(points.length), gradient: new Float64Array(3 * points.length) };
    points.forEach((source, k) =>
      points.forEach((target, j) =>
        regular(target, source, true).gradient.forEach((slope, c) => (field.gradient[3 * j + c] += weights[k] * slope)),
      ),
    );
    const gradient = new Float64Array(field.gradient.length);
    traps.energy(flatten(points), field, gradient);
    return toPoints(gradient);
  };

  const capture = (given: readonly Vec3[]): CaptureValues => {
    if (!Array.isArray(given) || given.length === 0 || given.length > MAX_SITES)
      throw new Misuse(`gave context.capture something other than an array of 1 to ${MAX_SITES} points`);
    const points = Array.from(given, (point: Vec3): Vec3 => (check('capture', point), [point[0], point[1], point[2]]));
    const [count, traps] = [points.length, trapsOf(points.length)];
    const matrix = new Float64Array(count * count);
    let energy = 0;
    for (let k = 0; k < count; k++) {
      for (let j = k; j < count; j++) {
        if (j > k && distance(points[j], points[k]) === 0) throw new Forbidden('gave context.capture a point twice');
        const value = (matrix[j * count + k] = matrix[k * count + j] = green(points[j], points[k]));
        energy += (j === k ? 1 : 2) * traps.weights[j] * traps.weights[k] * value;
      }
    }
    let gradient: Vec3[] | undefined;
    return {
      energy,
      get gradient() {
        return (gradient ??= gradientOf(traps, points));
      },
      ...physicsOf(traps, points, matrix),
    };
  };

  return { capture, green: (x, y) => (check('green', x), check('green', y), green(x, y)) };
}
