import type { Body } from '../../geometry/body.ts';
import { addScaled, dot, scale, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { Side } from '../../geometry/side.ts';
import { Arena, heap } from '../../simd/heap.ts';
import { CONE_FACTORS, fitCones } from './cones.ts';
import { type Frame, meanCurvatureOf } from './frame.ts';

const FOUR_PI = 4 * Math.PI;
/** The cones' pole is at most this many image depths from the source, and this share of that from all of the wall. */
const [POLE, POLE_ROOM] = [3, 0.8];
/** The cones are fitted this far from the source, relative to the frame's reach or the image depth. */
const BESIDE = 1e-4;

/** The kernels' copy of the source that was used last, and room for a result. */
let held: { source?: Singularity; result: Float64Array; numbers: Float64Array } | undefined;
const HELD_NUMBERS = 400;

function hold(source: Singularity): NonNullable<typeof held> {
  held ??= { result: new Arena().floats(4), numbers: new Arena().floats(HELD_NUMBERS) };
  if (held.source !== source) held.numbers.set((held.source = source).numbers);
  return held;
}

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

/** How far beyond the wall the cones' pole lies. They are strong there, so it needs more room than an image. */
export function poleDepth(body: Body, side: Side, { origin, normal }: Frame, depth: number): number {
  const away = side === 'interior' ? 1 : -1;
  let a = POLE * depth;
  while (away * body.signedDistance(addScaled(origin, away * a, normal)) < POLE_ROOM * a && a > depth / 4) a *= 0.85;
  return a;
}

/**
 * The singular part Q = 1/2πρ + T₀ − 3Tₕ + 3T₂ₕ − T₃ₕ + U of a wall source's Green's function. With ζ = s·q + shift and
 * D = ρ + ζ, each T = s·[−H log D/4π + W/8πD²], where W = pᵀKp − H|p|² is the paper's 𝒬·(p₁² − p₂²) in any frame.
 *
 * U holds the next terms, those of cones.ts. Kelvin's inversion cuts their singular ray to a segment.
 */
export class Singularity {
  /** +1 outside and −1 inside. */
  readonly sign: number;
  readonly meanCurvature: number;
  /** As the kernels read it. */
  readonly numbers: Float64Array;

  /** @param pole Without one, there are no cones. */
  constructor(
    readonly frame: Frame,
    side: Side,
    readonly depth: number,
    readonly pole?: number,
  ) {
    const { origin, tangents, normal, curvature, reach, polar, taylor } = frame;
    this.sign = side === 'exterior' ? 1 : -1;
    this.meanCurvature = meanCurvatureOf(frame);
    const head = [
      ...[...origin, ...tangents[0], ...tangents[1], ...normal, ...curvature],
      ...[this.sign, this.meanCurvature, depth, pole ?? depth, reach, Number(polar)],
    ];
    this.numbers = new Float64Array(head.length + CONE_FACTORS + taylor.length);
    this.numbers.set(head);
    this.numbers.set(taylor, head.length + CONE_FACTORS);
    if (pole === undefined) return;
    const [{ numbers }, { fluxBeside }] = [hold(this), heap().kernels];
    const factors = numbers.subarray(head.length, head.length + CONE_FACTORS);
    fitCones(
      factors,
      (p1, p2) => this.sign * fluxBeside(numbers.byteOffset, p1, p2),
      BESIDE * Math.min(reach, depth, pole),
    );
    this.numbers.set(factors, head.length);
  }

  /** What the images add to R(y; y). */
  get imageTerm(): number {
    // 3 log 2h − 3 log 4h + log 6h
    return (this.sign * this.meanCurvature * Math.log(0.75 * this.depth)) / FOUR_PI;
  }

  /** Where Q is singular beyond the wall: its images, and its pole. */
  get images(): Vec3[] {
    const { frame, sign, depth, pole } = this;
    return [depth, 2 * depth, 3 * depth, ...(pole ? [pole] : [])].map((by) =>
      addScaled(frame.origin, -sign * by, frame.normal),
    );
  }

  /** Q and its gradient at a point of the region. */
  at(point: Vec3): { value: number; gradient: Vec3 } {
    const { origin, normal, tangents } = this.frame;
    const [{ numbers, result }, offset] = [hold(this), subtract(point, origin)];
    const [p1, p2, q] = [dot(offset, tangents[0]), dot(offset, tangents[1]), dot(offset, normal)];
    heap().kernels.singularJet(result.byteOffset, numbers.byteOffset, p1, p2, q);
    return {
      value: result[0],
      gradient: addScaled(addScaled(scale(normal, result[3]), result[1], tangents[0]), result[2], tangents[1]),
    };
  }
}
