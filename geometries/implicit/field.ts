import { InputError } from '../../core/errors.ts';
import { addScaled, distance, formatPoint, norm, scale, type Vec3 } from '../../core/geometry/vector.ts';

export type Box = readonly [Vec3, Vec3];

/** A point of the wall, with its outward unit normal and the size of the level's gradient. */
export interface Site {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly slope: number;
}

/** Keeps differences of infinite values finite. */
const LARGEST = 1e150;

/**
 * The root between two values of opposite sign, to rounding, by false position with Anderson and Björck's weights.
 * `precision` is the smallest step that still moves the point.
 */
function findRoot(f: (t: number) => number, a: number, fa: number, b: number, fb: number, precision: number): number {
  for (let step = 1; fb !== 0 && Math.abs(b - a) > precision && step < 200; step++) {
    // Every eighth step bisects, which bounds the work on a level that is very steep or very flat.
    let t = step % 8 === 0 ? (a + b) / 2 : b - (fb * (b - a)) / (fb - fa);
    if (Math.abs(t - b) < precision) t = b + (Math.sign(a - b) * precision) / 2;
    const ft = f(t);
    if (ft > 0 === fb > 0) fa *= ft / fb < 1 ? 1 - ft / fb : 0.5;
    else [a, fa] = [b, fb];
    [b, fb] = [t, ft];
  }
  return b;
}

/** A level function that is negative inside the body, with the searches along lines that find its wall. */
export class Field {
  /** The diagonal of the box that holds the body. */
  readonly size: number;

  constructor(
    readonly name: string,
    private readonly level: (x: number, y: number, z: number) => number,
    readonly box: Box,
    private readonly bounds: Box = box,
  ) {
    this.size = distance(...box);
  }

  /** The same field with its tolerances taken from a closer box. */
  within(box: Box): Field {
    return new Field(this.name, this.level, box, this.bounds);
  }

  at(point: Vec3): number {
    let value = this.level(point[0], point[1], point[2]);
    // A formula such as z/r has no value at one point or along one line, which does no harm.
    if (Number.isNaN(value)) value = this.level(...addScaled(point, 1e-15 * (this.size + norm(point)), [2, 3, 5]));
    if (!Number.isNaN(value)) return Math.max(-LARGEST, Math.min(LARGEST, value));
    if (point.some((x, c) => x < this.bounds[0][c] || x > this.bounds[1][c])) return LARGEST;
    throw new InputError(
      `${this.name}: level is NaN at ${formatPoint(point)}. It must be a number everywhere within the bounds.`,
    );
  }

  /** Normals only steer the projection on the wall, so central differences are accurate enough. */
  site(point: Vec3, step = 1e-6 * this.size): Site {
    const difference = (axis: Vec3): number => {
      const [after, before] = [this.at(addScaled(point, step, axis)), this.at(addScaled(point, -step, axis))];
      return after === LARGEST ? -2 * before : before === LARGEST ? 2 * after : after - before;
    };
    const rise: Vec3 = [difference([1, 0, 0]), difference([0, 1, 0]), difference([0, 0, 1])];
    const length = Math.hypot(...rise);
    return { point, normal: scale(rise, 1 / length), slope: length / (2 * step) };
  }

  /** The wall point origin + t·direction for a t between two at which the level has opposite signs. */
  root(origin: Vec3, direction: Vec3, a: number, fa: number, b: number, fb: number): Vec3 {
    const along = (t: number): number => this.at(addScaled(origin, t, direction));
    const precision = Number.EPSILON * (norm(origin) / norm(direction) + Math.max(Math.abs(a), Math.abs(b)));
    return addScaled(origin, fa === 0 ? a : findRoot(along, a, fa, b, fb, precision), direction);
  }

  /** The first wall point from `origin` along an outward direction, or against it from outside; undefined beyond `reach`. */
  project(origin: Vec3, outward: Vec3, slope: number, reach: number): Vec3 | undefined {
    let [t, value] = [0, this.at(origin)];
    if (value === 0) return origin;
    // Steps start from Newton's and stay short, so that a thin wall is not jumped over.
    for (let step = (1.3 * Math.abs(value)) / slope + 1e-9 * reach; Math.abs(t) < reach; step *= 1.5) {
      const next = t - Math.sign(value) * Math.min(step, reach / 8);
      const there = this.at(addScaled(origin, next, outward));
      if (there > 0 !== value > 0) return this.root(origin, outward, t, value, next, there);
      [t, value] = [next, there];
    }
    return undefined;
  }
}
