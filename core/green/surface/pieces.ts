import { evaluate, expand } from '../../geometry/expansion.ts';
import { type Extent, extentOf, gapTo, longerAxis } from '../../geometry/extent.ts';
import { curvedFoot } from '../../geometry/foot.ts';
import type { Patch } from '../../geometry/surface.ts';
import { Tile } from '../../geometry/tile.ts';
import { add, addScaled, distance, dot, norm, pointAt, subtract, type Vec3 } from '../../geometry/vector.ts';

/** Part of a patch, which knows where in that patch each of its points is. */
export interface Piece extends Patch {
  toRoot(u: number, v: number): [number, number];
}

type Place = readonly [number, number];

/** A triangle of a tile whose apex is the collapsed edge u = −1, so that u is a radius and v an angle about it. */
export class DuffyPatch implements Piece {
  readonly collapsed = true;

  /** The corners are in the tile's coordinates, anticlockwise. */
  constructor(
    private readonly tile: Tile,
    private readonly apex: Place,
    private readonly start: Place,
    private readonly end: Place,
  ) {}

  toRoot(u: number, v: number): [number, number] {
    const { apex, start, end } = this;
    const along = (c: number): number =>
      (apex[c] * (1 - u) + ((start[c] * (1 - v) + end[c] * (1 + v)) / 2) * (1 + u)) / 2;
    return this.tile.toRoot(along(0), along(1));
  }

  point(u: number, v: number): Vec3 {
    const [s, t] = this.toRoot(u, v);
    return this.tile.root.point(s, t);
  }
}

/** The inverse of `toRoot`. Beyond the piece the larger coordinate's size passes 1. */
export function fromRoot(piece: Piece, s: number, t: number): Place {
  const [a, b, c, d] = CORNERS.map((corner) => piece.toRoot(...corner));
  if (a[0] !== d[0] || a[1] !== d[1])
    return [(2 * (s - a[0])) / (c[0] - a[0]) - 1, (2 * (t - a[1])) / (c[1] - a[1]) - 1];
  const area = (p: Place, q: Place): number => (p[0] - a[0]) * (q[1] - a[1]) - (p[1] - a[1]) * (q[0] - a[0]);
  const [toStart, toEnd] = [area([s, t], c) / area(b, c), area(b, [s, t]) / area(b, c)];
  return [2 * (toStart + toEnd) - 1, (toEnd - toStart) / (toStart + toEnd || 1)];
}

/** How finely to cut toward a wall source. */
export interface Grading {
  readonly source: Vec3;
  /** Off the wall, with a piece at most `imageRatio` times as long as it is far from one. */
  readonly images: readonly Vec3[];
  readonly imageRatio: number;
  /** A piece is left whole if it is at most this many times as long as it is far from the source. */
  readonly ratio: number;
  /** Pieces that touch the source are cut down to this size. */
  readonly size: number;
  /** A piece touches the source if it comes this close to it, and the source this close to its corner. */
  touch(size: number): number;
  /** Whether those pieces become Duffy patches. */
  readonly duffy: boolean;
  /** A Duffy patch's base is at most this many times as long as it is far from the apex. */
  readonly opening: number;
}

export const CORNERS: readonly Place[] = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
/** Of the series that finds a foot: on a whole patch or its first parts, and on the smaller ones from `SMALL` cuts on. */
const [FOOT_ORDER, SMALL_FOOT_ORDER, SMALL] = [6, 4, 2];
/** The part of a piece that is kept beside the source at each cut. */
const SHRINK = 0.3;
const MAX_ASPECT = 2.5;
const [MAX_DEPTH, MAX_HALVINGS] = [80, 12];
const jet = new Float64Array(18);

/** The tile's nearest point. A coarse series finds it, and shifting the query by the series' error corrects it. */
function footOn(tile: Tile, source: Vec3, size: number, depth: number): { place: Place; gap: number } {
  const order = depth < SMALL ? FOOT_ORDER : SMALL_FOOT_ORDER;
  const series = expand(tile, order);
  let [query, last] = [source, Infinity];
  for (;;) {
    const { u, v } = curvedFoot(series, 0, order, tile.collapsed, query);
    const exact = tile.point(u, v);
    const gap = distance(exact, source);
    if (gap > 0.02 * size || !(gap < last / 2)) return { place: [u, v], gap };
    evaluate(series, 0, order, u, v, jet);
    [query, last] = [add(source, subtract(pointAt(jet, 0), exact)), gap];
  }
}

