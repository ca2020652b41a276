import type { Body } from '../geometry/body.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { Random } from '../random.ts';
import { Cells, SHADOW } from './cells.ts';
import { Directions } from './directions.ts';
import { toUnits, type Facets, type Site } from './facets.ts';
import { Wall } from './wall.ts';

/** A path ends this close to a site, relative to the site's radius. */
const SHELL = 1e-4;
/** Where the wall can hide part of a jump's sphere, the jump covers at most this share of the way to a site. */
const CAUTION = 0.6;
/** A ray that leaves the body with a larger sine than this is not followed: it could only re-enter across a gap. */
const GRAZING = 2 * SHADOW;
const NO_FACET = -1;
/** Carries a ray past the crossing that it has just made. */
const NUDGE = 1e-8;

const timeTo = (t: number, radius: number): number => t * t * (0.5 - t / (3 * radius));

/** What a worker needs besides the body, in the facets' units. */
export interface Course {
  readonly facets: Facets;
  readonly sites: readonly Site[];
  /** A disc is the part of the wall within its radius of its centre. */
  readonly discs: boolean;
}

/** Sums over paths. Times are for D = 1, in the facets' units. */
export interface Tally {
  paths: number;
  time: number;
  squaredTime: number;
  steps: number;
  /** Times that a path slipped out between two facets and was put back. */
  leaks: number;
  readonly caught: number[];
}

export function emptyTally(sites: number): Tally {
  return { paths: 0, time: 0, squaredTime: 0, steps: 0, leaks: 0, caught: Array<number>(sites).fill(0) };
}

/**
 * Walk on stars. Green's identity in a ball of radius R that holds no site gives the mean time u at its centre as the
 * average, over all rays, of Σ ±(u + g) at the points where the ray leaves (+) or re-enters (−) the body, the sphere
 * counting as a way out. Here g = t²/2 − t³/(3R) at the distance t. In a convex body there is one term, so a jump to
 * that point is exact, however long. Away from the wall this is the walk on spheres, with g = R²/6.
 */
export class Walker {
  private readonly wall: Wall;
  private readonly cells: Cells;
  /** x, y, z and radius of each site. */
  private readonly balls: Float64Array;
  /** The path's point, then the direction of its jump. */
  private readonly ray = new Float64Array(6);
  /** The last point that was surely inside. */
  private readonly safe = new Float64Array(3);
  private readonly directions = new Directions();
  /** The facet on which the path's point lies. */
  private standing = NO_FACET;
  private leaks = 0;

  constructor(
    private readonly body: Body,
    private readonly course: Course,
  ) {
    this.wall = new Wall(course.facets);
    this.cells = new Cells(body, this.wall, course.sites);
    this.balls = Float64Array.from(course.sites.flatMap(({ centre, radius }) => [...centre, radius]));
  }

  /** A uniform point of the body outside the traps. */
  start(random: Random): Vec3 {
    const { sites, discs } = this.course;
    for (;;) {
      const point = toUnits(this.body, this.body.sample(random));
      if (this.cells.isAstray(this.cells.at(...point), 1)) continue;
      if (discs || sites.every(({ centre, radius }) => distance(point, centre) > radius)) return point;
    }
  }

