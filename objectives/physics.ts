import { cholesky } from '../core/linear/dense.ts';

/** K = 1ᵀM⁻¹1 and the shares (M⁻¹1)ⱼ/K, or undefined if M is not positive definite, as it is for small sites. */
export function conductance(matrix: Float64Array, count: number): { total: number; shares: number[] } | undefined {
  // The solver's matrix is symmetric only to its accuracy; the mean keeps the result independent of the sites' order.
  const lower = matrix.map((value, at) => (value + matrix[(at % count) * count + Math.floor(at / count)]) / 2);
  if (!cholesky(lower, count)) return undefined;
  const flux = Array.from({ length: count }, () => 1);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) flux[i] -= lower[i * count + j] * flux[j];
    flux[i] /= lower[i * count + i];
  }
  for (let i = count - 1; i >= 0; i--) {
    flux[i] /= lower[i * count + i];
    for (let j = 0; j < i; j++) flux[j] -= lower[i * count + j] * flux[i];
  }
  const total = flux.reduce((sum, value) => sum + value, 0);
  return { total, shares: flux.map((value) => value / total) };
}

/** The mean time to be caught from a uniform start, and the leading decay rate. */
export function times(total: number, volume: number, diffusivity = 1): { meanTime: number; decayRate: number } {
  return { meanTime: volume / (diffusivity * total), decayRate: (diffusivity * total) / volume };
}

export const BREAKDOWN =
  'The traps are too large for the asymptotic formulas, which give no valid time or shares here.';
