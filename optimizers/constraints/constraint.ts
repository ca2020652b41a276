import type { Vec3 } from '../../core/geometry/vector.ts';

export type ConstraintKind = 'within' | 'min-distance' | 'overlap' | 'wall';

/** A term s·v·vᵀ of a symmetric 3 × 3 matrix. */
export type Dyad = readonly [size: number, direction: Vec3];

/** More than any number of sites. A key is a site plus a multiple of it: positive for a pair, negative for a boundary. */
export const KEY_BASE = 2 ** 15;

/** One inequality, gap ≥ 0, linearised at a placement. */
export interface Constraint {
  readonly kind: ConstraintKind;
  /** The same from one placement to the next. */
  readonly key: number;
  /** Index of a free site. */
  readonly site: number;
  /** The second site, if the gap lies between two: a free one, or one of those that are fixed. */
  readonly other?: number;
  readonly fixed?: number;
  /** A length. */
  readonly gap: number;
  /** The gap's gradient in `site`, a unit vector. Its gradient in `other` is the opposite. */
  readonly normal: Vec3;
  /** The gap's second derivatives in `site`. */
  bend(): Dyad[];
  /** The same constraint at another placement. */
  at(x: Float64Array): Constraint;
}

/** Constraints of one kind. */
export interface ConstraintFamily {
  /** Appends those whose gap is below `reach`. Their order depends on `x` alone. */
  collect(x: Float64Array, reach: number, out: Constraint[]): void;
}
