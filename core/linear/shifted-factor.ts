import { cholesky } from './dense.ts';

/** A symmetric matrix H, and the Cholesky factor of H + shift·I for the last shift, if that succeeded. */
export class ShiftedFactor {
  readonly matrix: Float64Array;
  private readonly lower: Float64Array;

  constructor(private readonly order: number) {
    this.matrix = new Float64Array(order * order);
    this.lower = new Float64Array(order * order);
  }

  /** False if the shifted matrix is not positive definite. */
  factorise(shift: number): boolean {
    const { lower, matrix, order: n } = this;
    lower.set(matrix);
    for (let i = 0; i < n; i++) lower[i * n + i] += shift;
    return cholesky(lower, n);
  }

  /** Overwrites `v` with (H + shift·I)⁻¹·v. */
  solve(v: Float64Array): void {
    const { lower, order: n } = this;
    for (let i = 0; i < n; i++) {
      let sum = v[i];
      for (let k = 0; k < i; k++) sum -= lower[i * n + k] * v[k];
      v[i] = sum / lower[i * n + i];
    }
    for (let i = n - 1; i >= 0; i--) {
      const value = (v[i] /= lower[i * n + i]);
      for (let k = 0; k < i; k++) v[k] -= lower[i * n + k] * value;
    }
  }
}
