import { inner } from '../../../core/green/surface/local-system.ts';

/** 𝒢 times a vector, valid until the next call. */
export type Product = (weights: Float64Array) => Float64Array;

/** M is near its diagonal for small discs, and takes about twenty products. */
const MAX_ITERATIONS = 200;

/**
 * K = 1ᵀM⁻¹1 and the shares M⁻¹1/K, by conjugate gradients. K errs by the square of `accuracy`. Undefined if M shows
 * that it is not positive definite.
 */
export function solveShares(
  leading: Float64Array,
  product: Product,
  accuracy: number,
): { conductance: number; shares: Float64Array } | undefined {
  const [fluxes, residual] = [new Float64Array(leading.length), new Float64Array(leading.length).fill(1)];
  let direction = residual.map((value, j) => value / leading[j]);
  const first = inner(residual, direction);
  for (let size = first, iteration = 0; size > accuracy ** 2 * first; iteration++) {
    const image = product(direction).map((value, j) => value + leading[j] * direction[j]);
    const step = size / inner(direction, image);
    if (!(step > 0) || iteration === MAX_ITERATIONS) return undefined;
    direction.forEach((value, j) => {
      fluxes[j] += step * value;
      residual[j] -= step * image[j];
    });
    const [scaled, before] = [residual.map((value, j) => value / leading[j]), size];
    size = inner(residual, scaled);
    direction = direction.map((value, j) => scaled[j] + (size / before) * value);
  }
  const conductance = fluxes.reduce((sum, flux) => sum + flux, 0);
  return { conductance, shares: fluxes.map((flux) => flux / conductance) };
}
