import { PACKED, type SiteCurvature } from '../core/green/regular-part.ts';

/**
 * Adds the Hessian of Σ cⱼcₖ g(|xⱼ − xₖ|) over ordered pairs. `radial` writes g′/r and (g″ − g′/r)/r² for a distance
 * r, so that ∇∇g = out[0]·I + out[1]·d dᵀ.
 */
export function addPairHessian(
  x: Float64Array,
  weights: Float64Array,
  radial: (r: number, out: Float64Array) => void,
  hessian: Float64Array,
): void {
  const [size, out] = [x.length, new Float64Array(2)];
  for (let j = 0; j < size; j += 3) {
    for (let k = 0; k < j; k += 3) {
      radial(Math.sqrt((x[j] - x[k]) ** 2 + (x[j + 1] - x[k + 1]) ** 2 + (x[j + 2] - x[k + 2]) ** 2), out);
      const pair = 2 * weights[j / 3] * weights[k / 3];
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) {
          const bend = pair * (out[1] * ((x[j + a] - x[k + a]) * (x[j + b] - x[k + b])) + (a === b ? out[0] : 0));
          hessian[(j + a) * size + j + b] += bend;
          hessian[(k + a) * size + k + b] += bend;
          hessian[(j + a) * size + k + b] -= bend;
          hessian[(k + a) * size + j + b] -= bend;
        }
      }
    }
  }
}

/** Sets the Hessian of Σ cⱼcₖ R(xⱼ; xₖ) from R's mixed derivatives and the second derivatives of the field at each site. */
export function setRegularHessian(weights: Float64Array, { local, mixed }: SiteCurvature, hessian: Float64Array): void {
  const size = 3 * weights.length;
  for (let j = 0; j < size; j += 3) {
    for (let k = 0; k <= j; k += 3) {
      const pair = weights[j / 3] * weights[k / 3];
      for (let a = j; a < j + 3; a++) {
        for (let b = k; b < k + 3; b++)
          hessian[a * size + b] = hessian[b * size + a] = pair * (mixed[a * size + b] + mixed[b * size + a]);
      }
    }
    for (let at = 0; at < 9; at++)
      hessian[(j + (at % 3)) * size + j + Math.floor(at / 3)] += 2 * weights[j / 3] * local[2 * j + PACKED[at]];
  }
}
