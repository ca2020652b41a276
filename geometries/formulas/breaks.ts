import { distance, norm, subtract, unit, type Vec3 } from '../../core/geometry/vector.ts';

type Curve = (t: number) => Vec3;
/** A size of errors along the curve. */
type Level = (t: number) => number;

/** A parameter at which a curve, or one of its first three derivatives, jumps. */
export interface Break {
  readonly at: number;
  /** How closely `at` is known. Within this distance the jump's effect is below rounding. */
  readonly width: number;
  /** The size of a jump in the curve itself, or 0. */
  readonly gap: number;
}

const SAMPLES = 512;
const FINEST = 4e-15;

/** The size of the fourth difference around each point but the first and last two. */
function fourthDifferences(points: readonly Vec3[]): number[] {
  return points.slice(2, -2).map((_, k) => {
    const part = (c: number): number =>
      points[k][c] + points[k + 4][c] - 4 * (points[k + 1][c] + points[k + 3][c]) + 6 * points[k + 2][c];
    return norm([part(0), part(1), part(2)]);
  });
}

const sample = (curve: Curve, start: number, step: number, count: number): Vec3[] =>
  Array.from({ length: count }, (_, k) => curve(start + k * step));

/** The typical error of one value, from differences over steps so short that nothing else is left in them. */
export function noiseOf(curve: Curve, range: number): number {
  const sizes = [0.11, 0.29, 0.43, 0.61, 0.87].flatMap((share) =>
    fourthDifferences(sample(curve, share * range, 3.1e-6, 9)),
  );
  // A fourth difference amplifies independent errors by √70.
  return sizes.sort((a, b) => a - b)[sizes.length >> 1] / Math.sqrt(70);
}

/**
 * Follows the largest fourth difference to ever shorter steps. On a smooth curve it falls 16-fold when the step is
 * halved; at a jump in the m-th derivative only 2ᵐ-fold.
 */
function zoom(curve: Curve, range: number, start: number, firstSize: number, floor: Level): Break | undefined {
  let [at, step, size, smoothSize] = [start, range / SAMPLES, firstSize, firstSize];
  while (step > FINEST) {
    const half = step / 2;
    const from = Math.max(0, Math.min(at - 6 * half, range - 12 * half));
    const sizes = fourthDifferences(sample(curve, from, half, 13));
    const largest = Math.max(...sizes);
    if (largest < Math.max(floor(from), floor(from + 12 * half))) break;
    [at, step, size, smoothSize] = [from + (sizes.indexOf(largest) + 2) * half, half, largest, smoothSize / 16];
  }
  if (size < 16 * smoothSize) return undefined;
  const [before, after] = [Math.max(0, at - 3 * step), Math.min(range, at + 3 * step)];
  return { at, width: 3 * step, gap: step > FINEST ? 0 : distance(curve(before), curve(after)) };
}

/** Where the direction of a curve reverses, as at a cusp or a fold, however short the step. */
function findReversal(curve: Curve, points: readonly Vec3[], range: number, floor: number): number | undefined {
  const bends = (list: readonly Vec3[]): number[] =>
    list.slice(3).map((point, k) => {
      const [before, after] = [subtract(list[k + 1], list[k]), subtract(point, list[k + 2])];
      return Math.min(norm(before), norm(after)) > floor ? distance(unit(before), unit(after)) : 0;
    });
  for (const [k, bend] of bends(points).entries()) {
    let [from, step, sharpest] = [(k * range) / SAMPLES, range / SAMPLES, bend];
    while (sharpest > 1.5 && step > 2e-5) {
      step /= 2;
      from = Math.max(0, Math.min(from - step, range - 8 * step));
      const finer = bends(sample(curve, from, step, 9));
      sharpest = Math.max(...finer);
      from += finer.indexOf(sharpest) * step;
    }
    if (sharpest > 1.999) return from + 1.5 * step;
  }
  return undefined;
}

/** The breaks of a curve on [0, range], and one place where it turns straight back. `noise` is the error of a value. */
export function scanCurve(curve: Curve, range: number, noise: Level): { breaks: Break[]; reversal?: number } {
  const points = sample(curve, 0, range / SAMPLES, SAMPLES + 1);
  const sizes = fourthDifferences(points);
  const floor: Level = (t) => 50 * noise(t);
  const breaks: Break[] = [];
  sizes.forEach((size, k) => {
    const isPeak = size > floor(((k + 2) * range) / SAMPLES) && !(sizes[k - 1] > size) && !(sizes[k + 1] >= size);
    // A break stands out from the differences a few steps away on at least one side.
    if (!isPeak || !(size > 2 * Math.min(sizes[k - 3] ?? size, sizes[k + 3] ?? size) || k < 3 || k + 3 >= sizes.length))
      return;
    const found = zoom(curve, range, ((k + 2) * range) / SAMPLES, size, floor);
    if (found && !breaks.some(({ at, width }) => Math.abs(at - found.at) <= width + found.width)) breaks.push(found);
  });
  return { breaks, reversal: findReversal(curve, points, range, floor(range / 2)) };
}
