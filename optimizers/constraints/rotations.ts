import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { addScaled, dot, type Vec3 } from '../../core/geometry/vector.ts';

/** A rotation counts as a symmetry if the mean square of what it changes is below this. Differences leave up to 1e-15. */
const UNCHANGED = 1e-13;

/** The axes ω, within the span of `axes`, with ω·m = 0 for every one of the dimensionless `moments` m. */
export function axesNormalTo(axes: readonly Vec3[], moments: readonly Vec3[]): readonly Vec3[] {
  if (axes.length === 0 || moments.length === 0) return axes;
  const parts = new Matrix(moments.map((moment) => axes.map((axis) => dot(axis, moment))));
  const form = parts.transpose().mmul(parts).div(moments.length);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(form, { assumeSymmetric: true });
  return realEigenvalues.flatMap((value, k) =>
    value < UNCHANGED
      ? [axes.reduce<Vec3>((sum, axis, i) => addScaled(sum, eigenvectorMatrix.get(i, k), axis), [0, 0, 0])]
      : [],
  );
}
