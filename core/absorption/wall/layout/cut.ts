import { extentOf, longerAxis } from '../../../geometry/extent.ts';
import { Tile } from '../../../geometry/tile.ts';
import { addScaled, norm, type Vec3 } from '../../../geometry/vector.ts';
import { gaussRule, legendre } from '../../../legendre.ts';
import { between, type Curve, Outline, turn, type Vec2 } from './outline.ts';
import { bisect, dips, lowest, type Survey, survey } from './search.ts';

/** Holds where its level is below zero or, unless it is strict, zero. */
export interface Comparison {
  readonly level: (point: Vec3) => number;
  readonly strict?: boolean;
}

export interface Piece {
  readonly tile: Tile;
  readonly holds: boolean;
}

const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Samples of the level's sign along each edge. */
const EDGE_SAMPLES = 8;
/** Terms in the series of a rim's offset from its chord. */
const RIM_TERMS = 12;
/** The largest offset, in chords: an arc of about 100°. */
const MAX_OFFSET = 0.24;
/** The least radius of a rim's bend, where the tile's side is 2. A tighter one varies on a scale of its own. */
const LEAST_RADIUS = 0.4;
/** A crossing within this many insets of a corner is moved onto it. */
const CORNER_INSETS = 8;
/** The relative error of a wall point's coordinates, with room for a long formula's. */
const ROUNDING = 2e-14;
/** Stands for a level that is not a number. It is above any real level, and its differences stay finite. */
const UNDEFINED_LEVEL = 1e150;
/** A rim grazes an edge if the level there dips to this part of its size at the edge's ends. */
const GRAZING = 0.3;
/** A tile is split across the one direction in which the level bends, if it bends this much more there. */
const ONE_SIDED = 8;
/** Places along a rim at which the pieces beside it are checked. */
const CHECKS = 16;
/** A piece may fold by this part of its mean area element, as it does by rounding where a rim is tangent to its edge. */
const FOLD = 1e-3;

/**
 * One comparison on one tile. The level is read on a copy of the tile that is smaller by `inset`, so that a rim along
 * an edge, through a pole or within rounding of either cuts nothing off.
 */
export class TileLevel {
  private readonly outline: Outline;
  private readonly rounding: number;
  private readonly noise: number;
  private readonly samples: Survey;

  constructor(
    private readonly tile: Tile,
    private readonly comparison: Comparison,
    private readonly inset: number,
  ) {
    this.outline = new Outline(tile);
    this.rounding = ROUNDING * (norm(tile.point(0, 0)) + norm(tile.point(1, 1)));
    this.noise = this.noiseAt(tile.point(0, 0));
    this.samples = survey(this.field);
  }

  /** Whether the comparison holds, if that is the same all over the tile. */
  verdict(): boolean | undefined {
    const holds = this.samples.values[0] < 0;
    return dips(this.field, holds ? -1 : 1, this.samples) ? undefined : holds;
  }

  /** The pieces on either side of the rim, each with the rim at u = 1, if it crosses the tile as one gentle arc. */
  cut(): Piece[] | undefined {
    const { outline, inset } = this;
    const crossings = this.crossings();
    if (crossings.length !== 2) return undefined;
    const count = outline.corners.length;
    const [first, second] = crossings.map((s) =>
      Math.abs(s - Math.round(s)) < CORNER_INSETS * inset ? Math.round(s) : s,
    );
    const sides = [
      [first, second],
      [second, first + count],
    ].map(([from, to]) => ({
      corners: Array.from({ length: Math.max(0, Math.ceil(to) - Math.floor(from) - 1) }, (_, k) =>
        outline.corner(Math.floor(from) + 1 + k),
      ),
      holds: this.at(outline.boundary((from + to) / 2)) < 0,
    }));
    if (first === second || second === first + count) return [{ tile: this.tile, holds: this.at(outline.middle) < 0 }];
    const offset = this.offset(outline.boundary(crossings[0]), outline.boundary(crossings[1]));
    if (!offset) return undefined;
    // A rim that only skims an edge leaves no corner on one of its sides.
    if (sides.some(({ corners }) => corners.length === 0))
      return offset.straight ? [{ tile: this.tile, holds: this.at(outline.middle) < 0 }] : undefined;
    const [p, q] = [outline.boundary(first), outline.boundary(second)];
    const rim: Curve = (t) => beside(p, q, t, offset.at(t));
    const pieces: Piece[] = [];
    for (const [k, { corners, holds }] of sides.entries()) {
      const spans = Math.max(1, corners.length - 1);
      corners.reverse();
      for (let span = 0; span < spans; span++) {
        const curve: Curve = (t) => rim(k === 0 ? 1 - (span + t) / spans : (span + t) / spans);
        const [from, to] = [corners[span], corners[span + 1] ?? corners[span]];
        if (folds(from, to, curve) || this.hides(from, to, curve, holds)) return undefined;
        pieces.push({ tile: new Tile(outline.ruled(from, to, curve, offset.straight)), holds });
      }
    }
    return pieces;
  }

  /** Two smaller tiles, on which the rim is simpler. They meet where it grazes an edge, if it does. */
  split(): [Tile, Tile] {
    const { outline, tile } = this;
    for (let edge = 0; edge < outline.corners.length; edge++) {
      if (edge === 3 && tile.collapsed) continue;
      const ends = [edge, edge + 1].map((s) => this.at(outline.boundary(s)));
      if (ends[0] < 0 !== ends[1] < 0) continue;
      const height = (s: number): number => Math.sign(ends[0]) * this.at(outline.boundary(s));
      const s = lowest(height, edge, edge + 1);
      const clear = Math.min(s - edge, edge + 1 - s) > 1 / (4 * EDGE_SAMPLES);
      if (clear && height(s) < GRAZING * Math.min(...ends.map(Math.abs))) return outline.splitAt(s);
    }
    const [inU, inV] = this.samples.bends;
    const extent = extentOf(tile);
    const oneSided = inU > ONE_SIDED * inV ? 0 : inV > ONE_SIDED * inU ? 1 : undefined;
    const crossed = this.crossings().length > 2;
    return tile.split(crossed && oneSided !== undefined ? oneSided : longerAxis(extent));
  }

