import type { Vec3 } from '../geometry/vector.ts';

/** The field φ(x) = Σ cₖ R(x; xₖ) of weighted sites, or that of another source, at the sites. */
export interface SiteField {
  readonly potential: Float64Array;
  /** Three numbers a site. */
  readonly gradient: Float64Array;
}

export interface CurvedField extends SiteField {
  /** ∇∇φ at each site: xx, xy, xz, yy, yz, zz. */
  readonly local: Float64Array;
}

/** What the Hessian of an energy needs besides its field. */
export interface SiteCurvature extends Pick<CurvedField, 'local'> {
  /** ∇ₓ∇ᵧR(xⱼ; xₖ), 3N × 3N. */
  readonly mixed: Float64Array;
}

/** A symmetric kernel between every two sites of one placement, kept so that weights can be chosen afterwards. */
export interface Pairs {
  /** N × N */
  readonly matrix: Float64Array;
  /** Valid until the next call. */
  field(weights: Float64Array): SiteField;
  /** 3N × N: the gradient of entry (j, k) in its target xⱼ. On the diagonal that is half of the whole gradient. */
  slopes(): Float64Array;
}

/** The field of one fixed source at any sites, valid until the next call. `local` is filled only if `curved`. */
export type SourceField = (x: Float64Array, curved: boolean) => CurvedField;

/**
 * R(x; y) and its gradient in x, one pair at a time.
 * @param sloped The gradient will be read.
 */
export type RegularKernel = (x: Vec3, y: Vec3, sloped: boolean) => { readonly value: number; readonly gradient: Vec3 };

/** A cheap form of the interior R(x; y). What it returns is valid until its next call. */
export interface RegularPart {
  field(x: Float64Array, weights: Float64Array): SiteField;
  curvature(x: Float64Array, weights: Float64Array): SiteCurvature;
  pairs(x: Float64Array): Pairs;
  /** R(·; y) */
  source(y: Vec3): SourceField;
  /** R(placeᵢ; xₖ), a row for each place. */
  matrix(places: Float64Array, x: Float64Array): Float64Array;
  /** R(place; place) at each place. */
  diagonal(places: Float64Array): Float64Array;
}

/** Where the entry (a, b) of a symmetric 3 × 3 matrix is kept among six numbers. */
export const PACKED = [0, 1, 2, 1, 3, 4, 2, 4, 5];

export const zeroField = (count: number): CurvedField => ({
  potential: new Float64Array(count),
  gradient: new Float64Array(3 * count),
  local: new Float64Array(6 * count),
});

/** out = matrix · weights */
export function applyWeights(matrix: Float64Array, weights: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0, at = 0; i < out.length; i++) {
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += matrix[at++] * weights[k];
    out[i] = sum;
  }
  return out;
}

/** The pairs of a solver, which gives every value and slope at once. */
export const listedPairs = (matrix: Float64Array, slopes: Float64Array): Pairs => ({
  matrix,
  field: (weights) => ({
    potential: applyWeights(matrix, weights, new Float64Array(weights.length)),
    gradient: applyWeights(slopes, weights, new Float64Array(3 * weights.length)),
  }),
  slopes: () => slopes,
});
