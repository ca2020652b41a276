import { Matrix, QrDecomposition } from 'ml-matrix';
import { distance, pointAt, toPoints } from '../../../core/geometry/vector.ts';
import { PairTable } from '../../../core/simd/pair-table.ts';
import { accumulate, inner, magnitude } from '../../arrays.ts';
import type { Point } from '../../local/point.ts';
import type { Space } from '../../optimizer.ts';
import { interchangeable, spacing } from '../../space.ts';

/** Chebyshev terms in log s. These give powers and logarithms of the distance to ten digits. */
const TERMS = 18;
/** The share of a gradient, and of a change of the energy, that a law may leave unexplained. */
const MISFIT = 1e-5;
/** In spacings. Closer pairs are too rare to learn from, and a descent parts them at once. */
const CLOSEST = 0.1;
/** The table's last cell in use reaches this far past the widest pair. */
const OVERSHOOT = 1.02;

/**
 * An energy that is a constant plus Σ φ(s) over the pairs, where s is their distance squared. Equal sites on a sphere
 * often have such a law. Knowing it, a search need not visit the pairs that a symmetry repeats.
 */
export interface PairLaw {
  readonly constant: number;
  readonly table: PairTable;
}

/** The law that explains the gradient after a jolt of a minimum, if it also gives the rise of the energy. */
export function learnPairLaw(space: Space, minimum: Point, jolted: Point): PairLaw | undefined {
  const { body, sites, count, rotationAxes } = space;
  const isBall = rotationAxes.length === 3 && body.contains(body.centre);
  if (sites !== 'surface' || !isBall || interchangeable(space).length > 1) return undefined;
  const widest = (2 * distance(pointAt(jolted.x, 0), body.centre)) ** 2;
  const closest = leastSquaredDistance(jolted.x);
  if (!(closest > (CLOSEST * spacing(space)) ** 2 && jolted.energy < Infinity)) return undefined;
  const slopes = basis(closest, widest);
  const weights = explain(jolted, slopes);
  if (!weights) return undefined;
  const table = new PairTable((s) => inner(slopes(s), weights), [closest, widest], count);
  const [constant, check] = [minimum, jolted].map(({ x, energy }) => {
    toPoints(x).forEach((site, j) => table.place(j, site));
    return energy - table.sum(count);
  });
  return Math.abs(check - constant) <= MISFIT * Math.abs(jolted.energy - minimum.energy)
    ? { constant, table }
    : undefined;
}

const squaredDistance = (x: Float64Array, i: number, k: number): number =>
  (x[i] - x[k]) ** 2 + (x[i + 1] - x[k + 1]) ** 2 + (x[i + 2] - x[k + 2]) ** 2;

function leastSquaredDistance(x: Float64Array): number {
  let least = Infinity;
  for (let i = 3; i < x.length; i += 3)
    for (let k = 0; k < i; k += 3) least = Math.min(least, squaredDistance(x, i, k));
  return least;
}

/** Terms for φ′(s): Chebyshev's polynomials in log s, over s. Beyond the range they stay as at its ends. */
function basis(closest: number, widest: number): (s: number) => Float64Array {
  const [terms, span] = [new Float64Array(TERMS), Math.log(widest / closest)];
  return (s) => {
    const within = Math.min(Math.max(s, closest), OVERSHOOT * widest);
    const t = (2 * Math.log(within / closest)) / span - 1;
    terms[0] = 1 / within;
    terms[1] = t / within;
    for (let k = 2; k < TERMS; k++) terms[k] = 2 * t * terms[k - 1] - terms[k - 2];
    return terms;
  };
}

/** The weights of the terms, by least squares, if they give the point's gradient. */
function explain(point: Point, slopes: (s: number) => Float64Array): Float64Array | undefined {
  const { x, gradient } = point;
  const columns = Array.from({ length: TERMS }, () => new Float64Array(x.length));
  for (let i = 3; i < x.length; i += 3) {
    for (let k = 0; k < i; k += 3) {
      const terms = slopes(squaredDistance(x, i, k));
      for (let c = 0; c < 3; c++) {
        const arm = 2 * (x[i + c] - x[k + c]);
        for (let term = 0; term < TERMS; term++) {
          columns[term][i + c] += arm * terms[term];
          columns[term][k + c] -= arm * terms[term];
        }
      }
    }
  }
  for (const column of columns) point.project(column);
  const factors = new QrDecomposition(new Matrix(columns).transpose());
  if (!factors.isFullRank()) return undefined;
  const weights = Float64Array.from(factors.solve(Matrix.columnVector(gradient)).to1DArray());
  const rest = gradient.slice();
  columns.forEach((column, term) => accumulate(rest, -weights[term], column));
  return magnitude(rest) < MISFIT * magnitude(gradient) ? weights : undefined;
}
