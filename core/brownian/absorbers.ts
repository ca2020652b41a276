import { distance, pointAt, type Vec3 } from '../geometry/vector.ts';
import type { Directions } from './directions.ts';
import type { Cells } from './geometry/cells.ts';
import type { Course } from './geometry/course.ts';
import { Wall } from './geometry/wall.ts';

/** A path meets a perfect absorber this close to it, relative to its size. */
const SHELL = 1e-4;
/** The step off a reactive absorber, relative to its size and to the room around the point; and the least, of the first. */
const [STEP, STEP_IN_ROOM, LEAST_STEP] = [0.12, 0.3, 0.03];
/** A path meets a reactive absorber this close to it, relative to that step. */
const STEP_SHELL = 0.05;
/** The room ends where the wall has turned by 25°. */
const TURNED = 0.9;
/**
 * The step's cosine to the normal is 1 with this chance, and else the other value. By Radau's rule the second and third
 * Legendre polynomials then have mean 0, so a harmonic u has the mean u + h·LIFT·∂u/∂ν + O(h⁴) at the step's end.
 */
const LOW_COSINE = (Math.sqrt(6) - 1) / 5;
const UPRIGHT = 1 - 2 / (3 * (1 - LOW_COSINE ** 2));
const LIFT = UPRIGHT + (1 - UPRIGHT) * LOW_COSINE;
const NONE = -1;

/** How far a path is from what absorbs, and what happens when it gets there. */
export class Absorbers {
  /** The absorber that `gap` found the path to have met, or −1. */
  met = NONE;
  /** The length of the step off it; 0 if it is perfect. */
  private step = 0;
  private height = 0;
  /** x, y, z and radius of each site. */
  private readonly sites: Float64Array;
  private readonly absorbing?: Wall;
  private readonly whole?: Wall;
  /** The room around each piece's middle; 0 until it is asked for. */
  private readonly rooms: Float64Array;
  /** The point that was met, then the normal into the region there. */
  private readonly contact = new Float64Array(6);

  constructor(
    private readonly course: Course,
    private readonly wall: Wall,
    private readonly cells: Cells,
  ) {
    const { sites, lining } = course;
    this.sites = Float64Array.from(sites.flatMap(({ centre, radius }) => [...centre, radius]));
    this.rooms = new Float64Array(lining?.absorbing.tree.items.length ?? 0);
    this.absorbing = lining && new Wall(lining.absorbing);
    this.whole = lining?.whole && new Wall(lining.whole);
  }

  /** No absorber is nearer than this to a point of `cell`. Sets `met`. */
  gap(cell: number, x: number, y: number, z: number): number {
    const { cells, sites, absorbing, course } = this;
    let [toSite, second, site] = [Infinity, Infinity, NONE];
    for (let k = cells.firstSite(cell), j; (j = cells.lists[k]) >= 0; k++) {
      const at = 4 * j;
      const gap = Math.sqrt((x - sites[at]) ** 2 + (y - sites[at + 1]) ** 2 + (z - sites[at + 2]) ** 2) - sites[at + 3];
      if (gap < second) second = Math.max(gap, toSite);
      if (gap < toSite) {
        toSite = gap;
        site = j;
      }
    }
    this.met = NONE;
    let toWall = cells.partGap(cell, x, y, z);
    // A window lies within its ball, which serves from afar.
    if (!course.balls && site !== NONE) toWall = Math.min(toWall, toSite < sites[4 * site + 3] / 4 ? 0 : toSite);
    if (absorbing && toWall === 0) {
      toWall = absorbing.distance(x, y, z);
      this.approachWall(absorbing, toWall, course.balls ? toSite : Infinity);
    }
    if (!course.balls || site === NONE) return toWall;
    if (toSite < toWall) this.approachBall(site, toSite, second, x, y, z);
    return Math.min(toSite, toWall);
  }

  /**
   * The condition ∂u/∂ν = (κ/D)·u at the absorber that was met. Returns 0 if it takes the path. Otherwise it sets the
   * ray, and returns the length h of a step along it, which stands for the time h²/6.
   */
  release(ray: Float64Array, directions: Directions): number {
    const { contact, step, height } = this;
    const { rate } = this.course.absorbers[this.met];
    if (step === 0 || directions.uniform() * (1 + rate * LIFT * step) >= 1 + rate * height) return 0;
    for (let c = 0; c < 3; c++) ray[c] = contact[c];
    directions.drawAbout(ray, contact[3], contact[4], contact[5], directions.uniform() < UPRIGHT ? 1 : LOW_COSINE);
    return step;
  }

  /** Whether a path at this height is close enough for the room to matter. A perfect absorber is then met. */
  private isClose(absorber: number, height: number): boolean {
    const { rate, size } = this.course.absorbers[absorber];
    if (rate < Infinity) return height < STEP_SHELL * STEP * size;
    if (height < SHELL * size) [this.met, this.step] = [absorber, 0];
    return false;
  }

  /** Meets a reactive absorber if the path is close beside the step that the room allows. */
  private meets(absorber: number, height: number, room: number): boolean {
    const longest = STEP * this.course.absorbers[absorber].size;
    const step = Math.min(longest, Math.max(LEAST_STEP * longest, STEP_IN_ROOM * room));
    if (height >= STEP_SHELL * step) return false;
    this.met = absorber;
    this.step = step;
    this.height = Math.max(0, height);
    return true;
  }

  private approachBall(site: number, height: number, toOthers: number, x: number, y: number, z: number): void {
    if (!this.isClose(site, height)) return;
    const { sites, contact } = this;
    const radius = sites[4 * site + 3];
    const room = this.wall.distance(x, y, z, Math.min(toOthers, (STEP / STEP_IN_ROOM) * radius));
    if (!this.meets(site, height, room)) return;
    contact[3] = x;
    contact[4] = y;
    contact[5] = z;
    for (let c = 0; c < 3; c++) {
      contact[3 + c] = (contact[3 + c] - sites[4 * site + c]) / (radius + height);
      contact[c] = sites[4 * site + c] + radius * contact[3 + c];
    }
  }

  private approachWall({ facet, foot }: Wall, height: number, toBall: number): void {
    const { whole, contact, course } = this;
    const owners = course.lining?.owners as Int32Array;
    const owner = owners[facet];
    if (!this.isClose(owner, height) || !whole) return;
    if (!this.meets(owner, height, Math.min(toBall, this.roomAt(whole, facet, pointAt(foot, 0))))) return;
    const normal = whole.normal(facet);
    for (let c = 0; c < 3; c++) {
      contact[c] = foot[c];
      contact[3 + c] = -normal[c];
    }
  }

  /** How far it is, at least, from a point of a piece to a rim or a turn of the wall. The piece's middle often tells. */
  private roomAt(whole: Wall, piece: number, point: Vec3): number {
    const owners = this.course.lining?.owners as Int32Array;
    const enough = (STEP / STEP_IN_ROOM) * this.course.absorbers[owners[piece]].size;
    const differs = (other: number): boolean =>
      owners[other] !== owners[piece] || whole.alignment(piece, other) < TURNED;
    const middle = whole.middle(piece);
    const room = (this.rooms[piece] ||= whole.distance(...middle, 1.25 * enough, differs));
    const offset = distance(point, middle);
    return offset < room / 2 ? room - offset : whole.distance(...point, enough, differs);
  }
}
