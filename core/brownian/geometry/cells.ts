import type { Body } from '../../geometry/body.ts';
import { addScaled, distance, dot, flatten, pointAt, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { Course } from './course.ts';
import { fromUnits, toUnits } from './facets.ts';
import { Wall } from './wall.ts';

/** Sine of the angle by which the wall may curve away, out of sight, within a jump. */
export const SHADOW = 0.3;
/** A smaller sine than this is the roughness of facets, and the wall counts as convex. */
const LEVEL = 0.03;
/** Half the side of the largest cell that one look at the wall can stand for. */
const WIDEST = 0.1;
/** A cell's half-diagonal, over the length of its jumps. */
const COARSENESS = 0.4;
/** More facets or sites than this split a cell, unless it is small beside them. */
const CROWD = 16;
/** The tree is started afresh at this size, which changes no result. */
const MAX_CELLS = 2_000_000;
/** Levels that integer coordinates resolve, and how many of them one table look-up replaces. */
const LEVELS = 30;
const TABLE_LEVELS = 5;
/** A distance from a cell's centre serves a point if it is this many times their offset. */
const TRUSTED_GAP = 2.5;
const MIDDLE = 1 << (LEVELS - 1);
const ROOT = 0;

// A cell is eight doubles, one line of the processor's cache: its centre, then these, then four integers.
const HALF = 3;
/** From the centre to the wall, negative outside the body. */
const DEPTH = 4;
/** The longest jump that may meet the wall: Infinity where nothing is hidden, 0 in a cell too large for one value. */
const REACH = 5;
// Places in `lists`. CHILDREN is 0 for a leaf.
const [CHILDREN, SITES, FIRST_FACET, END_FACET] = [12, 13, 14, 15];

const diagonal = (octant: number): Vec3 => [octant & 1 ? 1 : -1, octant & 2 ? 1 : -1, octant & 4 ? 1 : -1];

/** Caches the geometry in an octree that grows where paths go. A cell depends on its place alone. */
export class Cells {
  /** Children in eights, facets, and lists of sites that end in −1. It is replaced as it grows. */
  lists = new Int32Array(1 << 16);
  private floats = new Float64Array(1 << 16);
  private integers = new Int32Array(this.floats.buffer);
  private readonly table = new Int32Array(8 ** TABLE_LEVELS);
  /** From each cell's centre to the absorbing facets, where a part of the wall absorbs; NaN until it is asked for. */
  private gaps = new Float64Array(1 << 13);
  private readonly part?: Wall;
  private count = 0;
  private used = 0;

  constructor(
    private readonly body: Body,
    private readonly wall: Wall,
    private readonly course: Course,
  ) {
    this.part = course.lining?.hasPart ? new Wall(course.lining.absorbing) : undefined;
    this.plant();
  }

  /** Bounds the memory. It voids every cell that was handed out. */
  trim(): void {
    if (this.count > MAX_CELLS) this.plant();
  }

  /** The leaf that holds the point, or the root if none does. */
  at(x: number, y: number, z: number): number {
    const { floats } = this;
    const scale = MIDDLE / floats[HALF];
    const i = ((x - floats[0]) * scale + MIDDLE) | 0;
    const j = ((y - floats[1]) * scale + MIDDLE) | 0;
    const k = ((z - floats[2]) * scale + MIDDLE) | 0;
    if ((i | j | k) >>> LEVELS) return ROOT;
    const low = LEVELS - TABLE_LEVELS;
    const entry = (i >> low) | ((j >> low) << TABLE_LEVELS) | ((k >> low) << (2 * TABLE_LEVELS));
    let cell = this.table[entry];
    for (let bit = (cell ? low : LEVELS) - 1, first; (first = this.integers[16 * cell + CHILDREN]); bit--) {
      const octant = ((i >> bit) & 1) | (((j >> bit) & 1) << 1) | (((k >> bit) & 1) << 2);
      cell = this.lists[first + octant] || this.grow(cell, octant);
      if (bit >= low) this.table[entry] = cell;
    }
    return cell;
  }

  reach(cell: number): number {
    return this.floats[8 * cell + REACH];
  }

  /** If positive, the point is at least this far from the wall: inside the body for `side` 1, and outside for −1. */
  clearance(cell: number, side: number, x: number, y: number, z: number): number {
    const { floats } = this;
    const at = 8 * cell;
    const offset = Math.sqrt((x - floats[at]) ** 2 + (y - floats[at + 1]) ** 2 + (z - floats[at + 2]) ** 2);
    return side * floats[at + DEPTH] - offset;
  }

  /** The absorbing facets are at least this far from the point; 0 if they are too near for the cell to tell. */
  partGap(cell: number, x: number, y: number, z: number): number {
    const { floats, gaps } = this;
    const cx = floats[8 * cell], cy = floats[8 * cell + 1], cz = floats[8 * cell + 2]; // prettier-ignore
    if (!this.part) return Infinity;
    if (Number.isNaN(gaps[cell])) gaps[cell] = this.part.distance(cx, cy, cz);
    const offset = Math.sqrt((x - cx) ** 2 + (y - cy) ** 2 + (z - cz) ** 2);
    return gaps[cell] > TRUSTED_GAP * offset ? gaps[cell] - offset : 0;
  }

  /** Whether the cell is beyond all others, or wholly on the other side of the wall. */
  isAstray(cell: number, side: number): boolean {
    return cell === ROOT || (side * this.floats[8 * cell + DEPTH] < 0 && this.firstFacet(cell) === this.endFacet(cell));
  }

  /** How far along the ray it leaves the cell. */
  exit(cell: number, ray: Float64Array): number {
    const { floats } = this;
    const half = floats[8 * cell + HALF];
    const x = (floats[8 * cell] - ray[0]) / ray[3] + half / Math.abs(ray[3]);
    const y = (floats[8 * cell + 1] - ray[1]) / ray[4] + half / Math.abs(ray[4]);
    const z = (floats[8 * cell + 2] - ray[2]) / ray[5] + half / Math.abs(ray[5]);
    return Math.min(x, y, z);
  }

  /** Where `lists` holds the sites that can be the nearest. */
  firstSite(cell: number): number {
    return this.integers[16 * cell + SITES];
  }

  firstFacet(cell: number): number {
    return this.integers[16 * cell + FIRST_FACET];
  }

  endFacet(cell: number): number {
    return this.integers[16 * cell + END_FACET];
  }

  private plant(): void {
    [this.count, this.used] = [0, 1];
    this.table.fill(0);
    const { launch, sites } = this.course;
    const corners = launch ? [2 * launch] : this.body.bounds.flatMap((corner) => toUnits(this.body, corner));
    // Off centre, so that no cell's centre lies on a plane of symmetry, where nearest points tie.
    this.create(
      [0.0113, 0.0171, 0.0137],
      1.05 * Math.max(...corners.map(Math.abs)) + 0.02,
      0,
      this.append([...sites.keys(), -1]),
    );
  }

  private grow(parent: number, octant: number): number {
    const half = this.floats[8 * parent + HALF] / 2;
    const centre = addScaled(pointAt(this.floats.subarray(8 * parent), 0), half, diagonal(octant));
    const cell = this.create(centre, half, this.reach(parent), this.firstSite(parent));
    return (this.lists[this.integers[16 * parent + CHILDREN] + octant] = cell);
  }

  /** `reach` is the parent's, if it has one. */
  private create(centre: Vec3, half: number, reach: number, parentSites: number): number {
    const { body, wall } = this;
    const gap = wall.distance(...centre);
    const [facet, foot] = [wall.facet, pointAt(wall.foot, 0)];
    const spread = Math.sqrt(3) * half;
    // Beside an edge a facet's normal does not tell inside from outside.
    const height = dot(subtract(foot, centre), wall.normal(facet));
    const inside =
      Math.abs(height) > 0.99 * gap ? height > 0 : body.contains(fromUnits(body, centre)) === !this.course.launch;
    const empty = !inside && gap > spread;
    if (reach === 0 && !empty && half <= WIDEST) {
      const radius = this.sightRadius(centre, half, facet);
      if (spread <= COARSENESS * radius) reach = radius;
    }
    const [sites, siteCount] = this.listSites(centre, spread, parentSites);
    const facets = reach > 0 && gap <= spread + 1e-8 ? wall.crossing(centre, half) : [];
    const manyFacets = facets.length > CROWD && half > Math.max(0.25 * wall.size(facet), 1e-6);
    const split = !empty && (reach === 0 || manyFacets || (siteCount > CROWD && half > 0.02));
    const first = this.append(split ? Array<number>(8).fill(0) : facets);
    if (8 * this.count === this.floats.length) {
      const floats = new Float64Array(2 * this.floats.length);
      this.integers = new Int32Array(floats.buffer);
      this.integers.set(new Int32Array(this.floats.buffer));
      this.floats = floats;
      const gaps = new Float64Array(floats.length / 8);
      gaps.set(this.gaps);
      this.gaps = gaps;
    }
    this.gaps[this.count] = NaN;
    this.floats.set([...centre, half, inside ? gap : -gap, reach], 8 * this.count);
    this.integers.set([split ? first : 0, sites, first, this.used], 16 * this.count + CHILDREN);
    return this.count++;
  }

  /** How far from a cell's centre the wall has turned out of sight by `SHADOW`, for an eye anywhere in the cell. */
  private sightRadius(centre: Vec3, half: number, facet: number): number {
    const { body, wall } = this;
    // The cell's corners, or their feet on the wall where they are not clearly inside.
    const eyes = Array.from({ length: 8 }, (_, octant) => {
      const corner = addScaled(centre, half, diagonal(octant));
      const gap = wall.distance(...corner);
      const foot = pointAt(wall.foot, 0);
      return dot(subtract(foot, corner), wall.normal(wall.facet)) > 0.5 * gap ? corner : foot;
    });
    const { radius, steepest } = wall.hidden(centre, flatten(eyes), SHADOW);
    // A wall that hides only a little sets no limit, but its shadows still count.
    if (radius === Infinity) return steepest < LEVEL ? Infinity : Number.MAX_VALUE;
    // The radius vanishes at a sharp inward edge.
    // Jumps there stay well below the size of the body and of the facet.
    const thickness = body.volume / body.area / body.length;
    return Math.max(radius, Math.min(0.1 * thickness, Math.max(0.3 * wall.shortestSide(facet), 1e-3 * thickness)));
  }

  /** Where those of the parent's sites are listed that can be the nearest to a point of the cell, and their number. */
  private listSites(centre: Vec3, spread: number, parentSites: number): [number, number] {
    const { sites } = this.course;
    const all = [...this.lists.subarray(parentSites, this.lists.indexOf(-1, parentSites))];
    const gaps = all.map((j) => distance(centre, sites[j].centre) - sites[j].radius);
    const bound = Math.max(0, Math.min(...gaps)) + 2 * spread;
    const near = all.filter((_, k) => gaps[k] <= bound);
    return [near.length < all.length ? this.append([...near, -1]) : parentSites, near.length];
  }

  private append(items: readonly number[]): number {
    if (this.used + items.length > this.lists.length) {
      const lists = new Int32Array(2 * (this.used + items.length));
      lists.set(this.lists);
      this.lists = lists;
    }
    this.lists.set(items, this.used);
    return (this.used += items.length) - items.length;
  }
}
