import type { Side } from '../../core/geometry/side.ts';
import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { ballSource, ballWallRegular } from '../../core/green/ball.ts';
import { type Pairs, type SiteField, type SourceField, zeroField } from '../../core/green/regular-part.ts';
import { Coulomb, squaredGap } from '../coulomb.ts';
import { addPairHessian } from '../hessians.ts';
import type { Discs } from '../kinetics/absorbers.ts';
import type { Interactions } from '../kinetics/time.ts';
import { removalEnergies, weightedEnergy } from '../reciprocity.ts';
import { typicalFactor } from './discs.ts';

const FOUR_PI = 4 * Math.PI;

/**
 * Discs on a ball of radius L. Two sites a chord r apart have 4πL·G = 2L/r + s·log(r/L) − log(2 + r/L) + constant,
 * with s = +1 and no constant outside, and s = −1 and the constant 2 log 2 − 9/5 inside.
 */
export class BallWindows implements Interactions {
  /** Each site's self term. */
  private readonly own: Float64Array;
  private readonly sign: number;
  private readonly offset: number;
  private readonly result: SiteField;
  private matrix?: Float64Array;

  constructor(
    private readonly radius: number,
    private readonly side: Side,
    private readonly discs: Discs,
  ) {
    this.own = Float64Array.from(discs.bendFactors, (factor) => this.selfTerm(factor));
    [this.sign, this.offset] = side === 'interior' ? [-1, 2 * Math.LN2 - 9 / 5] : [1, 0];
    this.result = zeroField(this.own.length);
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    const { weights } = this.discs;
    return weightedEnergy(weights, this.field(x, weights, !!gradient), gradient);
  }

  pairs(x: Float64Array): Pairs {
    const count = this.own.length;
    const matrix = (this.matrix ??= new Float64Array(count * count));
    for (let j = 0; j < count; j++) {
      matrix[j * count + j] = this.own[j];
      for (let k = 0; k < j; k++) matrix[j * count + k] = matrix[k * count + j] = this.green(chord(x, j, x, k));
    }
    const slopes = (): Float64Array => {
      const all = new Float64Array(3 * count * count);
      for (let j = 0; j < count; j++) {
        for (let k = 0; k < count; k++) {
          const pull = j === k ? 0 : this.slopeOverChord(chord(x, j, x, k));
          for (let c = 0; c < 3; c++) all[(3 * j + c) * count + k] = pull * (x[3 * j + c] - x[3 * k + c]);
        }
      }
      return all;
    };
    return { matrix, slopes, field: (weights) => this.field(x, weights, true, matrix) };
  }

  source(y: Vec3): SourceField {
    const coulomb = new Coulomb(this.own.length);
    return (x, curved) => coulomb.addSource(ballSource(this.radius, y, x, curved), x, y);
  }

  hessian(x: Float64Array, hessian: Float64Array, weights = this.discs.weights): void {
    const radial = (r: number, out: Float64Array): void => {
      const t = r / this.radius;
      const bend = (4 / t ** 3 - this.sign / t ** 2 + 1 / (2 + t) ** 2) / (FOUR_PI * this.radius ** 3);
      out[0] = this.slopeOverChord(r);
      out[1] = (bend - out[0]) / (r * r);
    };
    addPairHessian(x, weights, radial, hessian.fill(0));
  }

  removalEnergies(x: Float64Array): Float64Array {
    return removalEnergies(this.discs.weights, this.field(x, this.discs.weights, false), this.own);
  }

  insertionEnergies(x: Float64Array, points: readonly Vec3[]): Float64Array {
    const [own, places] = [this.selfTerm(typicalFactor(this.discs)), flatten(points)];
    return Float64Array.from(points, (_, i) => {
      const felt = this.discs.weights.reduce((sum, weight, k) => sum + weight * this.green(chord(places, i, x, k)), 0);
      return Number.isNaN(felt) ? Infinity : own + 2 * felt;
    });
  }

  /** @param matrix 𝒢 at x, if it is known: its logarithms are most of the cost. */
  private field(x: Float64Array, weights: Float64Array, sloped: boolean, matrix?: Float64Array): SiteField {
    const { potential, gradient } = this.result;
    const count = weights.length;
    gradient.fill(0);
    for (let j = 0; j < count; j++) {
      let sum = weights[j] * this.own[j];
      let gx = 0;
      let gy = 0;
      let gz = 0;
      for (let k = 0; k < j; k++) {
        const dx = x[3 * j] - x[3 * k];
        const dy = x[3 * j + 1] - x[3 * k + 1];
        const dz = x[3 * j + 2] - x[3 * k + 2];
        const r = Math.sqrt(dx * dx + dy * dy + dz * dz);
        const value = matrix ? matrix[j * count + k] : this.green(r);
        sum += weights[k] * value;
        potential[k] += weights[j] * value;
        if (!sloped) continue;
        const slope = this.slopeOverChord(r);
        const pull = weights[k] * slope;
        const push = weights[j] * slope;
        gx += pull * dx;
        gy += pull * dy;
        gz += pull * dz;
        gradient[3 * k] -= push * dx;
        gradient[3 * k + 1] -= push * dy;
        gradient[3 * k + 2] -= push * dz;
      }
      potential[j] = sum;
      gradient[3 * j] = gx;
      gradient[3 * j + 1] = gy;
      gradient[3 * j + 2] = gz;
    }
    return this.result;
  }

  private green(r: number): number {
    const t = r / this.radius;
    return (2 / t - Math.log(this.sign < 0 ? t * (2 + t) : 1 + 2 / t) + this.offset) / (FOUR_PI * this.radius);
  }

  private selfTerm(bendFactor: number): number {
    return ballWallRegular(this.radius, this.side) - bendFactor / this.radius;
  }

  private slopeOverChord(r: number): number {
    const t = r / this.radius;
    return ((this.sign * t - 2) * (2 + t) - t * t) / (t * t * t * (2 + t) * FOUR_PI * this.radius ** 3);
  }
}

const chord = (a: Float64Array, i: number, b: Float64Array, k: number): number => Math.sqrt(squaredGap(a, i, b, k));
