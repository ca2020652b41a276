/** Overwrites b with the solution of L Lᵀ x = b, for the factor that `cholesky` leaves. */
export function solveCholesky(lower: Float64Array, b: Float64Array): void {
  const n = b.length;
  for (let i = 0; i < n; i++) {
    let rest = b[i];
    for (let j = 0, at = i * n; j < i; j++, at++) rest -= lower[at] * b[j];
    b[i] = rest / lower[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    const value = (b[i] /= lower[i * n + i]);
    for (let j = 0, at = i * n; j < i; j++, at++) b[j] -= lower[at] * value;
  }
}
