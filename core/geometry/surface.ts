import type { Vec3 } from './vector.ts';

/** A smooth map of the square [−1, 1]² onto part of the wall. ∂u × ∂v points out of the body. */
export interface Patch {
  point(u: number, v: number): Vec3;
  /** The edge u = −1 is a single point: a triangle, or a patch at a pole. */
  readonly collapsed?: boolean;
  /** Set when the map is a polynomial of this degree in each variable: 1 for a flat face, 2 for a second-order element. */
  readonly degree?: number;
  /** A flat face of a mesh: the numbers of its corners, which are at (−1, −1), (1, −1), (1, 1) and (−1, 1). */
  readonly vertexNumbers?: readonly number[];
  /** Part of a closed surface inside the body. The exterior problem leaves such patches out. */
  readonly obstacle?: boolean;
  /** The named parts of the wall that it belongs to, such as a region of the file. Its images share them. */
  readonly parts?: readonly string[];
}

/** A finite group of rigid motions that fix the origin and the z axis. */
export interface Symmetry {
  /** Order of the rotation about z; 1 for none. */
  readonly rotation: number;
  /** Azimuth of one mirror plane through the z axis, if there is any: 0 is the plane y = 0, and π/2 is x = 0. */
  readonly mirrorAzimuth?: number;
  /** The plane z = 0 is a mirror. */
  readonly mirrorZ: boolean;
}

/** A closed wall, as every geometry hands it to the solver. */
export interface Surface {
  readonly name: string;
  /** The whole wall or, with `symmetry`, one piece whose images tile it without overlap. Obstacles are included. */
  readonly patches: readonly Patch[];
  readonly symmetry?: Symmetry;
  /** The curvature is continuous across patches. False for boxes and meshes. */
  readonly smooth: boolean;
  readonly genus: number;
  /** What was mended in the user's file, a sentence each. */
  readonly repairs?: readonly string[];
  /** What else the user should know of how the file was read, a sentence each. */
  readonly warnings?: readonly string[];
  /** Set when the body is a ball about the origin and the closed forms should replace the solver. */
  readonly ballRadius?: number;
}
