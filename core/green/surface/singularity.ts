import type { Body } from '../../geometry/body.ts';
import { addScaled, dot, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { Side } from '../../geometry/side.ts';
import { type Frame, heightOf, meanCurvatureOf } from './frame.ts';

const FOUR_PI = 4 * Math.PI;
/** The third difference that cuts T's singular ray to a segment. */
const IMAGE_WEIGHTS = [1, -3, 3, -1];

/**
 * The image depth h for a wall point: as large as keeps the segment of length 3h beyond the wall and about h from
 * every other part of it, since shallow images make sharp boundary data.
 */
export function imageDepth(body: Body, side: Side, { origin, normal }: Frame): number {
  const away = side === 'interior' ? 1 : -1;
  // The segment may pass as near to a curving wall as a quarter of its distance from the source.
  const clear = (h: number): boolean =>
    [0.5, 1, 1.5, 2, 2.5, 3].every(
      (k) => away * body.signedDistance(addScaled(origin, away * k * h, normal)) > Math.min(0.6, 0.4 * k) * h,
    );
  let h = 0.4 * body.length;
  while (!clear(h) && h > 1e-9 * body.length) h *= 0.8;
  return h;
}

/**
 * The singular part Q = 1/2πρ + T₀ − 3Tₕ + 3T₂ₕ − T₃ₕ of a wall source's Green's function. With ζ = s·q + shift and
 * D = ρ + ζ, each T = s·[−H log D/4π + W/8πD²], where W = pᵀKp − H|p|² is the paper's 𝒬·(p₁² − p₂²) in any frame.
 */
export class Singularity {
  /** +1 outside and −1 inside. */
  readonly sign: number;
  readonly meanCurvature: number;
  /** The result of the last call: Q, then its gradient along t₁, t₂ and n. */
  private readonly jet = new Float64Array(4);
  private readonly higher = new Float64Array(3);
  /** Q and ∂ₙQ from the last `trace`. */
  value = 0;
  flux = 0;

  constructor(
    readonly frame: Frame,
    side: Side,
    readonly depth: number,
  ) {
    this.sign = side === 'exterior' ? 1 : -1;
    this.meanCurvature = meanCurvatureOf(frame);
  }

  /** What the images add to R(y; y). */
  get imageTerm(): number {
    // 3 log 2h − 3 log 4h + log 6h
    return (this.sign * this.meanCurvature * Math.log(0.75 * this.depth)) / FOUR_PI;
  }

  get images(): Vec3[] {
    return [1, 2, 3].map((k) => addScaled(this.frame.origin, -this.sign * k * this.depth, this.frame.normal));
  }

  /** Q and its gradient at a point of the region. */
  at(point: Vec3): { value: number; gradient: Vec3 } {
    const { origin, normal, tangents } = this.frame;
    const offset = subtract(point, origin);
    this.sum(dot(offset, tangents[0]), dot(offset, tangents[1]), dot(offset, normal), 0);
    const [value, along1, along2, up] = this.jet;
    return {
      value,
      gradient: addScaled(addScaled(addScaled([0, 0, 0], up, normal), along1, tangents[0]), along2, tangents[1]),
    };
  }

  /** Sets `value` and `flux` for the wall point x with the unit normal n. */
  trace(x: number, y: number, z: number, nx: number, ny: number, nz: number): void {
    const { origin, normal, tangents, reach } = this.frame;
    const first = tangents[0];
    const second = tangents[1];
    x -= origin[0];
    y -= origin[1];
    z -= origin[2];
    const p1 = x * first[0] + y * first[1] + z * first[2];
    const p2 = x * second[0] + y * second[1] + z * second[2];
    const q = x * normal[0] + y * normal[1] + z * normal[2];
    const up = nx * normal[0] + ny * normal[1] + nz * normal[2];
    // Across a thin gap another part of the wall may be as close, but it faces the other way and lies off the series.
    // The normal alone cannot tell: on a sliver between the source and a panel's edge it is mostly rounding.
    const close = p1 * p1 + p2 * p2 + q * q < 0.5 * reach * reach;
    if (close && (up > 0.9 || Math.abs(q - heightOf(this.frame, p1, p2, this.higher)) < 1e-5 * reach))
      return this.traceClose(p1, p2);
    const { jet } = this;
    this.sum(p1, p2, q, 0);
    this.value = jet[0];
    this.flux =
      jet[1] * (nx * first[0] + ny * first[1] + nz * first[2]) +
      jet[2] * (nx * second[0] + ny * second[1] + nz * second[2]) +
      jet[3] * up;
  }

  /**
   * Near the source ∂ₙQ is a bounded sum of terms of size 1/ρ, and rounding in x − y would add ε/ρ³. Here the wall is
   * its Taylor series, and the 1/ρ terms are cancelled by hand.
   */
  private traceClose(p1: number, p2: number): void {
    const { jet, higher, sign, meanCurvature: mean } = this;
    const k = this.frame.curvature;
    this.frame.higherTerms(p1, p2, higher);
    const k1 = k[0] * p1 + k[1] * p2;
    const k2 = k[1] * p1 + k[2] * p2;
    const bend = k1 * p1 + k2 * p2;
    const q = bend / 2 + higher[0];
    const slope1 = k1 + higher[1];
    const slope2 = k2 + higher[2];
    // (−∇q, 1)·(x − y) = cubic − bend/2
    const cubic = higher[0] - p1 * higher[1] - p2 * higher[2];
    const squared = p1 * p1 + p2 * p2;
    const rho = Math.sqrt(squared + q * q);
    const zeta = sign * q;
    const d = rho + zeta;
    const w = bend - mean * squared;
    const cubed = rho * rho * rho;
    const tilt = (cubic - bend / 2) / rho;
    const cancelled =
      (w * zeta * (d * d + d * rho + rho * rho)) / (cubed * d * d * d) + mean * zeta * (1 / (rho * d) - zeta / cubed);
    const bounded =
      (mean * tilt) / d + (slope1 * (k1 - mean * p1) + slope2 * (k2 - mean * p2)) / (d * d) + (w * tilt) / (d * d * d);
    this.sum(p1, p2, q, 1);
    const flux =
      (cancelled - (2 * cubic) / cubed - sign * bounded) / FOUR_PI + jet[3] - slope1 * jet[1] - slope2 * jet[2];
    this.value = jet[0] + (2 / rho + sign * (w / (2 * d * d) - mean * Math.log(d))) / FOUR_PI;
    this.flux = flux / Math.sqrt(1 + slope1 * slope1 + slope2 * slope2);
  }

  /** Fills `jet` with Q, or with its images alone when `from` is 1. */
  private sum(p1: number, p2: number, q: number, from: 0 | 1): void {
    const { jet, sign, depth, meanCurvature: mean } = this;
    const k = this.frame.curvature;
    const squared = p1 * p1 + p2 * p2;
    const w1 = (k[0] - mean) * p1 + k[1] * p2;
    const w2 = k[1] * p1 + (k[2] - mean) * p2;
    const w = w1 * p1 + w2 * p2;
    // Beyond the segment's end every T is singular on the axis, but their sum is not: it equals that of −T(−ζ).
    const flip = sign * q + 3 * depth < 0 ? -1 : 1;
    let product = 1;
    let overD2 = 0;
    let radial = 0;
    let axial = 0;
    for (let image: number = from; image < 4; image++) {
      const weight = IMAGE_WEIGHTS[image];
      const zeta = flip * (sign * q + image * depth);
      const rho = Math.sqrt(squared + zeta * zeta);
      const inverse = zeta >= 0 ? 1 / (rho + zeta) : (rho - zeta) / squared;
      const power = image === 1 || image === 2 ? inverse * inverse * inverse : inverse;
      product = weight > 0 ? product * power : product / power;
      overD2 += weight * inverse * inverse;
      // −∂T/∂D, times ∂D/∂p = p/ρ and ∂D/∂ζ = D/ρ.
      const fall = (weight * (mean + w * inverse * inverse)) / rho;
      radial += fall * inverse;
      axial += fall;
    }
    const factor = (flip * sign) / FOUR_PI;
    jet[0] = factor * (mean * Math.log(product) + (w * overD2) / 2);
    jet[1] = factor * (w1 * overD2 - radial * p1);
    jet[2] = factor * (w2 * overD2 - radial * p2);
    jet[3] = -axial / FOUR_PI;
    if (from === 1) return;
    const inverse = 1 / Math.sqrt(squared + q * q);
    const pull = (2 * inverse * inverse * inverse) / FOUR_PI;
    jet[0] += (2 * inverse) / FOUR_PI;
    jet[1] -= pull * p1;
    jet[2] -= pull * p2;
    jet[3] -= pull * q;
  }
}
