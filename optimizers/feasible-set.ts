import { InputError } from '../core/errors.ts';
import type { Body } from '../core/geometry/body.ts';
import { parsePart } from '../core/geometry/part.ts';
import { AXES, cross, distance, pointAt, scale, subtract, type Vec3 } from '../core/geometry/vector.ts';
import type { Sites } from '../core/objective.ts';
import { createRandom } from '../core/random.ts';
import type { Constraint, ConstraintFamily } from './constraints/constraint.ts';
import { Contacts, RIDGE } from './constraints/contacts.ts';
import { regionOf, type Region } from './constraints/region.ts';
import { axesNormalTo } from './constraints/rotations.ts';
import { Separation } from './constraints/separation.ts';
import { insideWall } from './constraints/wall.ts';
import { accumulate, inner } from './arrays.ts';

/** What the user asks of a placement, as plain data. */
export interface Design {
  /** Sites that stay put. They are no part of a placement `x`. */
  readonly fixed?: readonly Vec3[];
  /** A part, as `parsePart` reads it. */
  readonly within?: string;
  readonly minDistance?: number;
}

export interface FeasibleOptions extends Design {
  readonly body: Body;
  readonly sites: Sites;
  /** The number of free sites. */
  readonly count: number;
  /** The energy grows without bound at the wall, which then needs no constraint of its own. */
  readonly wallRepels: boolean;
  /** Of all sites, the fixed ones first, if they may overlap neither each other nor the wall. */
  readonly radii?: readonly number[];
}

/** Where other constraints push sites toward a wall that repels, they stop this deep, relative to the body's length. */
const LEAST_DEPTH = 1e-3;
/** A site touches a boundary if it is within this many skins of it. */
const TOUCHING = 100;
const MOST_CORRECTIONS = 200;
/** Restoring gives up when this many corrections have not halved the worst violation. */
const PATIENCE = 25;
/** Linked constraints beyond this many are first eased one by one, which needs no factorisation. */
const MANY_ROWS = 120;
const REGION_SAMPLES = 2000;

/** The placements that are allowed. It is all that an optimiser knows of the wall and of the user's constraints. */
export class FeasibleSet {
  readonly fixed: readonly Vec3[];
  readonly region?: Region;
  /** The share of the volume, or of the wall, that the region takes; an estimate. */
  readonly share: number = 1;
  /** The distance between neighbouring sites when they are spread evenly: the unit of every step. */
  readonly spacing: number;
  /** The gap that a site keeps from a boundary that it touches: a little more than rounding. */
  private readonly skin: number;
  private readonly walls: ConstraintFamily[] = [];
  private readonly others: ConstraintFamily[] = [];
  private readonly enforced: ConstraintFamily[];

  constructor(readonly options: FeasibleOptions) {
    const { body, sites, count, wallRepels, radii, within, minDistance = 0, fixed = [] } = options;
    this.fixed = fixed;
    this.skin = 1e-12 * body.length + 1e-14 * Math.hypot(...body.centre);
    if (within !== undefined) {
      const part = parsePart(within, body, '--within');
      if (part.kind === 'named' && sites === 'volume') {
        throw new InputError(
          `--within ${within} is a part of the wall, which suits windows. For traps give a condition.`,
        );
      }
      this.others.push((this.region = regionOf(part, body, sites)));
      this.share = this.samples(REGION_SAMPLES).filter(this.region.holds).length / REGION_SAMPLES;
    }
    const all = count + fixed.length;
    if (all > 1 && (radii || minDistance > 0)) {
      this.others.push(new Separation(fixed, radii ?? Array<number>(all).fill(0), minDistance));
    }
    const pushed = within !== undefined || minDistance > 0;
    if (sites === 'volume') {
      const margin = wallRepels && pushed ? LEAST_DEPTH * body.length : 0;
      this.walls.push(insideWall(body, radii?.slice(fixed.length) ?? Array<number>(count).fill(margin), body.smooth));
    }
    this.enforced = [...(!wallRepels || pushed || radii ? this.walls : []), ...this.others];
    const crowd = Math.max(count / Math.max(this.share, 0.1 / REGION_SAMPLES), all);
    this.spacing = sites === 'surface' ? Math.sqrt(body.area / Math.max(crowd, 4)) : body.length / Math.cbrt(crowd);
  }

  /** Whether anything but the wall's own shape limits the sites. */
  get isLimited(): boolean {
    return this.others.length > 0 || (this.options.radii !== undefined && this.walls.length > 0);
  }

  /** The same sites with no inequality enforced, for a method that keeps to them by a barrier. */
  unbounded(): FeasibleSet {
    return Object.create(this, { enforced: { value: [] } }) as FeasibleSet;
  }

  /** The inequalities whose gap is below `reach`, the wall's included. */
  near(x: Float64Array, reach: number, families = [...this.walls, ...this.others]): Constraint[] {
    const found: Constraint[] = [];
    for (const family of families) family.collect(x, reach, found);
    return found;
  }

