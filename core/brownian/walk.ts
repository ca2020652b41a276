import type { Body } from '../geometry/body.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { Random } from '../random.ts';
import { Absorbers } from './absorbers.ts';
import { Directions } from './directions.ts';
import { Cells } from './geometry/cells.ts';
import type { Course } from './geometry/course.ts';
import { toUnits } from './geometry/facets.ts';
import { Wall } from './geometry/wall.ts';
import { Star } from './star.ts';

/** So many jumps of a path draw their times. Later ones add their means, whose sum then errs by about 1% at random. */
const TIMED_JUMPS = 4000;
/** Beyond the launch sphere by this factor, a path either leaves for good or returns to it. */
const BEYOND = 1 + 1e-6;

/** Sums over paths. Times are for D = 1, in the facets' units. */
export interface Tally {
  paths: number;
  /** Each jump adds its mean time, which gives the same mean with less scatter. */
  time: number;
  squaredTime: number;
  steps: number;
  /** Times that a path slipped out between two facets and was put back. */
  leaks: number;
  readonly caught: number[];
  /** Inside a body, the random time of each path. */
  readonly durations: number[];
}

export function emptyTally({ absorbers }: Course): Tally {
  return { paths: 0, time: 0, squaredTime: 0, steps: 0, leaks: 0, caught: absorbers.map(() => 0), durations: [] };
}

/** Follows whole paths, from their start to an absorber. */
export class Walker {
  private readonly directions = new Directions();
  private readonly cells: Cells;
  private readonly star: Star;
  private readonly absorbers: Absorbers;

  constructor(
    private readonly body: Body,
    private readonly course: Course,
  ) {
    const wall = new Wall(course.facets);
    this.cells = new Cells(body, wall, course);
    this.star = new Star(wall, this.cells, this.directions);
    this.absorbers = new Absorbers(course, wall, this.cells);
  }

  /** Follows one path to its end and adds it to the tally. After `limit` steps it is cut short. */
  walk(random: Random, tally: Tally, limit = Infinity): void {
    const { cells, star, absorbers, directions } = this;
    const [{ ray }, { launch }] = [star, this.course];
    const longest = launch ? 0.9 * launch : Infinity;
    cells.trim();
    directions.seed(random);
    star.begin(this.start(random));
    let [time, steps] = [0, 0];
    for (; steps < limit; steps++) {
      if (launch && !this.staysNear(launch)) break;
      const x = ray[0], y = ray[1], z = ray[2]; // prettier-ignore
      const cell = cells.at(x, y, z);
      if (cells.isAstray(cell, 1)) {
        star.putBack();
        continue;
      }
      const gap = absorbers.gap(cell, x, y, z);
      if (absorbers.met < 0) {
        star.timed = !launch && steps < TIMED_JUMPS;
        time += star.jump(cell, Math.min(gap, longest));
        continue;
      }
      const step = absorbers.release(ray, directions);
      if (step === 0) {
        tally.caught[absorbers.met]++;
        break;
      }
      star.advance(step);
      time += (step * step) / 6;
    }
    tally.paths++;
    tally.time += time;
    tally.squaredTime += time * time;
    tally.steps += steps;
    tally.leaks += star.leaks;
    if (!launch) tally.durations.push(time + star.scatter);
  }

  /** The release point, or a uniform point of the launch sphere or of the body outside the traps. */
  private start(random: Random): Vec3 {
    const { sites, balls, from, launch } = this.course;
    if (from) return from;
    if (launch) {
      const { ray } = this.star;
      this.directions.draw(ray);
      return [launch * ray[3], launch * ray[4], launch * ray[5]];
    }
    for (;;) {
      const point = toUnits(this.body, this.body.sample(random));
      if (this.cells.isAstray(this.cells.at(...point), 1)) continue;
      if (!balls || sites.every(({ centre, radius }) => distance(point, centre) > radius)) return point;
    }
  }

  /**
   * From a distance r, a path comes back to the sphere of radius b with the chance b/r. The reciprocal of its distance
   * to where it does is uniform.
   */
  private staysNear(b: number): boolean {
    const { directions, star } = this;
    const { ray } = star;
    const r = Math.sqrt(ray[0] ** 2 + ray[1] ** 2 + ray[2] ** 2);
    if (r <= BEYOND * b) return true;
    if (directions.uniform() * r >= b) return false;
    const chord = (r * r - b * b) / (r - b + 2 * b * directions.uniform());
    directions.drawAbout(ray, ray[0] / r, ray[1] / r, ray[2] / r, (r * r + b * b - chord * chord) / (2 * r * b));
    for (let c = 0; c < 3; c++) ray[c] = b * ray[3 + c];
    return true;
  }
}
