import { PairField } from '../../core/green/pair-field.ts';
import type { SiteCurvature, SiteField } from '../../core/green/regular-part.ts';
import { addPairHessian, coulombRadial, setRegularHessian } from '../hessians.ts';

const FOUR_PI = 4 * Math.PI;

/**
 * The capture energy p = Σ cⱼcₖ 𝒢ⱼₖ from the regular part's field φ and the free-space terms. R is symmetric, so
 * ∇ⱼp is 2cⱼ times the gradient of the whole field at xⱼ: no derivative with respect to a source is needed.
 */
export class CaptureTerms {
  private readonly coulomb: PairField;

  constructor(readonly weights: Float64Array) {
    this.coulomb = new PairField('addCoulombPairs', weights.length);
  }

  energy(x: Float64Array, regular: SiteField, gradient?: Float64Array): number {
    const { weights } = this;
    const free = this.coulomb.at(x, weights);
    let energy = 0;
    for (let j = 0; j < weights.length; j++) {
      energy += weights[j] * (regular.potential[j] + free.potential[j]);
      if (gradient)
        for (let c = 3 * j; c < 3 * j + 3; c++) gradient[c] = 2 * weights[j] * (regular.gradient[c] + free.gradient[c]);
    }
    return Number.isFinite(energy) ? energy : Infinity;
  }

  /** @param own R(xⱼ; xⱼ) */
  removalEnergies(x: Float64Array, regular: SiteField, own: Float64Array): Float64Array {
    const free = this.coulomb.at(x, this.weights);
    return this.weights.map((weight, j) => weight * (2 * (regular.potential[j] + free.potential[j]) - weight * own[j]));
  }

  hessian(x: Float64Array, curvature: SiteCurvature, out: Float64Array): void {
    setRegularHessian(this.weights, curvature, out);
    addPairHessian(x, this.weights, coulombRadial(1), out);
  }
}

/** Adds 1/4π|placeᵢ − xₖ| to a matrix of regular parts. Where the two are one point, it adds `coincident`. */
export function addFreeSpace(
  matrix: Float64Array,
  places: Float64Array,
  x: Float64Array,
  coincident: number,
): Float64Array {
  for (let i = 0, at = 0; i < places.length; i += 3) {
    for (let k = 0; k < x.length; k += 3) {
      const squared = (places[i] - x[k]) ** 2 + (places[i + 1] - x[k + 1]) ** 2 + (places[i + 2] - x[k + 2]) ** 2;
      matrix[at++] += squared > 0 ? 1 / (FOUR_PI * Math.sqrt(squared)) : coincident;
    }
  }
  return matrix;
}