  /** Follows one path to its end and adds it to the tally. After `limit` steps it is cut short. */
  walk(random: Random, tally: Tally, limit = Infinity): void {
    const { wall, cells, balls, ray, safe, directions } = this;
    const { discs } = this.course;
    cells.trim();
    safe.set(this.start(random));
    ray.set(safe);
    directions.seed(random);
    this.standing = NO_FACET;
    let [time, steps] = [0, 0];
    path: for (; steps < limit; steps++) {
      const x = ray[0], y = ray[1], z = ray[2]; // prettier-ignore
      const cell = cells.at(x, y, z);
      if (cells.isAstray(cell, 1)) {
        this.putBack();
        continue;
      }
      let clear = cells.clearance(cell, 1, x, y, z);
      if (clear > 0 || this.standing !== NO_FACET) for (let c = 0; c < 3; c++) safe[c] = ray[c];
      let nearest = Infinity;
      for (let k = cells.firstSite(cell), site; (site = cells.lists[k]) >= 0; k++) {
        const at = 4 * site;
        const radius = balls[at + 3];
        let gap = Math.sqrt((x - balls[at]) ** 2 + (y - balls[at + 1]) ** 2 + (z - balls[at + 2]) ** 2) - radius;
        // A disc lies both in its ball and on the wall, so it is no nearer than either.
        if (discs && gap < radius / 4 && this.standing === NO_FACET)
          gap = Math.max(gap, (clear = wall.distance(x, y, z)));
        if (gap < SHELL * radius) {
          tally.caught[site]++;
          break path;
        }
        if (gap < nearest) nearest = gap;
      }
      const reach = cells.reach(cell);
      // Short jumps see a flat wall, and need no caution.
      const bold =
        reach === Infinity ? nearest : Math.min(reach, Math.max(CAUTION * nearest, 0.3 * Math.min(reach, 1)));
      const grazing = reach === Infinity ? 0 : GRAZING;
      // A ray that points from the wall straight out of the body would take no time and go nowhere.
      do directions.draw(ray);
      while (this.standing !== NO_FACET && wall.incidence(ray, this.standing) > grazing);
      time += this.jump(Math.min(nearest, Math.max(clear, bold)), clear, grazing);
    }
    tally.paths++;
    tally.time += time;
    tally.squaredTime += time * time;
    tally.steps += steps;
    tally.leaks += this.leaks;
    this.leaks = 0;
  }

  /**
   * Moves the ray's point by one jump, and returns the time for which it stands.
   * @param clear How far the ray surely stays inside.
   */
  private jump(radius: number, clear: number, grazing: number): number {
    const { wall, ray } = this;
    let out = this.cross(1, Math.max(0, clear), radius);
    if (out < 0) return this.putBack();
    let end = out;
    let facet = out < radius ? wall.struck : NO_FACET;
    let time = timeTo(out, radius);
    while (out < radius && wall.incidence(ray, wall.struck) <= grazing) {
      const back = this.cross(-1, out + NUDGE, radius);
      if (back < 0 || back >= radius || -wall.incidence(ray, wall.struck) > grazing) break;
      if ((out = this.cross(1, back + NUDGE, radius)) < 0) break;
      time += timeTo(out, radius) - timeTo(back, radius);
      // For a quadratic u, u(end) − u(back) + u(out) is a mean of u at `out` and at its mirror image about the middle
      // of the other two. So a jump to one of these replaces the negative term.
      const image = end + back - out;
      const mirrored = this.directions.uniform() * (out - image) < back - end;
      end = mirrored ? image : out;
      facet = mirrored || out === radius ? NO_FACET : wall.struck;
    }
    if (end < 0) {
      for (let c = 3; c < 6; c++) ray[c] = -ray[c];
      const wanted = -end;
      if ((end = this.cross(1, 0, wanted)) < 0) return this.putBack();
      if (end < wanted) facet = wall.struck;
    }
    for (let c = 0; c < 3; c++) ray[c] += end * ray[3 + c];
    this.standing = facet;
    return time;
  }

  /** How far along the ray it next crosses the wall from `side`, at most `limit`; −1 if it is not on that side. */
  private cross(side: number, start: number, limit: number): number {
    const { wall, cells, ray } = this;
    for (let t = start; t < limit;) {
      const x = ray[0] + t * ray[3], y = ray[1] + t * ray[4], z = ray[2] + t * ray[5]; // prettier-ignore
      const cell = cells.at(x, y, z);
      if (cells.isAstray(cell, side)) return -1;
      limit = wall.cast(ray, side, start, limit, cells.lists, cells.firstFacet(cell), cells.endFacet(cell));
      t = Math.max(cells.exit(cell, ray), t + Math.max(0, cells.clearance(cell, side, x, y, z))) + 1e-11;
    }
    return limit;
  }

  /** Undoes a slip through a slit between facets, which a few jumps in 10⁵ find. It takes no time. */
  private putBack(): 0 {
    this.leaks++;
    this.ray.set(this.safe);
    this.standing = NO_FACET;
    return 0;
  }
}
