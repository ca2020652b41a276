import type { Body, Domain } from '../geometry/body.ts';
import type { Patch } from '../geometry/surface.ts';
import type { Tile } from '../geometry/tile.ts';
import { cross, dot, subtract, unit } from '../geometry/vector.ts';
import type { Side } from '../geometry/side.ts';

/** Each layer of tiles along an edge is this part of the one before. */
const GRADING = 0.2;
const MAX_LAYERS = 8;
/** The sides u = −1, u = 1, v = −1, v = 1, by their midpoints. */
export const SIDES = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
] as const;

/** A patch's tangents at a side are differences over this part of it. */
const TANGENT_STEP = 1e-3;

/**
 * The angle through which the wall turns at each of a patch's `SIDES`, positive where it is convex. The wall's normal
 * on an edge bisects those of its two faces, so no list of neighbours is needed.
 */
export function bendsOf(body: Body, patch: Patch): number[] {
  return SIDES.map(([u, v]) => {
    if (u === -1 && patch.collapsed) return 0;
    const point = patch.point(u, v);
    const outward = subtract(point, patch.point(u * (1 - TANGENT_STEP), v * (1 - TANGENT_STEP)));
    const along = subtract(patch.point(u - TANGENT_STEP * v, v + TANGENT_STEP * u), point);
    const normal = unit(cross(outward, along));
    const bisector = body.nearest(point).normal;
    return 2 * Math.atan2(dot(bisector, unit(cross(along, normal))), dot(bisector, normal));
  });
}

/** Grades a polyhedron's tiles toward its sharp edges, and so toward the corners where they meet. */
export class EdgeGrader {
  private readonly exponents = new Map<Patch, number[]>();

  constructor(
    private readonly domain: Domain,
    private readonly side: Side,
  ) {}

  grade(tile: Tile, order: number): Tile[] {
    const onSide = [tile.u0 === -1, tile.u1 === 1, tile.v0 === -1, tile.v1 === 1];
    const layers = this.exponentsOf(tile.root).map((exponent, k) => (onSide[k] ? layersFor(exponent, order) : 0));
    return gradeAxis(tile, 0, layers[0], layers[1]).flatMap((strip) => gradeAxis(strip, 1, layers[2], layers[3]));
  }

  /** Beside an edge where the region fills the angle α, the solution behaves like r^(π/α). */
  private exponentsOf(patch: Patch): number[] {
    let exponents = this.exponents.get(patch);
    if (!exponents) {
      const sign = this.side === 'interior' ? -1 : 1;
      exponents = bendsOf(this.domain, patch).map((bend) => Math.PI / (Math.PI + sign * bend));
      this.exponents.set(patch, exponents);
    }
    return exponents;
  }
}

/** Layers after which the edge's error, about (λ − ⌊λ⌉)²·(width/order²)^2λ, falls with the order as the rest does. */
function layersFor(exponent: number, order: number): number {
  const error = 0.3 * (exponent - Math.max(1, Math.round(exponent))) ** 2 * order ** (-4 * exponent);
  const layers = Math.log(10 ** (-0.8 * order) / error) / (2 * exponent * Math.log(GRADING));
  return layers > 0 ? Math.min(MAX_LAYERS, Math.ceil(layers)) : 0;
}

function gradeAxis(tile: Tile, axis: 0 | 1, low: number, high: number): Tile[] {
  if (low === 0 && high === 0) return [tile];
  const [first, second] = tile.split(axis, low > 0 ? 2 * GRADING - 1 : 1 - 2 * GRADING);
  return low > 0
    ? [...gradeAxis(first, axis, low - 1, 0), ...gradeAxis(second, axis, 0, high)]
    : [first, ...gradeAxis(second, axis, 0, high - 1)];
}
