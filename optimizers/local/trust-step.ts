import { accumulate, inner, magnitude, multiply, rescale } from '../arrays.ts';
import type { ShiftedFactor } from '../../core/linear/shifted-factor.ts';

export interface TrustStep {
  /** The decrease that the quadratic model promises. */
  readonly promised: number;
  readonly length: number;
  /** The multiple of the identity that was added to the Hessian. */
  readonly shift: number;
}

/**
 * Minimises g·s + s·H·s/2 over |s| ≤ radius, nearly, by Moré and Sorensen's iteration on the shift λ in
 * (H + λ)·s = −g. Only Cholesky factors are needed. Near a saddle, where no shift reaches the boundary, inverse
 * iteration finds the direction of negative curvature and the step is completed along it.
 *
 * @param guess The shift of the step before.
 */
export function trustStep(
  step: Float64Array,
  factor: ShiftedFactor,
  gradient: Float64Array,
  radius: number,
  stiffness: number,
  guess: number,
): TrustStep {
  const work = new Float64Array(step.length);
  const floor = 1e-13 * stiffness;
  const pull = magnitude(gradient) / radius;
  const finish = (shift: number): TrustStep => {
    multiply(work, factor.matrix, step);
    return { promised: -inner(gradient, step) - inner(step, work) / 2, length: magnitude(step), shift };
  };
  const solve = (): number => {
    rescale(step, -1, gradient);
    factor.solve(step);
    return magnitude(step);
  };

  // Shifts up to `low` are indefinite or give too long a step; those from `high` on give too short a one.
  let [low, high] = [0, Infinity];
  let shift = guess > 1e-3 * stiffness ? guess / 2 : floor;
  for (let round = 0; round < 60; round++) {
    if (!factor.factorise(shift)) {
      low = shift;
      const bolder = Math.max(4 * shift, guess > shift ? guess : 0, Math.min(pull, 0.01 * stiffness), 1e-9 * stiffness);
      shift = high < Infinity ? Math.sqrt(low * high) : bolder;
      continue;
    }
    const length = solve();
    if (length <= 1.2 * radius && (shift === floor || length >= 0.7 * radius)) return finish(shift);
    if (length > radius) low = shift;
    else high = shift;

    if (length < radius && low > 0) {
      const curvature = lowestMode(work, factor, step) - shift;
      if (curvature < 0 && (shift < -1.5 * curvature || high < 1.2 * low)) {
        const along = inner(step, work);
        const reach = Math.sqrt(along * along + radius * radius - length * length) - Math.abs(along);
        accumulate(step, along < 0 ? -reach : reach, work);
        return finish(shift);
      }
      if (high < 1.2 * low) return finish(shift);
      low = Math.max(low, -curvature);
    }
    // Newton's method on 1/|s(λ)| = 1/radius.
    work.set(step);
    factor.solve(work);
    const next = shift + ((length * length) / inner(step, work)) * (length / radius - 1);
    if (next > Math.max(low, floor) && next < high) shift = next;
    else if (low === 0) shift = floor;
    else shift = high < Infinity ? Math.min(Math.sqrt(low * high), low > floor ? 1.3 * low : high) : 2 * low;
  }
  // Only a Hessian that is not finite gets here. Go downhill.
  rescale(step, pull > 0 ? -1 / pull : 0, gradient);
  return { promised: pull * radius * radius, length: radius, shift: 0 };
}

/** Inverse iteration: leaves a unit vector in `mode`, and returns its Rayleigh quotient in the shifted matrix. */
function lowestMode(mode: Float64Array, factor: ShiftedFactor, hint: Float64Array): number {
  const size = magnitude(hint) || 1;
  // Any fixed vector with no symmetry will do.
  for (let i = 0; i < mode.length; i++) mode[i] = hint[i] / size + Math.sin(i * i + 1);
  const before = new Float64Array(mode.length);
  let quotient = 0;
  for (let round = 0; round < 6; round++) {
    before.set(mode);
    factor.solve(mode);
    quotient = inner(before, mode) / inner(mode, mode);
    rescale(mode, 1 / magnitude(mode), mode);
  }
  return quotient;
}
