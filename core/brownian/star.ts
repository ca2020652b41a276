import type { Vec3 } from '../geometry/vector.ts';
import type { Directions } from './directions.ts';
import { exitTimeRatio, meanExitTime } from './exit-times.ts';
import { type Cells, SHADOW } from './geometry/cells.ts';
import type { Wall } from './geometry/wall.ts';

/** Where the wall can hide part of a jump's sphere, the jump covers at most this share of the way to an absorber. */
const CAUTION = 0.6;
/** A ray that leaves the body with a larger sine than this is not followed: it could only re-enter across a gap. */
const GRAZING = 2 * SHADOW;
const NO_FACET = -1;
/** Carries a ray past the crossing that it has just made. */
const NUDGE = 1e-8;

/**
 * Walk on stars. Green's identity in a ball of radius R that holds no absorber gives the mean time u at its centre as
 * the average, over all rays, of Σ ±(u + g) at the points where the ray leaves (+) or re-enters (−) the body, the sphere
 * counting as a way out. Here g = t²/2 − t³/(3R) at the distance t. In a convex body there is one term, so a jump to
 * that point is exact, however long. Away from the wall this is the walk on spheres, with g = R²/6.
 */
export class Star {
  /** The path's point, then the direction of its jump. */
  readonly ray = new Float64Array(6);
  /** Times that a path slipped out between two facets and was put back. */
  leaks = 0;
  /** Jumps draw their random times too. */
  timed = false;
  /** The sum of those times, less their means. */
  scatter = 0;
  /** The last point that was surely inside. */
  private readonly safe = new Float64Array(3);
  /** The facet on which the path's point lies. */
  private standing = NO_FACET;

  constructor(
    private readonly wall: Wall,
    private readonly cells: Cells,
    private readonly directions: Directions,
  ) {}

  begin(start: Vec3): void {
    this.ray.set(start);
    this.safe.set(start);
    [this.standing, this.leaks, this.scatter] = [NO_FACET, 0, 0];
  }

  /** One jump from a point of `cell` that has no absorber within `nearest`. Returns its mean time. */
  jump(cell: number, nearest: number): number {
    const { wall, cells, ray, safe } = this;
    const clear = cells.clearance(cell, 1, ray[0], ray[1], ray[2]);
    if (clear > 0 || this.standing !== NO_FACET) for (let c = 0; c < 3; c++) safe[c] = ray[c];
    const reach = cells.reach(cell);
    // Short jumps see a flat wall, and need no caution.
    const bold = reach === Infinity ? nearest : Math.min(reach, Math.max(CAUTION * nearest, 0.3 * Math.min(reach, 1)));
    const grazing = reach === Infinity ? 0 : GRAZING;
    // A ray that points from the wall straight out of the body would take no time and go nowhere.
    do this.directions.draw(ray);
    while (this.standing !== NO_FACET && wall.incidence(ray, this.standing) > grazing);
    return this.follow(Math.min(nearest, Math.max(clear, bold)), clear, grazing);
  }

  /** Moves the point along the ray, as it has been set, by `length` or up to the wall. */
  advance(length: number): void {
    const { ray } = this;
    const end = this.cross(1, 0, length);
    if (end < 0) return void this.putBack();
    for (let c = 0; c < 3; c++) ray[c] += end * ray[3 + c];
    this.standing = end < length ? this.wall.struck : NO_FACET;
  }

  /**
   * Moves the ray's point by one jump, and returns the time for which it stands.
   * @param clear How far the ray surely stays inside.
   */
  private follow(radius: number, clear: number, grazing: number): number {
    const { wall, ray } = this;
    let out = this.cross(1, Math.max(0, clear), radius);
    if (out < 0) return this.putBack();
    let end = out;
    let facet = out < radius ? wall.struck : NO_FACET;
    let time = meanExitTime(out, radius);
    if (this.timed) this.scatter += time * (exitTimeRatio(out / radius, this.directions) - 1);
    while (out < radius && wall.incidence(ray, wall.struck) <= grazing) {
      const back = this.cross(-1, out + NUDGE, radius);
      if (back < 0 || back >= radius || -wall.incidence(ray, wall.struck) > grazing) break;
      if ((out = this.cross(1, back + NUDGE, radius)) < 0) break;
      time += meanExitTime(out, radius) - meanExitTime(back, radius);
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
  putBack(): 0 {
    this.leaks++;
    this.ray.set(this.safe);
    this.standing = NO_FACET;
    return 0;
  }
}