  /**
   * Moves `x`, in place, to about the nearest feasible placement, and returns the constraints that it then touches; or
   * undefined if it found none. Constraints that are `held` stay touched, so that a step follows a curved boundary.
   * @param normals Is given the wall's normal at each site that lies on it.
   * @param room A gap to keep from every boundary.
   */
  restore(
    x: Float64Array,
    normals: Float64Array,
    held: readonly Constraint[] = [],
    room = 0,
  ): Constraint[] | undefined {
    const { skin, spacing } = this;
    const onWall = this.options.sites === 'surface';
    // A step that overflowed has no nearest placement.
    if (!Number.isFinite(inner(x, x))) return undefined;
    for (let round = 0, record = Infinity, since = 0; round < MOST_CORRECTIONS && since < PATIENCE; round++, since++) {
      if (onWall) this.putOnWall(x, normals);
      if (this.enforced.length === 0) return [];
      const found = this.near(x, room + TOUCHING * skin, this.enforced);
      // Holding is a hint, which is dropped if it does not soon come true.
      const exact = this.stillHeld(x, round < 8 ? held : [], found);
      const lack = ({ gap }: Constraint): number => room + skin - gap;
      const worst = found.reduce((most, c) => Math.max(most, exact.has(c.key) ? Math.abs(lack(c)) : lack(c)), 0);
      if (worst <= 0.75 * skin) return found;
      if (!(worst < Infinity)) return undefined;
      if (worst < record / 2) [record, since] = [worst, 0];
      const step = new Float64Array(x.length);
      for (const contacts of Contacts.group(found, onWall ? normals : undefined)) {
        const wanted = contacts.rows.map(({ constraint }) => Math.min(lack(constraint), spacing));
        if (contacts.rows.length > MANY_ROWS && worst > 1e-3 * spacing) {
          const eased = wanted.map((value) => 0.6 * Math.max(0, value));
          contacts.push(step, 1, eased);
          continue;
        }
        // Levenberg's damping keeps the step short where the linearised constraints contradict each other.
        const ridge = Math.max(RIDGE, 0.01 * Math.min(1, worst / spacing));
        const equations = contacts.rows.map(({ constraint }) => exact.has(constraint.key));
        const { loaded, multipliers } = contacts.bear(wanted, ridge, equations);
        loaded.push(step, 1, multipliers);
      }
      if (!Number.isFinite(inner(step, step))) return undefined;
      accumulate(x, 1, step);
    }
    return undefined;
  }

  /** Those rotations, within the span of `axes`, that keep the fixed sites and the region. */
  keptAxes(axes: readonly Vec3[]): readonly Vec3[] {
    const { centre, length } = this.options.body;
    const arm = (point: Vec3): Vec3 => scale(subtract(point, centre), 1 / length);
    const { region } = this;
    if (axes.length === 0) return axes;
    return axesNormalTo(axes, [
      ...this.fixed.flatMap((site) => AXES.map((axis) => cross(arm(site), axis))),
      ...(region ? this.samples(100).flatMap((point) => region.normals(point).map((n) => cross(arm(point), n))) : []),
    ]);
  }

  /** Numbers that tell how a site lies to the constraints, and that every symmetry of theirs keeps. */
  bearings(site: Vec3): number[] {
    const { fixed, region, spacing } = this;
    const weight = (k: number): number => (this.options.radii?.[k] ?? 1) / (this.options.radii?.[0] ?? 1);
    return [
      ...(region ? [region.depth(site) / spacing] : []),
      ...(fixed.length > 0
        ? [fixed.reduce((sum, other, k) => sum + weight(k) / (0.1 + distance(site, other) / spacing), 0)]
        : []),
    ];
  }

  private samples(count: number): Vec3[] {
    const [{ body, sites }, random] = [this.options, createRandom('region')];
    return Array.from({ length: count }, () => (sites === 'surface' ? body.sampleWall(random) : body.sample(random)));
  }

  private putOnWall(x: Float64Array, normals: Float64Array): void {
    const [{ body }, { region }] = [this.options, this];
    for (let j = 0; 3 * j < x.length; j++) {
      let foot = body.nearest(pointAt(x, j));
      const entry = region?.entry?.(foot.point);
      if (entry) foot = body.nearest(entry);
      x.set(foot.point, 3 * j);
      normals.set(foot.normal, 3 * j);
    }
  }

  /** Adds the held constraints to `found` where they are missing, and returns their keys. */
  private stillHeld(x: Float64Array, held: readonly Constraint[], found: Constraint[]): Set<number> {
    const keys = new Set<number>();
    if (held.length === 0) return keys;
    const present = new Map<number, Constraint>();
    for (const constraint of found) present.set(constraint.key, constraint);
    for (const earlier of held) {
      const constraint = present.get(earlier.key) ?? earlier.at(x);
      if (!keys.has(constraint.key) && !present.has(constraint.key)) found.push(constraint);
      keys.add(constraint.key);
    }
    return keys;
  }
}