  /** Negative exactly where the comparison holds. */
  private at(place: Vec2): number {
    const point = this.outline.point(between(place, this.outline.middle, this.inset));
    const level = this.comparison.level(point);
    if (Number.isNaN(level)) return UNDEFINED_LEVEL;
    if (Math.abs(level) > this.noise) return Math.max(-UNDEFINED_LEVEL, Math.min(UNDEFINED_LEVEL, level));
    // Where a whole face has level zero, strictness decides, and rounding must not.
    return level + (this.comparison.strict ? 1 : -1) * this.noiseAt(point);
  }

  /** What rounding the point can do to the level. */
  private noiseAt(point: Vec3): number {
    const { level } = this.comparison;
    const changes = AXES.map((axis) => Math.abs(level(addScaled(point, this.rounding, axis)) - level(point)));
    return Math.max(Number.MIN_VALUE, ...changes.filter(Number.isFinite));
  }

  private readonly field = (u: number, v: number): number => this.at(this.outline.place(u, v));

  /** Where the level changes sign along the boundary. */
  private crossings(): number[] {
    const along = (s: number): number => this.at(this.outline.boundary(s));
    const signs = Array.from(
      { length: this.outline.corners.length * EDGE_SAMPLES + 1 },
      (_, i) => along(i / EDGE_SAMPLES) < 0,
    );
    return signs.flatMap((sign, i) =>
      i > 0 && sign !== signs[i - 1] ? bisect(along, (i - 1) / EDGE_SAMPLES, i / EDGE_SAMPLES) : [],
    );
  }

  /** The rim's distance to the left of its chord, in chords, as t(1 − t) times a Legendre series. */
  private offset(p: Vec2, q: Vec2): { at(t: number): number; straight: boolean } | undefined {
    const { nodes, analysis } = gaussRule(RIM_TERMS);
    const chord = Math.hypot(q[0] - p[0], q[1] - p[1]);
    const ratios: number[] = [];
    for (const node of nodes) {
      const t = (1 + node) / 2;
      const across = (offset: number): number => this.at(beside(p, q, t, offset));
      const [low, high] = [-MAX_OFFSET, MAX_OFFSET].map(
        (limit) => limit * this.within(between(p, q, t), beside(p, q, t, limit)),
      );
      if (across(low) < 0 === across(high) < 0) return undefined;
      ratios.push(bisect(across, low, high) / (t * (1 - t)));
    }
    const largest = Math.max(...ratios.map(Math.abs));
    if (largest * chord < this.inset) return { at: () => 0, straight: true };
    const series = ratios.map((_, k) => ratios.reduce((sum, ratio, i) => sum + analysis[k * RIM_TERMS + i] * ratio, 0));
    const tail = Math.abs(series[RIM_TERMS - 1]) + Math.abs(series[RIM_TERMS - 2]);
    if (chord < 2 * largest * LEAST_RADIUS || tail * chord > CORNER_INSETS * this.inset) return undefined;
    const basis = new Float64Array(3 * RIM_TERMS);
    const at = (t: number): number => {
      legendre(RIM_TERMS, 2 * t - 1, basis);
      return t * (1 - t) * series.reduce((sum, term, k) => sum + term * basis[k], 0);
    };
    return { at, straight: false };
  }

  /** The part of the way from a place in the outline to another that stays in it. */
  private within(from: Vec2, to: Vec2): number {
    return this.outline.corners.reduce((part, corner, k) => {
      const [start, end] = [from, to].map((place) => turn(corner, this.outline.corner(k + 1), corner, place));
      return end < 0 && end < start ? Math.min(part, Math.max(0, start) / (start - end)) : part;
    }, 1);
  }

  /** Whether a ruled piece holds a further stretch of rim. */
  private hides(from: Vec2, to: Vec2, curve: Curve, holds: boolean): boolean {
    const sign = holds ? -1 : 1;
    const misfits = Array.from({ length: CHECKS + 1 }, (_, i) => Math.abs(this.at(curve(i / CHECKS))));
    const allowed = 4 * Math.max(...misfits) + this.noise;
    const height = (u: number, v: number): number =>
      allowed + sign * this.at(between(between(from, to, (1 + v) / 2), curve((1 + v) / 2), (1 + u) / 2));
    return dips(height, 1);
  }
}

/** The place at t along the chord pq, and `offset` chords to its left. */
function beside(p: Vec2, q: Vec2, t: number, offset: number): Vec2 {
  const [a, b] = between(p, q, t);
  return [a - offset * (q[1] - p[1]), b + offset * (q[0] - p[0])];
}

/** Whether the lines from a segment to a curve cross. The area element is linear along each, so its ends tell. */
function folds(from: Vec2, to: Vec2, curve: Curve): boolean {
  const areas = Array.from({ length: CHECKS }, (_, i) => {
    const [t, next] = [i / CHECKS, (i + 1) / CHECKS];
    const [foot, head] = [between(from, to, (t + next) / 2), curve((t + next) / 2)];
    return [turn(foot, head, from, to) / CHECKS, turn(foot, head, curve(t), curve(next))];
  }).flat();
  return Math.min(...areas) < (-FOLD * areas.reduce((sum, area) => sum + area)) / areas.length;
}
