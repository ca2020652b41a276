import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { TriangleMesh } from '../geometry/body.ts';
import { add, cross, dot, pointAt, scale, subtract, type Vec3 } from '../geometry/vector.ts';

/** Three orthonormal, right-handed directions. */
export type Axes = readonly [Vec3, Vec3, Vec3];

export interface Principal {
  /** From the widest spread to the narrowest. */
  readonly axes: Axes;
  /** The root mean square of the distance from the centre along each. */
  readonly spreads: readonly number[];
}

export const COORDINATE_AXES: Axes = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Mixed moments below this share of the trace are a mesh's noise, and the coordinate axes serve. */
const ALIGNED = 0.01;
/** Moments this close, relative to the trace, count as equal, so that x stays before y and y before z. */
const TIED = 0.003;

/** Completes a frame from its first and last axes, each turned to make its largest component positive. */
export function frameOf(first: Vec3, last: Vec3): Axes {
  const [a, c] = [first, last].map((axis) => (Math.max(...axis) >= -Math.min(...axis) ? axis : scale(axis, -1)));
  return [a, cross(c, a), c];
}

/** @param moments The nine means of xᵢxⱼ. */
function principalOf(moments: Float64Array, aligned: number): Principal {
  const trace = moments[0] + moments[4] + moments[8];
  let pairs = COORDINATE_AXES.map((axis, c) => ({ axis, moment: moments[4 * c] }));
  if ([1, 2, 5].some((at) => Math.abs(moments[at]) > aligned * trace)) {
    const matrix = Matrix.from1DArray(3, 3, moments).div(trace);
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
    pairs = [2, 1, 0].map((k) => ({
      axis: pointAt(eigenvectorMatrix.getColumn(k), 0),
      moment: realEigenvalues[k] * trace,
    }));
  } else
    pairs.sort((p, q) => (Math.abs(p.moment - q.moment) <= Math.min(aligned, TIED) * trace ? 0 : q.moment - p.moment));
  return {
    axes: frameOf(pairs[0].axis, pairs[2].axis),
    spreads: pairs.map(({ moment }) => Math.sqrt(Math.max(0, moment))),
  };
}

/** Of the volume that a closed mesh holds, about its centre of mass. */
export function bodyAxes({ vertices: v, triangles }: TriangleMesh, [x, y, z]: Vec3): Principal {
  // A tetrahedron 0, a, b, c has the moments V/20·(aaᵀ + bbᵀ + ccᵀ + ssᵀ), where s = a + b + c.
  const moments = new Float64Array(9);
  const p = new Float64Array(12);
  let volume = 0;
  for (let face = 0; face < triangles.length; face += 3) {
    for (let k = 0; k < 3; k++) {
      const at = 3 * triangles[face + k];
      p[3 * k] = v[at] - x;
      p[3 * k + 1] = v[at + 1] - y;
      p[3 * k + 2] = v[at + 2] - z;
    }
    for (let c = 0; c < 3; c++) p[9 + c] = p[c] + p[3 + c] + p[6 + c];
    const weight =
      p[0] * (p[4] * p[8] - p[5] * p[7]) + p[1] * (p[5] * p[6] - p[3] * p[8]) + p[2] * (p[3] * p[7] - p[4] * p[6]);
    volume += weight;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        moments[3 * i + j] += weight * (p[i] * p[j] + p[3 + i] * p[3 + j] + p[6 + i] * p[6 + j] + p[9 + i] * p[9 + j]);
      }
    }
  }
  return principalOf(
    moments.map((moment) => moment / (20 * volume)),
    ALIGNED,
  );
}

/** Of a set of points, about their mean. The last axis is the normal of their plane of least squares. */
export function pointAxes(points: readonly Vec3[]): Principal & { readonly centre: Vec3 } {
  const centre = scale(points.reduce(add), 1 / points.length);
  const moments = new Float64Array(9);
  for (const point of points) {
    const p = subtract(point, centre);
    for (let at = 0; at < 9; at++) moments[at] += (p[Math.floor(at / 3)] * p[at % 3]) / points.length;
  }
  return { ...principalOf(moments, 0), centre };
}

/** A vector's components along three axes. */
export const along = ([a, b, c]: Axes, vector: Vec3): Vec3 => [dot(a, vector), dot(b, vector), dot(c, vector)];

/** The vector that has these components along three axes. */
export const combine = ([a, b, c]: Axes, [p, q, r]: Vec3): Vec3 => add(add(scale(a, p), scale(b, q)), scale(c, r));
