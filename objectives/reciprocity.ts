// 𝒢 is symmetric, so moving site j changes Σ lⱼrₖ𝒢ⱼₖ in the same way whether j is the source or the target. Every
// gradient therefore comes from the field of all the sites together, one weighted solve, read at the sites themselves.
// No derivative with respect to a source is needed. This holds for traps and for windows.
import type { SiteField } from '../core/green/regular-part.ts';

/** p = Σ cⱼcₖ𝒢ⱼₖ and ∇ⱼp = 2cⱼ∇φ(xⱼ), from the field φ of the weights c. Infinity where sites coincide. */
export function weightedEnergy(weights: Float64Array, field: SiteField, gradient?: Float64Array): number {
  let energy = 0;
  for (let j = 0; j < weights.length; j++) {
    energy += weights[j] * field.potential[j];
    if (gradient) for (let c = 3 * j; c < 3 * j + 3; c++) gradient[c] = 2 * weights[j] * field.gradient[c];
  }
  return Number.isFinite(energy) ? energy : Infinity;
}

/** Adds factor·lⱼ∇φ(xⱼ). With unequal weights l and r, the gradient is this for l in r's field, plus r in l's. */
export function addPull(gradient: Float64Array, factor: number, weights: Float64Array, field: SiteField): void {
  for (let j = 0; j < weights.length; j++)
    for (let c = 3 * j; c < 3 * j + 3; c++) gradient[c] += factor * weights[j] * field.gradient[c];
}

/** For each site, p with it minus p without it. */
export const removalEnergies = (weights: Float64Array, field: SiteField, own: Float64Array): Float64Array =>
  weights.map((weight, j) => weight * (2 * field.potential[j] - weight * own[j]));
