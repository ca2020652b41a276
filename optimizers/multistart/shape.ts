import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { distance, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Space } from '../optimizer.ts';
import { interchangeable, spacing } from '../space.ts';

/**
 * Numbers that no relabelling and no symmetry of the body changes, in units of the spacing. Each list is sorted
 * within the groups of equal radius.
 */
export interface Shape {
  /** Σ 1/r to the other sites, then the distance to the centre: what a rigid rotation keeps too. */
  readonly form: readonly number[];
  /** The distance to the wall, which tells how the form sits in the body. */
  readonly seat: readonly number[];
}

export function shapeOf(space: Space, x: ArrayLike<number>): Shape {
  const { body } = space;
  const unit = spacing(space);
  const points = toPoints(x);
  const groups = interchangeable(space);
  const sorted = (measure: (point: Vec3) => number): number[] =>
    groups.flatMap((group) => group.map((j) => measure(points[j])).sort((a, b) => a - b));
  // Softened, since a user's sites may coincide.
  const closeness = (a: Vec3): number => points.reduce((sum, b) => sum + 1 / (0.1 + distance(a, b) / unit), 0);
  return {
    form: [...sorted(closeness), ...sorted((point) => distance(point, body.centre) / unit)],
    seat: space.sites === 'volume' ? sorted((point) => body.signedDistance(point) / unit) : [],
  };
}

const within = (a: readonly number[], b: readonly number[], gap: number): boolean =>
  a.every((value, i) => Math.abs(value - b[i]) <= gap);

/** The same placement, up to relabelling, symmetry and the error of a search. */
export const sameShape = (a: Shape, b: Shape): boolean => within(a.form, b.form, 0.01) && within(a.seat, b.seat, 0.01);

/** Alike enough to be two points of one flat valley, if the energies agree too. */
export const similarShape = (a: Shape, b: Shape): boolean => within(a.form, b.form, 0.1);

/** Whether every site lies within `gap` of the plane of least squares. */
export function isCoplanar(points: readonly Vec3[], gap: number): boolean {
  if (points.length <= 3) return true;
  const centred = new Matrix(points.map((point) => [...point])).center('column').div(gap);
  const { eigenvectorMatrix } = new EigenvalueDecomposition(centred.transpose().mmul(centred), {
    assumeSymmetric: true,
  });
  return centred.mmul(eigenvectorMatrix.getColumnVector(0)).abs().max() <= 1;
}
