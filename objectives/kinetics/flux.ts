import { applyWeights, type CurvedField, PACKED, type Pairs, type SiteField } from '../../core/green/regular-part.ts';
import { cholesky, matmul } from '../../core/linear/dense.ts';
import { solveCholesky } from '../../core/linear/substitution.ts';
import { addPull } from '../reciprocity.ts';

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** 1/K₀, the time in units of V/D of sites that do not feel each other or the wall. */
export const leadingTime = (leading: Float64Array): number => 1 / leading.reduce((sum, value) => sum + 1 / value, 0);

/**
 * How the molecules divide among the sites. With M = diag(L) + 𝒢 and gⱼ = G(release; xⱼ), or 0 for a uniform start,
 * the time in units of V/D is τ = uᵀMs − s·g at the shares s and u that make it stationary, each summing to 1. So its
 * gradient is that of an energy with those weights.
 *
 * What is minimised is N²(τ − 1/K₀). That tends to p as perfect sites shrink, so tolerances mean the same for both,
 * and the constant 1/K₀ costs no digits.
 */
export class Flux {
  /** K = 1ᵀM⁻¹1 */
  conductance = NaN;
  /** τ */
  time = NaN;
  /** s = M⁻¹1/K */
  readonly shares: Float64Array;
  /** M⁻¹g. Outside a body, the chances of being caught by each site. */
  readonly caught: Float64Array;
  /** u = M⁻¹g + (1 − 1ᵀM⁻¹g)·s */
  readonly sharesFrom: Float64Array;
  private readonly lower: Float64Array;
  private readonly work: Float64Array;
  private readonly leadingTime: number;

  constructor(private readonly leading: Float64Array) {
    [this.shares, this.caught, this.sharesFrom, this.work] = [0, 1, 2, 3].map(() => new Float64Array(leading.length));
    this.lower = new Float64Array(leading.length ** 2);
    this.leadingTime = leadingTime(leading);
  }

  /** Finds the shares for 𝒢 and g. False if M is not positive definite, as it is for small sites. */
  solve(matrix: Float64Array, release?: Float64Array): boolean {
    const { lower, leading, shares, caught, sharesFrom } = this;
    const count = leading.length;
    for (let j = 0; j < count; j++) {
      // A solver's matrix is symmetric only to its accuracy; the mean keeps the result independent of the sites' order.
      for (let k = 0; k < j; k++) lower[j * count + k] = (matrix[j * count + k] + matrix[k * count + j]) / 2;
      lower[j * count + j] = matrix[j * count + j] + leading[j];
    }
    if (!cholesky(lower, count)) return false;
    solveCholesky(lower, shares.fill(1));
    this.conductance = total(shares);
    this.time = 1 / this.conductance;
    caught.fill(0);
    if (release) {
      caught.set(release);
      solveCholesky(lower, caught);
    }
    const rest = 1 - total(caught);
    for (let j = 0; j < count; j++) {
      shares[j] /= this.conductance;
      sharesFrom[j] = caught[j] + rest * shares[j];
      if (release) this.time -= shares[j] * release[j];
    }
    return Number.isFinite(this.time);
  }

  /**
   * N²(τ − 1/K₀) and its gradient, after `solve`. If that had only an approximate 𝒢, the value errs at second order.
   * @param field Of the given weights; it is asked for `shares`, and then with a release point for `sharesFrom`.
   */
  evaluate(field: Pairs['field'], release?: SiteField, gradient?: Float64Array): number {
    const { shares, sharesFrom } = this;
    const scale = shares.length ** 2;
    const ofShares = field(shares);
    const value = this.value(ofShares.potential, release?.potential);
    if (!gradient) return value;
    addPull(gradient.fill(0), release ? scale : 2 * scale, sharesFrom, ofShares);
    if (!release) return value;
    addPull(gradient, scale, shares, field(sharesFrom));
    addPull(gradient, -scale, shares, release);
    return value;
  }

  /** The same value from 𝒢 itself. */
  valueOf(matrix: Float64Array, release?: Float64Array): number {
    return this.value(applyWeights(matrix, this.shares, this.work), release);
  }

  /** The weights of the energies whose Hessians `hessian` needs: uᵀ𝒢s is the first energy minus the second. */
  hessianWeights(released: boolean): Float64Array[] {
    const { shares, sharesFrom } = this;
    const signs = released ? [1, -1] : [1];
    return signs.map((sign) => shares.map((share, j) => (shares.length * (sharesFrom[j] + sign * share)) / 2));
  }

  /**
   * Completes the Hessian in `out`, which holds that of the first of `hessianWeights`. The shares respond to a move:
   * with Aₐ = (∂ₐ𝒢)s, Bₐ = (∂ₐ𝒢)u − ∂ₐg and P = M⁻¹ − Kssᵀ, that adds −AₐᵀPBᵦ − BₐᵀPAᵦ.
   * @param released The release point's field, and the Hessian of the second energy.
   */
  hessian(slopes: Float64Array, out: Float64Array, released?: { field: CurvedField; second: Float64Array }): void {
    const { shares, sharesFrom } = this;
    const [count, size, scale] = [shares.length, 3 * shares.length, shares.length ** 2];
    const [moved, movedFrom] = [shares, sharesFrom].map((weights) => {
      const own = applyWeights(slopes, weights, new Float64Array(size));
      const columns = new Float64Array(count * size);
      for (let a = 0; a < size; a++) {
        const j = Math.floor(a / 3);
        for (let k = 0; k < count; k++) columns[k * size + a] = slopes[a * count + k] * weights[j];
        columns[j * size + a] += own[a] - (released && weights === sharesFrom ? released.field.gradient[a] : 0);
      }
      return columns;
    });
    const rows = new Float64Array(size * count);
    for (let k = 0; k < count; k++) for (let a = 0; a < size; a++) rows[a * count + k] = movedFrom[k * size + a];
    const response = matmul(rows, matmul(this.projectedInverse(), moved, count, count, size), size, count, size);
    for (let a = 0; a < size; a++)
      for (let b = 0; b < size; b++) out[a * size + b] -= scale * (response[a * size + b] + response[b * size + a]);
    if (!released) return;
    for (let at = 0; at < out.length; at++) out[at] -= released.second[at];
    for (let j = 0; j < size; j += 3) {
      for (let at = 0; at < 9; at++) {
        const bend = released.field.local[2 * j + PACKED[at]];
        out[(j + (at % 3)) * size + j + Math.floor(at / 3)] -= scale * shares[j / 3] * bend;
      }
    }
  }

  /** With s₀ the shares of sites that feel nothing, uᵀLs − 1/K₀ = (u − s₀)ᵀL(s − s₀). */
  private value(potential: Float64Array, release?: Float64Array): number {
    const { leading, shares, sharesFrom } = this;
    let sum = 0;
    for (let j = 0; j < leading.length; j++) {
      const alone = this.leadingTime / leading[j];
      sum += leading[j] * (sharesFrom[j] - alone) * (shares[j] - alone) + sharesFrom[j] * potential[j];
      if (release) sum -= shares[j] * release[j];
    }
    return Number.isFinite(sum) ? leading.length ** 2 * sum : Infinity;
  }

  private projectedInverse(): Float64Array {
    const { shares, lower, conductance } = this;
    const count = shares.length;
    const inverse = new Float64Array(count * count);
    for (let j = 0; j < count; j++) {
      const row = inverse.subarray(j * count, (j + 1) * count);
      row[j] = 1;
      solveCholesky(lower, row);
      for (let k = 0; k < count; k++) row[k] -= conductance * shares[j] * shares[k];
    }
    return inverse;
  }
}
