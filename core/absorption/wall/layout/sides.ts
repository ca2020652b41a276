import { type BoxTree, buildBoxTree, visitNear } from '../../../geometry/box-tree.ts';
import { addScaled, cross, distance, dot, norm, subtract, unit, type Vec3 } from '../../../geometry/vector.ts';
import { type Cell, onSide, SIDES } from './cell.ts';

/** The step in a tile's parameters for tangents. */
const STEP = 1e-5;
/** Gauss–Newton steps toward the nearest point of a curved side. Each squares the error of a point that lies on it. */
const PROJECTIONS = 4;
/** A side this much shorter than its tile's diagonal is a point. */
const DEGENERATE = 1e-10;
/** Two cells touch if their sides come within this part of a side's length. */
export const TOUCHING = 1e-4;
/** Where along a side its neighbour is sought: away from the middle, where two of them often meet. */
export const PROBE = 0.137;

/** One side of a cell, as a curve on [−1, 1]. */
export class CellSide {
  readonly start: Vec3;
  readonly chord: Vec3;
  /** No point of the side is farther than this from its chord. */
  readonly bulge: number = 0;

  constructor(
    readonly cell: Cell,
    readonly side: number,
  ) {
    this.start = this.point(-1);
    this.chord = subtract(this.point(1), this.start);
    if (cell.tile.degree !== 1)
      this.bulge = 1.5 * Math.max(...[-0.5, 0, 0.5].map((t) => this.fromChord(this.point(t)).gap));
  }

  get length(): number {
    return norm(this.chord) + this.bulge;
  }

  /** How far the cell reaches from this side. */
  get depth(): number {
    return Math.max(...[-1, 1].map((t) => this.fromLine(this.point(t, 2))));
  }

  point(t: number, depth = 0): Vec3 {
    return this.cell.tile.point(...onSide(this.side, t, depth));
  }

  /** The nearest place to a point, unless it is clearly beyond `radius`. */
  project(point: Vec3, radius: number): { t: number; gap: number } {
    const guess = this.fromChord(point);
    if (this.cell.tile.degree === 1 || guess.gap - this.bulge > radius) return guess;
    let { t } = guess;
    for (let step = 0; step < PROJECTIONS; step++) {
      const tangent = this.tangent(t);
      t = clamp(t + dot(subtract(point, this.point(t)), tangent) / dot(tangent, tangent));
    }
    return { t, gap: distance(point, this.point(t)) };
  }

  /** The wall's outward normal, and the unit tangent that points from the side straight into its cell. */
  frame(t: number): { normal: Vec3; inward: Vec3 } {
    const [along, into] = [this.tangent(t), subtract(this.point(t, STEP), this.point(t))];
    const inward = unit(addScaled(into, -dot(into, along) / dot(along, along), along));
    const normal = unit(this.side === 0 || this.side === 3 ? cross(inward, along) : cross(along, inward));
    return { normal, inward };
  }

  tangent(t: number): Vec3 {
    const [low, high] = [clamp(t - STEP), clamp(t + STEP)];
    return addScaled([0, 0, 0], 1 / (high - low), subtract(this.point(high), this.point(low)));
  }

  private fromLine(point: Vec3): number {
    return norm(cross(subtract(point, this.start), unit(this.chord)));
  }

  private fromChord(point: Vec3): { t: number; gap: number } {
    const offset = subtract(point, this.start);
    const t = clamp((2 * dot(offset, this.chord)) / dot(this.chord, this.chord) - 1);
    return { t, gap: norm(addScaled(offset, -(1 + t) / 2, this.chord)) };
  }
}

const clamp = (t: number): number => (t > -1 ? Math.min(1, t) : -1);

/** The sides of a cell that are more than a point. */
export function sidesOf(cell: Cell): CellSide[] {
  const sides = SIDES.map((side) => new CellSide(cell, side));
  const longest = Math.max(...sides.map(({ length }) => length));
  return sides.filter(({ length }) => length > DEGENERATE * longest);
}

export interface NearestSide {
  readonly side: CellSide;
  readonly t: number;
  readonly gap: number;
}

/** Finds sides by place. Cells need not meet corner to corner, so this stands in for a list of neighbours. */
export class SideIndex {
  private readonly tree: BoxTree;

  constructor(readonly sides: readonly CellSide[]) {
    const bounds = new Float64Array(6 * sides.length);
    sides.forEach(({ start, chord, bulge }, k) => {
      for (let c = 0; c < 3; c++) {
        bounds[6 * k + c] = start[c] + Math.min(0, chord[c]) - bulge;
        bounds[6 * k + 3 + c] = start[c] + Math.max(0, chord[c]) + bulge;
      }
    });
    this.tree = buildBoxTree(bounds);
  }

  /** The nearest side within `radius` that is not one of `skipped`'s. */
  nearest(point: Vec3, radius: number, skipped?: Cell): NearestSide | undefined {
    let best: NearestSide | undefined;
    visitNear(this.tree, ...point, radius, (k) => {
      const side = this.sides[k];
      if (side.cell === skipped) return radius;
      const { t, gap } = side.project(point, radius);
      if (gap <= radius) [best, radius] = [{ side, t, gap }, gap];
      return radius;
    });
    return best;
  }
}

/** A side of a cell, and the side that it meets. */
export interface Seam {
  readonly own: CellSide;
  readonly other: CellSide;
  readonly point: Vec3;
  /** The angle through which the wall turns there: positive where the body is convex. */
  readonly bend: number;
}

export function* seamsOf(cells: readonly Cell[], smooth: boolean): Generator<Seam> {
  const all = new SideIndex(cells.flatMap(sidesOf));
  for (const own of all.sides) {
    const point = own.point(PROBE);
    const across = all.nearest(point, TOUCHING * own.length, own.cell) ?? all.nearest(point, own.length, own.cell);
    if (!across) continue;
    let bend = 0;
    if (!smooth) {
      const [{ normal, inward }, beyond] = [own.frame(PROBE), across.side.frame(across.t).inward];
      bend = Math.atan2(-dot(beyond, normal), -dot(beyond, inward));
    }
    yield { own, other: across.side, point, bend };
  }
}
