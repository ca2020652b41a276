import type { Patch } from '../../../geometry/surface.ts';
import type { Tile } from '../../../geometry/tile.ts';
import { add, distance, type Vec3 } from '../../../geometry/vector.ts';

export type Vec2 = readonly [number, number];
export type Curve = (t: number) => Vec2;

export const between = (a: Vec2, b: Vec2, t: number): Vec2 => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
/** (b − a) × (d − c) */
export const turn = (a: Vec2, b: Vec2, c: Vec2, d: Vec2): number =>
  (b[0] - a[0]) * (d[1] - c[1]) - (b[1] - a[1]) * (d[0] - c[0]);

/** Points closer than this part of a tile's size differ by rounding alone. */
const COINCIDENT = 1e-11;
/** Elements up to this degree are polynomials on their triangle. Other collapsed patches are polar charts. */
const ELEMENT_DEGREE = 3;

const SQUARE: Vec2[] = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
const TRIANGLE: Vec2[] = [SQUARE[0], SQUARE[1], SQUARE[3]];

/** A tile as a plane polygon on which its map is smooth. Its edges are v = −1, u = 1, v = 1 and, on a square, u = −1. */
export class Outline {
  /** Anticlockwise. */
  readonly corners: readonly Vec2[];
  readonly middle: Vec2;
  private readonly size: number;
  private readonly affine: boolean;

  constructor(readonly tile: Tile) {
    const triangle = tile.collapsed && (tile.degree ?? Infinity) <= ELEMENT_DEGREE;
    this.corners = triangle ? TRIANGLE : SQUARE;
    this.middle = triangle ? [-1 / 3, -1 / 3] : [0, 0];
    const [a, b, c, d] = SQUARE.map(([u, v]) => tile.point(u, v));
    this.size = distance(a, c) + distance(b, d);
    this.affine = tile.degree === 1 && (triangle || distance(add(a, c), add(b, d)) <= COINCIDENT * this.size);
  }

  /** The place in the plane of the tile's (u, v). */
  place(u: number, v: number): Vec2 {
    return this.corners === SQUARE ? [u, v] : between(TRIANGLE[0], [-v, v], (1 + u) / 2);
  }

  point([a, b]: Vec2): Vec3 {
    if (this.corners === SQUARE) return this.tile.point(a, b);
    const reach = a + b + 2;
    return this.tile.point(reach - 1, reach > 0 ? (b - a) / reach : 0);
  }

  corner(k: number): Vec2 {
    return this.corners[k % this.corners.length];
  }

  /** The boundary, which passes corner k at s = k. */
  boundary(s: number): Vec2 {
    const k = Math.floor(s);
    return between(this.corner(k), this.corner(k + 1), s - k);
  }

  /** The two tiles that meet at a place on the boundary. */
  splitAt(s: number): [Tile, Tile] {
    const edge = Math.floor(s) % this.corners.length;
    return this.tile.split(edge % 2 === 0 ? 0 : 1, (edge < 2 ? 1 : -1) * (2 * (s % 1) - 1));
  }

  /** The patch ruled from a segment, at u = −1, to a curve, at u = 1. */
  ruled(from: Vec2, to: Vec2, curve: Curve, straight: boolean): Patch {
    const { obstacle, parts } = this.tile;
    return {
      obstacle,
      parts,
      collapsed: distance(this.point(from), this.point(to)) <= COINCIDENT * this.size,
      degree: straight && this.affine ? 1 : undefined,
      point: (u, v) => this.point(between(between(from, to, (1 + v) / 2), curve((1 + v) / 2), (1 + u) / 2)),
    };
  }
}
