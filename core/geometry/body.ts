import type { Random } from '../random.ts';
import type { Surface } from './surface.ts';
import type { Vec3 } from './vector.ts';

export interface WallPoint {
  readonly point: Vec3;
  /** Outward unit normal; on an edge or a corner, the angle-weighted mean of the faces' normals. */
  readonly normal: Vec3;
  /** From the query to `point`, negative inside the body. */
  readonly signedDistance: number;
}

/** Principal curvatures and directions. Curvatures are negative on a convex body. */
export interface Curvature {
  readonly values: readonly [number, number];
  readonly directions: readonly [Vec3, Vec3];
}

export interface TriangleMesh {
  /** x₀ y₀ z₀ x₁ … */
  readonly vertices: Float64Array;
  /** Three vertex indices a triangle, anticlockwise from outside. */
  readonly triangles: Uint32Array;
}

/** The geometric questions that searches, simulations and pictures ask of a body. */
export interface Body {
  readonly volume: number;
  readonly area: number;
  /** Centre of mass. */
  readonly centre: Vec3;
  /** V^(1/3), the unit of every relative tolerance. */
  readonly length: number;
  readonly bounds: readonly [Vec3, Vec3];
  /** Orthonormal axes through `centre` about which every rotation is a symmetry: none, one or three. */
  readonly rotationAxes: readonly Vec3[];
  /** The curvature is continuous. False for boxes and meshes. */
  readonly smooth: boolean;
  /** The named parts of the wall, which may overlap. `outer` and `all` are always among them. */
  readonly parts: readonly { readonly name: string; readonly area: number }[];
  nearest(point: Vec3): WallPoint;
  /** The names of the parts that hold the wall point nearest to `point`. */
  partsAt(point: Vec3): readonly string[];
  /**
   * The nearest point of the wall in a named part or, if not `belongs`, outside it; undefined if there is none.
   * `middle` is a point well within the same face.
   */
  nearestIn(point: Vec3, part: string, belongs?: boolean): { readonly point: Vec3; readonly middle: Vec3 } | undefined;
  /** Negative inside. */
  signedDistance(point: Vec3): number;
  /** Whether the signed distance is below −`depth`: by default, whether the point is inside. Much cheaper than `signedDistance`. */
  contains(point: Vec3, depth?: number): boolean;
  /** Curvature at the wall point nearest to `point`. */
  curvature(point: Vec3): Curvature;
  /** A uniform point of the volume, more than `depth` from the wall. */
  sample(random: Random, depth?: number): Vec3;
  /** A uniform point of the wall. */
  sampleWall(random: Random): Vec3;
  /** Triangles for pictures: about `count` on a curved wall, or a mesh's own faces. Seams repeat their vertices. */
  triangulate(count?: number): TriangleMesh;
}

/** A body together with the patches from which the solver works. */
export interface Domain extends Body {
  readonly surface: Surface;
}
