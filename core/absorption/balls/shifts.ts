import { dot, type Vec3 } from '../../geometry/vector.ts';
import { indexOf, recurrenceTable } from './harmonics.ts';

/** Harmonics below this are dropped, since arithmetic on subnormal numbers is slow. */
const NEGLIGIBLE = 1e-250;

/**
 * Moves expansions between the origin and a sphere inside the unit ball. With R = rⁿ Y, and R(n, −m) = (−1)ᵐ conj R(n, m),
 *
 *     R(n, m)(c + x) = Σ √C(n + m, j + k) · √C(n − m, j − k) · R(j, k)(x) · R(n − j, m − k)(c).
 */
export class Shifts {
  private readonly recurrence: Float64Array;
  /** √C(i, k), as `roots[k][i]`. */
  private readonly roots: Float64Array[];
  /** R(n, m)(c) for m of either sign, with its real part at 2(n² + n + m). */
  private readonly solids: Float64Array;

  /** The highest degrees about the origin, and about a sphere. */
  constructor(outer: number, inner: number) {
    this.recurrence = recurrenceTable(outer);
    this.solids = new Float64Array(2 * (outer + 1) ** 2);
    this.roots = [new Float64Array(2 * outer + 1).fill(1)];
    for (let k = 1; k <= 2 * inner; k++)
      this.roots.push(this.roots[k - 1].map((root, i) => root * Math.sqrt(Math.max(0, i - k + 1) / k)));
  }

  /** Adds a sphere's multipoles to the expansion Σ whole·Y/rⁿ⁺¹ about the origin. */
  addOutward(whole: Float64Array, own: Float64Array, { centre, radius, degree, outer }: Shift): void {
    const solids = this.solidsAt(centre, outer);
    for (let j = 0; j <= degree; j++) {
      for (let k = -j; k <= j; k++) {
        const [at, power] = [indexOf(j, Math.abs(k)), (k < 0 ? (-1) ** k : 1) * radius ** (j + 1)];
        const [re, im] = [power * own[at], power * (k < 0 ? -own[at + 1] : own[at + 1])];
        const [up, down] = [this.roots[j + k], this.roots[j - k]];
        for (let n = j; n <= outer; n++) {
          const first = Math.max(0, k - n + j);
          let from = indexOf(n - j, 0) * 2 + 2 * (first - k);
          for (let m = first, to = indexOf(n, first); m <= k + n - j; m++, from += 2, to += 2) {
            const weight = up[n + m] * down[n - m];
            whole[to] += weight * (re * solids[from] + im * solids[from + 1]);
            whole[to + 1] += weight * (im * solids[from] - re * solids[from + 1]);
          }
        }
      }
    }
  }

  /** Adds the field Σ whole·rⁿ Y to a sphere's local expansion. */
  addInward(own: Float64Array, whole: Float64Array, { centre, radius, degree, outer }: Shift): void {
    const solids = this.solidsAt(centre, outer);
    for (let j = 0; j <= degree; j++) {
      for (let k = -j; k <= j; k++) {
        const [up, down] = [this.roots[j + k], this.roots[j - k]];
        let re = 0;
        let im = 0;
        for (let n = j; n <= outer; n++) {
          const first = Math.max(0, k - n + j);
          let from = indexOf(n - j, 0) * 2 + 2 * (first - k);
          for (let m = first, at = indexOf(n, first); m <= k + n - j; m++, from += 2, at += 2) {
            const weight = (m === 0 ? 0.5 : 1) * up[n + m] * down[n - m];
            re += weight * (whole[at] * solids[from] - whole[at + 1] * solids[from + 1]);
            im += weight * (whole[at] * solids[from + 1] + whole[at + 1] * solids[from]);
          }
        }
        // The terms with m < 0 give to k the conjugate of what those with m > 0 give to −k.
        const [to, power] = [indexOf(j, Math.abs(k)), (k < 0 ? (-1) ** k : 1) * radius ** j];
        own[to] += (k === 0 ? 2 : 1) * power * re;
        own[to + 1] += Math.sign(k) * power * im;
      }
    }
  }

  private solidsAt(centre: Vec3, degree: number): Float64Array {
    const [{ solids, recurrence }, [x, y, z], squared] = [this, centre, dot(centre, centre)];
    for (let m = 0, re = 1, im = 0; m <= degree; m++) {
      const sign = m % 2 === 0 ? 1 : -1;
      for (let n = m, factor = 1, earlier = 0; n <= degree; n++) {
        const [middle, at] = [2 * indexOf(n, 0), indexOf(n, m)];
        solids[middle - 2 * m] = sign * (solids[middle + 2 * m] = factor * re);
        solids[middle - 2 * m + 1] = -sign * (solids[middle + 2 * m + 1] = factor * im);
        const next = recurrence[at] * z * factor - recurrence[at + 1] * squared * earlier;
        earlier = factor;
        factor = next;
      }
      const scale = Math.hypot(re, im) < NEGLIGIBLE ? 0 : Math.sqrt(1 - 0.5 / (m + 1));
      [re, im] = [scale * (x * re - y * im), scale * (x * im + y * re)];
    }
    return solids;
  }
}

export interface Shift {
  readonly centre: Vec3;
  readonly radius: number;
  readonly degree: number;
  /** The degree about the origin up to which this sphere takes part. */
  readonly outer: number;
}
