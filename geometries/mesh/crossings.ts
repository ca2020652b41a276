import { buildBoxTree, LEAF_SIZE } from '../../core/geometry/box-tree.ts';
import { cross, dot, norm, pointAt, subtract, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { meanOf } from './mesh.ts';

/** Flat triangles, three vertex indices each. Triangles that share an index may touch there. */
export interface Soup {
  readonly vertices: ArrayLike<number>;
  readonly triangles: ArrayLike<number>;
}

export interface Crossings {
  /** Pairs of triangles that meet; the search stops at its limit. */
  readonly pairs: [number, number][];
  readonly place: Vec3;
}

/** A refusal counts no further, so that it is quick. */
export const MOST_CROSSINGS = 1000;
/** Triangles this near, as a share of the mesh's size, touch: it is the rounding of the test, with room to spare. */
const CONTACT = 1e-13;

/** The box of each triangle, widened by a margin. */
export function triangleBounds({ vertices, triangles }: Soup, margin: number): Float64Array {
  const bounds = new Float64Array(2 * triangles.length);
  for (let t = 0; t < triangles.length; t += 3) {
    for (let c = 0; c < 3; c++) {
      const [p, q, r] = [
        vertices[3 * triangles[t] + c],
        vertices[3 * triangles[t + 1] + c],
        vertices[3 * triangles[t + 2] + c],
      ];
      bounds[2 * t + c] = Math.min(p, q, r) - margin;
      bounds[2 * t + 3 + c] = Math.max(p, q, r) + margin;
    }
  }
  return bounds;
}

/** Calls `visit` on each pair of items whose boxes meet, until it returns false. */
export function visitOverlaps(bounds: Float64Array, visit: (a: number, b: number) => boolean): void {
  const { boxes, items } = buildBoxTree(bounds);
  const meet = (list: Float64Array, at: number, item: number): boolean => {
    for (let c = 0; c < 3; c++)
      if (list[at + c] > bounds[item + 3 + c] || list[at + 3 + c] < bounds[item + c]) return false;
    return true;
  };
  const descend = (slot: number, node: number, from: number, to: number): boolean => {
    if (to <= slot + 1 || !meet(boxes, 6 * node, 6 * items[slot])) return true;
    if (to - from > LEAF_SIZE) {
      const middle = (from + to) >> 1;
      return descend(slot, 2 * node + 1, from, middle) && descend(slot, 2 * node + 2, middle, to);
    }
    for (let other = Math.max(from, slot + 1); other < to; other++) {
      if (meet(bounds, 6 * items[other], 6 * items[slot]) && !visit(items[slot], items[other])) return false;
    }
    return true;
  };
  for (let slot = 0; slot < items.length; slot++) if (!descend(slot, 0, 0, items.length)) return;
}

/**
 * Each triangle as a thin prism: five half-spaces n·(x − corner) ≤ margin. Clipping a segment against them needs no
 * special case for coplanar faces, and a hit is always a point that lies within the margin of both.
 */
class Prisms {
  /** The unit normal, then the outward unit normal of each side within the plane. */
  private readonly normals: Float64Array;

  constructor(
    private readonly vertices: Float64Array,
    private readonly triangles: Int32Array,
    private readonly margin: number,
  ) {
    this.normals = new Float64Array(4 * triangles.length);
    for (let t = 0; t < triangles.length / 3; t++) {
      const [a, b, c] = [0, 1, 2].map((k) => pointAt(vertices, triangles[3 * t + k]));
      const sides = [subtract(b, a), subtract(c, b), subtract(a, c)];
      const normal = unit(cross(sides[0], sides[1]));
      this.normals.set(normal, 12 * t);
      sides.forEach((side, k) => this.normals.set(unit(cross(side, normal)), 12 * t + 3 * k + 3));
    }
  }

  /** How far a vertex lies above the triangle's plane (plane 0) or beyond one of its sides (1 to 3). */
  private height(t: number, plane: number, vertex: number): number {
    const { normals, vertices } = this;
    const n = 12 * t + 3 * plane;
    const corner = 3 * this.triangles[3 * t + Math.max(0, plane - 1)];
    let sum = 0;
    for (let c = 0; c < 3; c++) sum += normals[n + c] * (vertices[3 * vertex + c] - vertices[corner + c]);
    return sum;
  }

  /** A point at which the segment between two vertices meets triangle t. */
  pierce(t: number, start: number, end: number): Vec3 | undefined {
    let enter = 0;
    let leave = 1;
    for (let wall = -1; wall < 4; wall++) {
      const sign = wall < 0 ? -1 : 1;
      const first = sign * this.height(t, Math.max(wall, 0), start) - this.margin;
      const last = sign * this.height(t, Math.max(wall, 0), end) - this.margin;
      // Written so that a triangle without area, whose normals are NaN, is never hit.
      if (!(first <= 0 || last <= 0)) return undefined;
      if (first > 0) enter = Math.max(enter, first / (first - last));
      else if (last > 0) leave = Math.min(leave, first / (first - last));
    }
    if (enter > leave) return undefined;
    const [a, b] = [pointAt(this.vertices, start), pointAt(this.vertices, end)];
    return [a[0] + enter * (b[0] - a[0]), a[1] + enter * (b[1] - a[1]), a[2] + enter * (b[2] - a[2])];
  }

  /** Whether a neighbour across side k, whose third corner is `apex`, is folded flat onto triangle t. */
  isFolded(t: number, k: number, apex: number): boolean {
    return Math.abs(this.height(t, 0, apex)) <= this.margin && this.height(t, k + 1, apex) < -this.margin;
  }

  /** Where a side of triangle s that has no corner in common with triangle t meets t. */
  private pierceByFreeSide(t: number, s: number, shared: number): Vec3 | undefined {
    for (let k = 0; k < 3; k++) {
      const next = (k + 1) % 3;
      if (shared & ((1 << k) | (1 << next))) continue;
      const point = this.pierce(t, this.triangles[3 * s + k], this.triangles[3 * s + next]);
      if (point) return point;
    }
    return undefined;
  }

  /** A point, away from shared corners and sides, that two triangles have in common. */
  meeting(s: number, t: number): Vec3 | undefined {
    const { triangles } = this;
    let [inS, inT, shared] = [0, 0, 0];
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        if (triangles[3 * s + i] !== triangles[3 * t + j]) continue;
        inS |= 1 << i;
        inT |= 1 << j;
        shared++;
      }
    }
    if (shared < 2) return this.pierceByFreeSide(t, s, inS) ?? this.pierceByFreeSide(s, t, inT);
    const [freeS, freeT] = [Math.log2(7 - inS), Math.log2(7 - inT)];
    const overlap = shared > 2 || this.isFolded(t, (freeT + 1) % 3, triangles[3 * s + freeS]);
    return overlap ? meanOf([0, 1, 2].map((k) => pointAt(this.vertices, triangles[3 * s + k]))) : undefined;
  }
}

