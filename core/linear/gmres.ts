import { heap, withArenaAsync } from '../simd/heap.ts';

/** Writes A·x into `out`. Both are in the kernels' memory. */
export type Operator = (x: Float64Array, out: Float64Array) => Promise<void>;

const MAX_ITERATIONS = 600;
/** The basis is restarted before it outgrows this. */
export const KRYLOV_BYTES = 400e6;

/**
 * Overwrites b with the solution of A x = b by restarted GMRES, and returns the residual reached, relative to |b|.
 * A solution much larger than b reveals small eigenvalues, which amplify the residual, so the goal shrinks to match.
 */
export function gmres(apply: Operator, b: Float64Array, tolerance: number): Promise<number> {
  return withArenaAsync(async (arena) => {
    const { axpy, dot } = heap().kernels;
    const n = b.length;
    const length = (x: Float64Array): number => Math.sqrt(dot(x.byteOffset, x.byteOffset, n));
    const normalise = (x: Float64Array): number => {
      const size = length(x);
      if (size > 0) for (let i = 0; i < n; i++) x[i] /= size;
      return size;
    };
    const [x, basis, size] = [arena.floats(n), [arena.copy(b)], length(b)];
    const restart = Math.max(20, Math.min(200, Math.floor(KRYLOV_BYTES / (8 * n))));
    let [residual, iterations, done] = [size, 0, size === 0];
    while (!done) {
      const problem = new LeastSquares(normalise(basis[0]));
      let weights: number[] = [];
      for (let k = 0; k < restart && !done; k++) {
        const next = (basis[k + 1] ??= arena.floats(n));
        await apply(basis[k], next);
        const column = basis.slice(0, k + 1).map((earlier) => {
          const overlap = dot(earlier.byteOffset, next.byteOffset, n);
          axpy(next.byteOffset, -overlap, earlier.byteOffset, n);
          return overlap;
        });
        residual = problem.add([...column, normalise(next)]);
        weights = problem.solve();
        const growth = Math.max(1, (length(x) + Math.hypot(...weights)) / (2 * size));
        done = !(residual > Math.max(tolerance / growth, 2e-15 * growth) * size) || ++iterations === MAX_ITERATIONS;
      }
      weights.forEach((weight, k) => axpy(x.byteOffset, weight, basis[k].byteOffset, n));
      if (done) break;
      await apply(x, basis[0]);
      for (let i = 0; i < n; i++) basis[0][i] = b[i] - basis[0][i];
    }
    b.set(x);
    return size === 0 ? 0 : residual / size;
  });
}

/** min |β e₁ − H y| for a growing Hessenberg matrix, kept triangular by Givens rotations. */
class LeastSquares {
  private readonly columns: number[][] = [];
  private readonly rotations: [number, number][] = [];
  private readonly right: number[];

  constructor(beta: number) {
    this.right = [beta];
  }

  /** Returns the new residual. */
  add(column: number[]): number {
    const rotate = (x: number[], i: number): void => {
      const [cos, sin] = this.rotations[i];
      [x[i], x[i + 1]] = [cos * x[i] + sin * x[i + 1], cos * x[i + 1] - sin * x[i]];
    };
    const k = this.columns.push(column) - 1;
    for (let i = 0; i < k; i++) rotate(column, i);
    const size = Math.hypot(column[k], column[k + 1]);
    this.rotations.push([column[k] / size, column[k + 1] / size]);
    this.right.push(0);
    rotate(column, k);
    rotate(this.right, k);
    return Math.abs(this.right[k + 1]);
  }

  solve(): number[] {
    const y = this.right.slice(0, -1);
    for (let k = y.length - 1; k >= 0; k--) {
      y[k] /= this.columns[k][k];
      for (let i = 0; i < k; i++) y[i] -= this.columns[k][i] * y[k];
    }
    return y;
  }
}
