// The Laplace transform of the time obeys the same identity on a star as the mean time does. Its factor for a ray that
// ends at the distance t in a ball of radius R is the transform of a true distribution: that of a time τ for which
// P(τ > s) is the chance that a path from the centre is within t at the time s and has not yet reached R.
import type { Directions } from './directions.ts';

/** The table's rows in t/R, its quantiles in each, and the times at which the distribution is summed. */
const [ROWS, QUANTILES, SAMPLES] = [32, 4096, 800];
/** Stands for t/R = 0. The distribution over its mean has settled by then. */
const LEAST_RATIO = 1 / (4 * ROWS);
/** The samples span these shares of t² and R², outside which lies less than 1e-6 of the distribution. */
const [EARLIEST, LATEST] = [0.012, 1.6];

const rows: Float32Array[] = [];

/** The mean of τ for D = 1. */
export const meanExitTime = (t: number, radius: number): number => t * t * (0.5 - t / (3 * radius));

/** P(τ > s) for R = 1. */
function stillWithin(t: number, s: number): number {
  let sum = 0;
  for (let k = Math.PI; k * k * s < 25; k += Math.PI)
    sum += 2 * (Math.sin(k * t) / k - t * Math.cos(k * t)) * Math.exp(-k * k * s);
  return sum;
}

/** Equally likely values of τ over its mean. The last stands for the whole tail, and makes their mean 1. */
function quantilesAt(t: number): Float32Array {
  const [first, mean] = [EARLIEST * t * t, meanExitTime(t, 1)];
  const timeAt = (sample: number): number => first * (LATEST / first) ** (sample / SAMPLES);
  const row = new Float32Array(QUANTILES);
  let [sample, before, after, rest] = [0, 1, 1, QUANTILES];
  for (let k = 0; k < QUANTILES - 1; k++) {
    const wanted = 1 - (k + 0.5) / QUANTILES;
    while (after > wanted) [before, after] = [after, stillWithin(t, timeAt(++sample))];
    rest -= row[k] = timeAt(sample - (wanted - after) / (before - after)) / mean;
  }
  row[QUANTILES - 1] = rest;
  return row;
}

/** A random τ over its mean, for t/R = `ratio`. One of the two nearest rows is taken, which interpolates between them. */
export function exitTimeRatio(ratio: number, random: Directions): number {
  const row = Math.min(ROWS, Math.floor(ratio * ROWS + random.uniform()));
  return (rows[row] ??= quantilesAt(Math.max(LEAST_RATIO, row / ROWS)))[Math.floor(random.uniform() * QUANTILES)];
}
