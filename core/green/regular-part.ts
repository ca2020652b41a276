/** The field φ(x) = Σ cₖ R(x; xₖ) of weighted sites, at the sites themselves. */
export interface SiteField {
  readonly potential: Float64Array;
  /** Three numbers a site. */
  readonly gradient: Float64Array;
}

/** What the Hessian of an energy needs besides. */
export interface SiteCurvature {
  /** ∇∇φ at each site: xx, xy, xz, yy, yz, zz. */
  readonly local: Float64Array;
  /** ∇ₓ∇ᵧR(xⱼ; xₖ), 3N × 3N. */
  readonly mixed: Float64Array;
}

/** A cheap form of the interior R(x; y). The arrays that it returns are valid until its next call. */
export interface RegularPart {
  field(x: Float64Array, weights: Float64Array): SiteField;
  curvature(x: Float64Array, weights: Float64Array): SiteCurvature;
  /** R(placeᵢ; xₖ), a row for each place. */
  matrix(places: Float64Array, x: Float64Array): Float64Array;
  /** R(place; place) at each place. */
  diagonal(places: Float64Array): Float64Array;
}

/** Where the entry (a, b) of a symmetric 3 × 3 matrix is kept among six numbers. */
export const PACKED = [0, 1, 2, 1, 3, 4, 2, 4, 5];
