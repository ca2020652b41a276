import type { Side } from '../../geometry/side.ts';

/** What the near terms need of a wall point: its normal, H, and d² = (κ₁ − κ₂)²/4. */
export const TRAITS = 5;
/** Where H and d² are among them. */
export const [MEAN, SPREAD] = [3, 4];

const [OVER_2PI, OVER_4PI, OVER_8PI] = [2, 4, 8].map((times) => 1 / (times * Math.PI));
/** The logarithm's unit of length, as a share of the reach. It leaves the least for a table to follow. */
const LOG_UNIT = 0.5;

/**
 * The terms of G between two wall points a chord r apart that are not smooth, after 1/2πr and up to O(r² log r):
 *
 *     s·(w/2 − H log r)/4π + r·(−H²/4 − d²/8 + Hw/6 + (2w² − d²)/120)/2π.
 *
 * H and d² are means over the two points, and w + H = −Δn·Δx/r² is the curvature along the chord. The second term is
 * quadratic in the curvatures with the same factors on every wall, so those of the sphere and the cylinder fix it.
 * A factor (1 − u)⁶(1 + 6u), with u = (r/reach)², fades them out.
 */
export class NearTerms {
  /** The derivatives at the last pair: in the first point, then in its traits. */
  readonly slopes = new Float64Array(3 + TRAITS);
  /** R(x; x) minus what the terms leave of G at r = 0, as a multiple of H. */
  readonly selfFactor: number;
  private readonly sign: number;

  constructor(
    side: Side,
    readonly reach: number,
  ) {
    this.sign = side === 'exterior' ? 1 : -1;
    this.selfFactor = this.sign * Math.log(LOG_UNIT * reach) * OVER_4PI;
  }

  /** Between points j and k, which must be within reach. Seen from k, the slopes in position and normal change sign. */
  between(x: Float64Array, traits: Float64Array, j: number, k: number): number {
    const { sign, reach, slopes } = this;
    const a = TRAITS * j;
    const b = TRAITS * k;
    const dx = x[3 * j] - x[3 * k];
    const dy = x[3 * j + 1] - x[3 * k + 1];
    const dz = x[3 * j + 2] - x[3 * k + 2];
    const nx = traits[a] - traits[b];
    const ny = traits[a + 1] - traits[b + 1];
    const nz = traits[a + 2] - traits[b + 2];
    const mean = (traits[a + MEAN] + traits[b + MEAN]) / 2;
    const spread = (traits[a + SPREAD] + traits[b + SPREAD]) / 2;
    const squared = dx * dx + dy * dy + dz * dz;
    const inverse = 1 / squared;
    const r = Math.sqrt(squared);
    const bend = -(nx * dx + ny * dy + nz * dz) * inverse;
    const w = bend - mean;
    const log = Math.log(r / (LOG_UNIT * reach));
    const cone = r * OVER_2PI;
    const steepness = mean * (w * (1 / 6) - mean * 0.25) + w * w * (1 / 60) - spread * (2 / 15);
    const whole = sign * (w * OVER_8PI - mean * log * OVER_4PI) + cone * steepness;
    const u = squared / (reach * reach);
    const fifth = (1 - u) * (1 - u) * (1 - u) * (1 - u) * (1 - u);
    const fade = fifth * (1 - u) * (1 + 6 * u);
    const byBend = fade * (sign * OVER_8PI + cone * (mean * (1 / 6) + w * (1 / 30)));
    const byNormal = -byBend * inverse;
    const radial =
      (fade * (cone * steepness - sign * mean * OVER_4PI) - 84 * u * u * fifth * whole - 2 * bend * byBend) * inverse;
    slopes[0] = radial * dx + byNormal * nx;
    slopes[1] = radial * dy + byNormal * ny;
    slopes[2] = radial * dz + byNormal * nz;
    slopes[3] = byNormal * dx;
    slopes[4] = byNormal * dy;
    slopes[5] = byNormal * dz;
    slopes[3 + MEAN] = (fade * (cone * (w * (1 / 6) - mean / 2) - sign * log * OVER_4PI) - byBend) / 2;
    slopes[3 + SPREAD] = -fade * cone * (1 / 15);
    return fade * whole;
  }
}
