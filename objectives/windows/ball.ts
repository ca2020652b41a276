import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Side } from '../../core/geometry/side.ts';
import type { Objective } from '../../core/objective.ts';
import { ballWallRegular } from '../../core/green/ball.ts';
import { addPairHessian } from '../hessians.ts';
import { weightsOf } from '../radii.ts';
import { discFactor } from './discs.ts';

const FOUR_PI = 4 * Math.PI;

/**
 * Discs on a ball of radius L. Two sites a chord r apart have 4πL·G = 2L/r + s·log(r/L) − log(2 + r/L) + constant,
 * with s = +1 and no constant outside, and s = −1 and the constant 2 log 2 − 9/5 inside.
 */
export class BallWindows implements Objective {
  readonly weights: Float64Array;
  /** Each site's self term. */
  readonly own: Float64Array;
  private readonly sign: number;
  private readonly offset: number;

  constructor(
    private readonly radius: number,
    private readonly side: Side,
    private readonly radii: readonly number[],
  ) {
    this.weights = weightsOf(radii, radii.length);
    this.own = Float64Array.from(radii, (disc) => this.selfTerm(disc));
    [this.sign, this.offset] = side === 'interior' ? [-1, 2 * Math.LN2 - 1.8] : [1, 0];
  }

  green(chord: number): number {
    const t = chord / this.radius;
    return (2 / t - Math.log(this.sign < 0 ? t * (2 + t) : 1 + 2 / t) + this.offset) / (FOUR_PI * this.radius);
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    const { weights } = this;
    let energy = 0;
    gradient?.fill(0);
    for (let j = 0; j < x.length; j += 3) {
      let sum = weights[j / 3] * this.own[j / 3];
      for (let k = 0; k < j; k += 3) {
        const dx = x[j] - x[k];
        const dy = x[j + 1] - x[k + 1];
        const dz = x[j + 2] - x[k + 2];
        const r = Math.sqrt(dx * dx + dy * dy + dz * dz);
        sum += 2 * weights[k / 3] * this.green(r);
        if (!gradient) continue;
        const pull = 2 * weights[j / 3] * weights[k / 3] * this.slopeOverChord(r);
        gradient[j] += pull * dx;
        gradient[j + 1] += pull * dy;
        gradient[j + 2] += pull * dz;
        gradient[k] -= pull * dx;
        gradient[k + 1] -= pull * dy;
        gradient[k + 2] -= pull * dz;
      }
      energy += weights[j / 3] * sum;
    }
    return Number.isFinite(energy) ? energy : Infinity;
  }

  hessian(x: Float64Array, hessian: Float64Array): void {
    const radial = (r: number, out: Float64Array): void => {
      const t = r / this.radius;
      const bend = (4 / t ** 3 - this.sign / t ** 2 + 1 / (2 + t) ** 2) / (FOUR_PI * this.radius ** 3);
      out[0] = this.slopeOverChord(r);
      out[1] = (bend - out[0]) / (r * r);
    };
    addPairHessian(x, this.weights, radial, hessian.fill(0));
  }

  removalEnergies(x: Float64Array): Float64Array {
    return this.weights.map(
      (weight, j) => weight * (weight * this.own[j] + 2 * this.field(x, [x[3 * j], x[3 * j + 1], x[3 * j + 2]], j)),
    );
  }

  insertionEnergies(x: Float64Array, places: readonly Vec3[]): Float64Array {
    const own = this.selfTerm(this.radii[0] / this.weights[0]);
    return Float64Array.from(places, (place) => own + 2 * this.field(x, place, -1));
  }

  private selfTerm(disc: number): number {
    return ballWallRegular(this.radius, this.side) - discFactor(this.side, disc) / this.radius;
  }

  private slopeOverChord(r: number): number {
    const t = r / this.radius;
    return ((this.sign * t - 2) * (2 + t) - t * t) / (t * t * t * (2 + t) * FOUR_PI * this.radius ** 3);
  }

  private field(x: Float64Array, [px, py, pz]: Vec3, skipped: number): number {
    let sum = 0;
    for (let k = 0; k < this.weights.length; k++) {
      if (k === skipped) continue;
      sum +=
        this.weights[k] *
        this.green(Math.sqrt((px - x[3 * k]) ** 2 + (py - x[3 * k + 1]) ** 2 + (pz - x[3 * k + 2]) ** 2));
    }
    return Number.isNaN(sum) ? Infinity : sum;
  }
}
