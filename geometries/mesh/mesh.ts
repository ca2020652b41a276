import { InputError } from '../../core/errors.ts';
import { add, cross, distance, formatPoint, pointAt, scale, subtract, type Vec3 } from '../../core/geometry/vector.ts';

/**
 * The nodes of an element of order 3 or more, equally spaced in its parameters, row by row. A quadrilateral has
 * `order` + 1 rows of that many nodes; a triangle's rows each have one fewer than the last. Either side may face out:
 * the face's corners decide.
 */
export interface Lattice {
  readonly order: number;
  /** x₀ y₀ z₀ x₁ … */
  readonly points: Float64Array;
}

export interface Face {
  readonly corners: readonly number[];
  /** Second order: the node in the middle of the side that starts at each corner. */
  readonly middles?: readonly number[];
  /** The centre node of a nine-node quadrilateral. */
  readonly centre?: number;
  /** The shape of an element above second order. Its `middles` lie on it, so checks can treat it as one of second order. */
  readonly lattice?: Lattice;
  /** The named regions of the wall that hold it. */
  readonly parts?: readonly string[];
  /** The object that the file puts it in, by which a piece can be chosen. */
  readonly object?: string;
}

export interface Mesh {
  /** x₀ y₀ z₀ x₁ … */
  readonly vertices: ArrayLike<number>;
  readonly faces: readonly Face[];
}

/** A mesh as a file gives it, before any check. */
export interface MeshFile extends Mesh {
  readonly format: string;
  /** Each face lists its own vertices, as in STL, so merging equal ones is no repair. */
  readonly unindexed?: boolean;
  /** The faces are the boundary of volume elements, so turning them is no repair. */
  readonly fromCells?: boolean;
  /** What the user should know of how the file was read, a sentence each. */
  readonly warnings?: readonly string[];
}

export function reversed(face: Face): Face {
  const { corners, middles } = face;
  return { ...face, corners: [corners[0], ...corners.slice(1).reverse()], middles: middles?.toReversed() };
}

export const cornersOf = (vertices: ArrayLike<number>, face: Face): Vec3[] =>
  face.corners.map((k) => pointAt(vertices, k));

export const meanOf = (points: readonly Vec3[]): Vec3 => scale(points.reduce(add), 1 / points.length);

/** The normal of a polygon times its area. */
export function areaVector(points: readonly Vec3[]): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  for (let k = 2; k < points.length; k++)
    sum = add(sum, cross(subtract(points[k - 1], points[0]), subtract(points[k], points[0])));
  return scale(sum, 0.5);
}

export function boundsOf({ vertices, faces }: Mesh): [Vec3, Vec3] {
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const { corners } of faces) {
    for (const corner of corners) {
      for (let c = 0; c < 3; c++) {
        box[c] = Math.min(box[c], vertices[3 * corner + c]);
        box[3 + c] = Math.max(box[3 + c], vertices[3 * corner + c]);
      }
    }
  }
  return [pointAt(box, 0), pointAt(box, 1)];
}

/** The diagonal of the bounding box, which is the unit of every tolerance on a mesh. */
export const sizeOf = (mesh: Mesh): number => distance(...boundsOf(mesh));

/** A refusal of a wall, with a place to look at. */
export const wallError = (name: string, fault: string, place: Vec3, cure: string): InputError =>
  new InputError(`${name} ${fault} near ${formatPoint(place)}. ${cure}`);
