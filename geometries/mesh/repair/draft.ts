import { cross, dot, pointAt, subtract, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Soup } from '../crossings.ts';
import { cornersOf, type Face, type Mesh } from '../mesh.ts';
import { firstAtSamePlace } from '../weld.ts';

/** A wall with more pairs of crossing faces is a tangle that no cut makes a body of. */
export const MOST_PAIRS = 50_000;

/** One repair. Volumes are what it added to the inside of the shells that it touched. */
export type Change = { readonly point: Vec3 } & (
  | {
      readonly kind: 'hole';
      readonly area: number;
      /** Between the cap and a fan from its rim's centre. */ readonly bulge: number;
    }
  | {
      readonly kind: 'crossing';
      readonly pairs: number;
      readonly shells: number;
      readonly volume: number;
      /** Shells that lay mostly inside the largest, and were joined to it all the same. */
      readonly swallowed: number;
    }
  | { readonly kind: 'pinch'; volume: number }
  | { readonly kind: 'removed'; readonly faces: number }
);

export interface MarkedFace extends Face {
  /** The repairs that added, cut or moved it. */
  readonly marks?: readonly Change[];
  /** It points against the way that the file gave it. */
  readonly turned?: boolean;
}

/** A mesh under repair. Steps append to its vertices, and never move one that another draft uses. */
export interface Draft {
  readonly vertices: number[];
  readonly faces: readonly MarkedFace[];
}

/** An attempt met a configuration that rounding cannot decide. Another, perturbed differently, will not. */
export class Undecided extends Error {}

export const marked = (face: MarkedFace, change: Change): MarkedFace =>
  face.marks?.includes(change) ? face : { ...face, marks: [...(face.marks ?? []), change] };

export const marksOf = (faces: readonly MarkedFace[]): Change[] => faces.flatMap(({ marks = [] }) => marks);

export const addVertex = (vertices: number[], point: Vec3): number => vertices.push(...point) / 3 - 1;

export const soupOf = ({ vertices, faces }: Mesh): Soup => ({
  vertices,
  triangles: faces.flatMap(({ corners }) => corners),
});

/** The same triangles, in which vertices at one place are one, so that they may touch there. */
export function touchingSoupOf({ vertices, faces }: Mesh): Soup {
  const first = firstAtSamePlace(vertices);
  return { vertices, triangles: faces.flatMap(({ corners }) => corners.map((corner) => first[corner])) };
}

/** The volume of the cone from a point over flat triangles: for a closed shell, the volume inside, negative if it faces inwards. */
export function volumeOf({ vertices, faces }: Mesh, apex?: Vec3): number {
  if (faces.length === 0) return 0;
  const origin = apex ?? pointAt(vertices, faces[0].corners[0]);
  return faces.reduce((sum, face) => {
    const [a, b, c] = cornersOf(vertices, face);
    return sum + dot(subtract(a, origin), cross(subtract(b, a), subtract(c, a))) / 6;
  }, 0);
}
