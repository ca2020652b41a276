import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { accumulate, inner, magnitude, rescale } from '../arrays.ts';
import { Point } from './point.ts';
import { type Landscape } from './landscape.ts';

export interface Mode {
  /** An upper bound on the Hessian's lowest eigenvalue. */
  readonly curvature: number;
  readonly direction: Float64Array;
  /** A typical eigenvalue. */
  readonly stiffness: number;
}

/** The softest direction that Lanczos finds in `steps` products. It never forms the Hessian. */
export async function softestMode(landscape: Landscape, point: Point, steps: number): Promise<Mode> {
  const probe = new Point(landscape.space);
  const basis: Float64Array[] = [];
  const diagonal: number[] = [];
  const beside: number[] = [];
  let next = Float64Array.from(point.x, (_, i) => Math.sin(i * i + 1));
  point.project(next);
  while (basis.length < steps) {
    const v = next;
    rescale(v, 1 / magnitude(v), v);
    basis.push(v);
    next = new Float64Array(v.length);
    await landscape.differenceProduct(next, point, v, probe);
    diagonal.push(inner(v, next));
    for (const earlier of basis) accumulate(next, -inner(earlier, next), earlier);
    point.project(next);
    beside.push(magnitude(next));
    if (magnitude(next) <= 1e-6 * Math.abs(diagonal[0])) break;
  }
  const tridiagonal = Matrix.diag(diagonal);
  for (let k = 1; k < basis.length; k++) tridiagonal.set(k, k - 1, beside[k - 1]).set(k - 1, k, beside[k - 1]);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(tridiagonal, { assumeSymmetric: true });
  const direction = new Float64Array(landscape.size);
  basis.forEach((v, k) => accumulate(direction, eigenvectorMatrix.get(k, 0), v));
  return { curvature: realEigenvalues[0], direction, stiffness: Math.abs(diagonal[0]) };
}