/** Cuts a patch into pieces on which a wall source's boundary data are smooth. One piece means no cut was needed. */
export function gradeToward(patch: Patch, grading: Grading, extent: Extent = extentOf(patch)): Piece[] {
  return cut(new Tile(patch), extent, grading, 0);
}

function cut(tile: Tile, extent: Extent, grading: Grading, depth: number): Piece[] {
  const { source, ratio } = grading;
  const { size, lengths } = extent;
  const split = (axis: 0 | 1, at: number): Piece[] =>
    tile.split(axis, at).flatMap((part) => cut(part, extentOf(part), grading, depth + 1));
  if (depth === MAX_DEPTH) return [tile];
  const nearImage = grading.images.some(
    (image) =>
      size > grading.imageRatio * gapTo(extent, image) && size > grading.imageRatio * footOn(tile, image, 0, depth).gap,
  );
  const foot = size > ratio * gapTo(extent, source) ? footOn(tile, source, size, depth) : undefined;
  if (!foot || size <= ratio * foot.gap) return nearImage ? split(longerAxis(extent), 0) : [tile];
  // First the source is brought to a corner, unless it is much nearer to a side than the piece is to it.
  const { place, gap } = foot;
  const touch = grading.touch(size);
  const corner: Place = [place[0] > 0 ? 1 : -1, place[1] > 0 ? 1 : -1];
  const offsets = [
    distance(tile.point(corner[0], place[1]), tile.point(...place)),
    distance(tile.point(place[0], corner[1]), tile.point(...place)),
  ];
  const central = gap <= touch && Math.max(...place.map(Math.abs)) < 0.5;
  const slender = size > MAX_ASPECT * Math.min(...lengths) && size > grading.size / MAX_ASPECT;
  const ready = gap <= touch && size <= grading.size && !nearImage;
  if (ready && central && grading.duffy && !slender && !tile.collapsed) return fan(tile, place, grading.opening);
  const off = offsets[0] >= offsets[1] ? 0 : 1;
  if (offsets[off] > Math.max(touch, gap)) return split(off, place[off]);
  const atPole = tile.collapsed && corner[0] === -1;
  if (ready && atPole)
    return isWide(source, tile.point(1, -1), tile.point(1, 1), grading.opening) ? split(1, 0) : [tile];
  if (ready && !slender && !tile.collapsed) return grading.duffy ? fan(tile, corner, grading.opening) : [tile];
  const axis = atPole ? 0 : longerAxis(extent);
  return split(axis, corner[axis] * (1 - 2 * SHRINK));
}

/** Whether the base is more than `opening` times as long as it is far from the apex, which is too wide for one patch. */
function isWide(apex: Vec3, start: Vec3, end: Vec3, opening: number): boolean {
  const base = subtract(end, start);
  const along = Math.max(0, Math.min(1, dot(subtract(apex, start), base) / dot(base, base)));
  return norm(base) > opening * distance(apex, addScaled(start, along, base));
}

/** The triangles from `apex` to each side of the tile that it is not on, with wide ones halved. */
function fan(tile: Tile, apex: Place, opening: number): Piece[] {
  const triangles = (start: Place, end: Place, depth: number): Piece[] => {
    if (depth === MAX_HALVINGS || !isWide(tile.point(...apex), tile.point(...start), tile.point(...end), opening)) {
      return [new DuffyPatch(tile, apex, start, end)];
    }
    const middle: Place = [(start[0] + end[0]) / 2, (start[1] + end[1]) / 2];
    return [...triangles(start, middle, depth + 1), ...triangles(middle, end, depth + 1)];
  };
  return CORNERS.flatMap((start, k) => {
    const end = CORNERS[(k + 1) % 4];
    const onSide = start[0] === end[0] ? apex[0] === start[0] : apex[1] === start[1];
    return onSide ? [] : triangles(start, end, 0);
  });
}
