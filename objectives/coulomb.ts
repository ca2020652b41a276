import type { Vec3 } from '../core/geometry/vector.ts';
import { PairField } from '../core/green/pair-field.ts';
import type { CurvedField, Pairs, SiteCurvature, SiteField } from '../core/green/regular-part.ts';
import { addPairHessian, setRegularHessian } from './hessians.ts';

const FOUR_PI = 4 * Math.PI;

/** Completes a regular part to 𝒢 with strength/4πr between different sites: 1 in the volume, and 2 on the wall. */
export class Coulomb {
  private readonly free: PairField;

  constructor(
    count: number,
    private readonly strength = 1,
  ) {
    this.free = new PairField('addCoulombPairs', count);
  }

  /** The whole field, valid until the next call. */
  field(x: Float64Array, weights: Float64Array, regular: SiteField): SiteField {
    const { strength } = this;
    const field = this.free.at(x, weights);
    const { potential, gradient } = field;
    for (let j = 0; j < potential.length; j++) potential[j] = strength * potential[j] + regular.potential[j];
    for (let i = 0; i < gradient.length; i++) gradient[i] = strength * gradient[i] + regular.gradient[i];
    return field;
  }

  /** Takes over the matrix of `regular`. */
  pairs(x: Float64Array, regular: Pairs): Pairs {
    const [count, unit, { matrix }] = [x.length / 3, this.strength / FOUR_PI, regular];
    for (let j = 0; j < count; j++) {
      for (let k = 0; k < j; k++) {
        const value = unit / Math.sqrt(squaredGap(x, j, x, k));
        matrix[j * count + k] += value;
        matrix[k * count + j] += value;
      }
    }
    const slopes = (): Float64Array => {
      const all = regular.slopes().slice();
      for (let j = 0; j < count; j++) {
        for (let k = 0; k < count; k++) {
          const squared = squaredGap(x, j, x, k);
          const pull = j === k ? 0 : unit / (squared * Math.sqrt(squared));
          for (let c = 0; c < 3; c++) all[(3 * j + c) * count + k] += pull * (x[3 * k + c] - x[3 * j + c]);
        }
      }
      return all;
    };
    return { matrix, slopes, field: (weights) => this.field(x, weights, regular.field(weights)) };
  }

  /** Sets the Hessian of Σ cⱼcₖ𝒢ⱼₖ. */
  hessian(x: Float64Array, weights: Float64Array, regular: SiteCurvature, out: Float64Array): void {
    const radial = (r: number, terms: Float64Array): void => {
      terms[0] = -this.strength / (FOUR_PI * r * r * r);
      terms[1] = (-3 * terms[0]) / (r * r);
    };
    setRegularHessian(weights, regular, out);
    addPairHessian(x, weights, radial, out);
  }

  /** Adds the term of a source at y to its regular part's field, second derivatives included. */
  addSource(field: CurvedField, x: Float64Array, y: Vec3): CurvedField {
    const offset = [0, 0, 0];
    for (let j = 0; j < field.potential.length; j++) {
      for (let c = 0; c < 3; c++) offset[c] = x[3 * j + c] - y[c];
      const squared = offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2;
      const value = this.strength / (FOUR_PI * Math.sqrt(squared));
      const pull = value / squared;
      field.potential[j] += value;
      for (let a = 0, at = 6 * j; a < 3; a++) {
        field.gradient[3 * j + a] -= pull * offset[a];
        for (let b = a; b < 3; b++)
          field.local[at++] += pull * ((3 * offset[a] * offset[b]) / squared - Number(a === b));
      }
    }
    return field;
  }

  /** Σ cₖ·strength/4π|place − xₖ| at each place. */
  potentials(places: Float64Array, x: Float64Array, weights: Float64Array): Float64Array {
    return Float64Array.from({ length: places.length / 3 }, (_, i) => {
      let sum = 0;
      for (let k = 0; k < weights.length; k++) sum += weights[k] / Math.sqrt(squaredGap(places, i, x, k));
      return (this.strength * sum) / FOUR_PI;
    });
  }
}

/** Between point i of a and point k of b. */
export function squaredGap(a: Float64Array, i: number, b: Float64Array, k: number): number {
  return (a[3 * i] - b[3 * k]) ** 2 + (a[3 * i + 1] - b[3 * k + 1]) ** 2 + (a[3 * i + 2] - b[3 * k + 2]) ** 2;
}
