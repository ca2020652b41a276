import type { Vec3 } from '../../geometry/vector.ts';
import { gmres } from '../../linear/gmres.ts';
import { NodeSet } from '../../quadrature/node-set.ts';
import { type Arena, withArenaAsync } from '../../simd/heap.ts';
import type { Expansions } from './expansions.ts';
import { indexOf, sizeOf } from './harmonics.ts';
import type { Reflection } from './reflection.ts';

export interface Ball {
  readonly centre: Vec3;
  readonly radius: number;
  /** β = D/κa; 0 for a perfect ball. */
  readonly resistance: number;
}

export const volumeOf = ({ radius }: Pick<Ball, 'radius'>): number => (4 * Math.PI * radius ** 3) / 3;

/** A field W that no wall lets through, with ΔW = charge/V and W = βa·∂W/∂r on each ball. */
export interface Field {
  /** About each ball, the part of W that is not its own multipoles; the constant is its mean over the sphere. */
  readonly incident: Float64Array;
  readonly multipoles: Float64Array;
  readonly charge: number;
}

/**
 * Multiple scattering. A ball answers each harmonic of the field that meets it with a multipole of the same degree,
 * and the multipoles reach the other balls directly and by way of the wall. GMRES finds the incident fields. The
 * operator is the identity plus a compact one, so the number of iterations grows with neither the degree nor the
 * wall's resolution.
 */
export class Scattering {
  /** @param expansions About the balls, and after them about any point sources, which have degree 0. */
  constructor(
    readonly balls: readonly Ball[],
    readonly volume: number,
    readonly expansions: Expansions,
    readonly reflection: Reflection,
    private readonly arena: Arena,
  ) {}

  /**
   * The field of the multipoles and the point sources, less a constant on each ball.
   * @param accuracy Wanted of the residual. What is reached is returned.
   * @param start A guess of each ball's incident field, of any degree.
   */
  async solve(
    { levels = [], charges = [] }: { levels?: readonly number[]; charges?: readonly number[] },
    accuracy: number,
    start: readonly Float64Array[] = [],
  ): Promise<Field & { residual: number }> {
    const { expansions } = this;
    const [incident, multipoles, step] = [0, 1, 2].map(() => this.arena.floats(expansions.size));
    start.forEach((guess, j) => {
      const own = expansions.of(incident, j);
      own.set(guess.subarray(0, own.length));
    });
    if (start.length + charges.length > 0) await this.scatter(incident, charges, multipoles, step);
    levels.forEach((level, j) => (step[expansions.firsts[j]] -= level));
    let squared = 0;
    for (let at = 0; at < step.length; at++) squared += (step[at] -= incident[at]) ** 2;
    let residual = Math.sqrt(squared);
    if (residual > accuracy) {
      const operator = async (x: Float64Array, out: Float64Array): Promise<void> => {
        await this.scatter(x, [], multipoles, out);
        for (let at = 0; at < x.length; at++) out[at] = x[at] - out[at];
      };
      residual *= await gmres(operator, step, accuracy / residual);
    }
    for (let at = 0; at < step.length; at++) incident[at] += step[at];
    return { incident, multipoles, charge: this.respond(incident, charges, multipoles), residual };
  }

  /** The coefficients of a·∂W/∂r on ball j. */
  slope({ incident, charge }: Field, j: number): Float64Array {
    const { radius, resistance } = this.balls[j];
    const slope = this.expansions.of(incident, j).slice();
    slope[0] += (charge * radius ** 2) / (3 * this.volume);
    for (let n = 0; n <= this.expansions.spheres[j].degree; n++) {
      for (let at = indexOf(n, 0); at < sizeOf(n); at++) slope[at] *= (2 * n + 1) / (1 + resistance * (n + 1));
    }
    return slope;
  }

  /** At each point the field of the balls' multipoles, without the constants; and the gradient of the wall's part in it. */
  async at(points: readonly Vec3[], multipoles: Float64Array): Promise<Float64Array> {
    const jets = await this.reflection.at(points, multipoles);
    (await this.direct(points, multipoles)).forEach((value, i) => (jets[4 * i] += value));
    return jets;
  }

  /** The same field, to a picture's accuracy. */
  async sample(given: readonly Vec3[], multipoles: Float64Array): Promise<Float64Array> {
    const { points, values } = await this.reflection.sample(given, multipoles);
    return (await this.direct(points, multipoles)).map((value, i) => value + values[i]);
  }

  private direct(points: readonly Vec3[], multipoles: Float64Array): Promise<Float64Array> {
    return withArenaAsync(async (arena) => {
      const fields = arena.floats(points.length);
      await this.expansions.addFields(fields, NodeSet.of(arena, points), multipoles, 'all', this.balls.length);
      return fields.slice();
    });
  }

  /** Fills the multipoles with which the balls answer, and those of the point sources. Returns the total charge. */
  private respond(incident: Float64Array, charges: readonly number[], multipoles: Float64Array): number {
    const { balls, expansions, volume } = this;
    const { firsts, spheres } = expansions;
    // The charge's own background, charge·r²/6V, has a slope on each ball, to which a reactive ball answers too.
    let [charge, feedback] = [charges.reduce((sum, each) => sum + each, 0), 0];
    balls.forEach((ball, j) => {
      charge -= (4 * Math.PI * ball.radius * incident[firsts[j]]) / (1 + ball.resistance);
      feedback += (volumeOf(ball) * ball.resistance) / (volume * (1 + ball.resistance));
    });
    charge /= 1 - feedback;
    balls.forEach(({ radius, resistance }, j) => {
      for (let n = 0; n <= spheres[j].degree; n++) {
        const answer = (resistance * n - 1) / (1 + resistance * (n + 1));
        const end = firsts[j] + sizeOf(n);
        for (let at = firsts[j] + indexOf(n, 0); at < end; at++) multipoles[at] = answer * incident[at];
      }
      multipoles[firsts[j]] += (resistance * charge * radius ** 2) / (3 * volume * (1 + resistance));
    });
    for (let j = balls.length; j < spheres.length; j++) {
      multipoles[firsts[j]] = (charges[j - balls.length] ?? 0) / (4 * Math.PI * spheres[j].radius);
    }
    return charge;
  }

  /** Fills `out` with the incident fields that the answer to `incident` causes. */
  private async scatter(
    incident: Float64Array,
    charges: readonly number[],
    multipoles: Float64Array,
    out: Float64Array,
  ): Promise<void> {
    const { balls, expansions } = this;
    const charge = this.respond(incident, charges, multipoles);
    await expansions.addTranslations(out.fill(0), multipoles);
    await this.reflection.addLocals(out, multipoles);
    balls.forEach(({ radius }, j) => (out[expansions.firsts[j]] += (charge * radius ** 2) / (6 * this.volume)));
    out.fill(0, expansions.firsts[balls.length]);
  }
}
