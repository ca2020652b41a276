import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { distance, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Space } from '../optimizer.ts';
import { interchangeable, spacing } from '../space.ts';

/**
 * Numbers that no relabelling and no symmetry of the problem changes, in units of the spacing. Each list is sorted
 * within the groups of equal radius.
 */
export interface Shape {
  /** Σ 1/r to the other sites, the distance to the centre, and how the sites lie to constraints and landmarks. */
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
  const marks = [body.centre, ...(space.landmarks ?? [])];
  const bearings = new Map(points.map((point) => [point, space.feasible.bearings(point)]));
  const bearing = (point: Vec3): number[] => bearings.get(point) as number[];
  return {
    form: [
      ...sorted(closeness),
      ...marks.flatMap((mark) => sorted((point) => distance(point, mark) / unit)),
      ...bearing(points[0]).flatMap((_, k) => sorted((point) => bearing(point)[k])),
    ],
    seat: space.sites === 'volume' ? sorted((point) => body.signedDistance(point) / unit) : [],
  };
}

const within = (a: readonly number[], b: readonly number[], gap: number): boolean =>
  a.every((value, i) => Math.abs(value - b[i]) <= gap);

/** The same placement, up to relabelling, symmetry and the error of a search. */
export const sameShape = (a: Shape, b: Shape): boolean => within(a.form, b.form, 0.01) && within(a.seat, b.seat, 0.01);

/** Alike enough to be two points of one flat valley, if the energies agree too. */
export const similarShape = (a: Shape, b: Shape): boolean => within(a.form, b.form, 0.1);

/** The largest difference between two forms. */
export const shapeDistance = (a: Shape, b: Shape): number =>
  a.form.reduce((most, value, i) => Math.max(most, Math.abs(value - b.form[i])), 0);

/** Each site's height over the plane of least squares. */
export function heightsOverPlane(points: readonly Vec3[]): number[] {
  if (points.length <= 3) return points.map(() => 0);
  const centred = new Matrix(points.map((point) => [...point])).center('column');
  const scaled = Matrix.div(centred, centred.norm('frobenius') || 1);
  const { eigenvectorMatrix } = new EigenvalueDecomposition(scaled.transpose().mmul(scaled), { assumeSymmetric: true });
  return centred.mmul(eigenvectorMatrix.getColumnVector(0)).to1DArray();
}

export const isCoplanar = (points: readonly Vec3[], gap: number): boolean =>
  heightsOverPlane(points).every((height) => Math.abs(height) <= gap);

/** How far from a plane sites may lie and still be in it. An error ε in the energy leaves about √ε in the positions. */
export const planarGap = ({ body }: Space, accuracy: number): number =>
  Math.min(0.02, 0.5 * Math.sqrt(Math.max(accuracy, 1e-12))) * body.length;
