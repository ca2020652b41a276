import type { Vec3 } from '../../core/geometry/vector.ts';

/** x₀ y₀ z₀ x₁ …, three indices a triangle, and a value at each vertex. */
export interface MeshField {
  readonly vertices: readonly number[];
  readonly triangles: readonly number[];
  readonly values: readonly number[];
}

/** What the pictures of `solve` show. Inside, the values are mean times; outside, chances of capture. */
export interface SolveFields {
  /** The plane passes through `origin`, and is spanned by the first two `axes`. */
  readonly slice: MeshField & { readonly origin: Vec3; readonly axes: readonly [Vec3, Vec3, Vec3] };
  readonly wall: MeshField;
  /** Sites first, then the part: the share of all molecules that is caught per unit area. */
  readonly absorbers: readonly MeshField[];
}
