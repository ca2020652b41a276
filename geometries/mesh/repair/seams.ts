import { orient3d } from 'robust-predicates';
import { addScaled, dot, pointAt, subtract, type Vec3 } from '../../../core/geometry/vector.ts';
import { type Soup, triangleBounds, visitOverlaps } from '../crossings.ts';
import { edgeKey } from '../edges.ts';
import { areaVector } from '../mesh.ts';
import { addVertex, Undecided } from './draft.ts';

/** The segment in which two triangles cross. Seen from the front of the first, what is behind the second lies to its left. */
export interface Seam {
  readonly triangles: readonly [number, number];
  readonly tail: number;
  readonly head: number;
  /** Where third triangles cross it. */
  readonly knots: number[];
}

/** A new vertex: where the line from a to b, at the share t of the way, passes through a triangle. */
export interface Piercing {
  readonly vertex: number;
  readonly a: number;
  readonly b: number;
  readonly t: number;
  readonly triangle: number;
}

export interface Seams {
  readonly seams: readonly Seam[];
  /** In the order of their vertices. */
  readonly piercings: Piercing[];
  /** The new vertices on each edge, by its key. */
  readonly onEdge: ReadonlyMap<number, Piercing[]>;
}

export const cornersAt = ({ triangles }: Soup, t: number): number[] => [0, 1, 2].map((k) => triangles[3 * t + k]);

/** The share of the way from a to b at which the line meets a triangle's plane. */
export function shareAtPlane(soup: Soup, a: number, b: number, triangle: number): number {
  const corners = cornersAt(soup, triangle).map((k) => pointAt(soup.vertices, k));
  const [start, end] = [a, b].map((k) => dot(subtract(pointAt(soup.vertices, k), corners[0]), areaVector(corners)));
  return start / (start - end);
}

export const pointAlong = (vertices: ArrayLike<number>, a: number, b: number, t: number): Vec3 =>
  addScaled(pointAt(vertices, a), t, subtract(pointAt(vertices, b), pointAt(vertices, a)));

/**
 * Every crossing of triangles in general position. What crosses what is decided exactly, so the seams join up.
 * Their ends are appended to the vertices.
 */
export function findSeams(soup: Soup & { readonly vertices: number[] }): Seams {
  const { vertices: v } = soup;
  const isAbove = (p: number, q: number, r: number, s: number): boolean => {
    [p, q, r, s] = [3 * p, 3 * q, 3 * r, 3 * s];
    // prettier-ignore
    const sign = orient3d(
      v[p], v[p + 1], v[p + 2], v[q], v[q + 1], v[q + 2], v[r], v[r + 1], v[r + 2], v[s], v[s + 1], v[s + 2],
    );
    if (sign === 0) throw new Undecided('four vertices lie in one plane');
    return sign < 0;
  };
  const [seams, piercings, onEdge] = [[] as Seam[], [] as Piercing[], new Map<number, Piercing[]>()];
  const pierce = (a: number, b: number, triangle: number): number => {
    const known = onEdge.get(edgeKey(a, b)) ?? [];
    let piercing = known.find((other) => other.triangle === triangle);
    if (!piercing) {
      const t = shareAtPlane(soup, a, b, triangle);
      if (!(t > 0 && t < 1)) throw new Undecided('an edge ends on a face');
      piercing = { vertex: addVertex(v, pointAlong(v, a, b, t)), a, b, t, triangle };
      piercings.push(piercing);
      onEdge.set(edgeKey(a, b), [...known, piercing]);
    }
    return piercing.vertex;
  };
  /** Where the sides of one triangle go down through another, and where they come up. */
  const passages = (own: readonly number[], triangle: number, down: number[], up: number[]): void => {
    const [p, q, r] = cornersAt(soup, triangle);
    const above = own.map((k) => (k === p || k === q || k === r ? undefined : isAbove(p, q, r, k)));
    own.forEach((a, k) => {
      const [b, ends] = [own[(k + 1) % 3], above[(k + 1) % 3]];
      if (above[k] === undefined || ends === undefined || above[k] === ends) return;
      const sense = isAbove(a, b, p, q);
      if (isAbove(a, b, q, r) !== sense || isAbove(a, b, r, p) !== sense) return;
      (above[k] ? down : up).push(pierce(Math.min(a, b), Math.max(a, b), triangle));
    });
  };
  visitOverlaps(triangleBounds(soup, 0), (s, t) => {
    const [first, second] = [cornersAt(soup, s), cornersAt(soup, t)];
    const shared = first.filter((corner) => second.includes(corner));
    if (shared.length > 1) return true;
    const [heads, tails]: number[][] = [[], []];
    passages(first, t, heads, tails);
    passages(second, s, tails, heads);
    if (heads.length + tails.length > 0)
      seams.push({ triangles: [s, t], tail: tails[0] ?? shared[0], head: heads[0] ?? shared[0], knots: [] });
    return true;
  });
  return { seams, piercings, onEdge };
}