/** The triangles that cross or touch each other. `size` is the diagonal of the whole. */
export function findCrossings(soup: Soup, size: number, most = MOST_CROSSINGS): Crossings | undefined {
  const [vertices, triangles] = [Float64Array.from(soup.vertices), Int32Array.from(soup.triangles)];
  const margin = CONTACT * size + 4 * Number.EPSILON * norm(pointAt(vertices, triangles[0]));
  const bounds = triangleBounds({ vertices, triangles }, margin);
  const prisms = new Prisms(vertices, triangles, margin);
  const pairs: [number, number][] = [];
  let place: Vec3 | undefined;
  visitOverlaps(bounds, (s, t) => {
    const point = prisms.meeting(s, t);
    place ??= point;
    if (point) pairs.push([s, t]);
    return pairs.length < most;
  });
  return place && { pairs, place };
}

/** The share of the full solid angle that triangle t subtends at a point: positive from behind it. */
export function solidAngleShare({ vertices, triangles }: Soup, t: number, point: Vec3): number {
  const a = subtract(pointAt(vertices, triangles[3 * t]), point);
  const b = subtract(pointAt(vertices, triangles[3 * t + 1]), point);
  const c = subtract(pointAt(vertices, triangles[3 * t + 2]), point);
  const [la, lb, lc] = [norm(a), norm(b), norm(c)];
  return (
    Math.atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb) / (2 * Math.PI)
  );
}
