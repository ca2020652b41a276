import { distance, flatten, pointAt, type Vec3 } from '../../../core/geometry/vector.ts';
import { inner } from '../../../core/green/surface/local-system.ts';
import { createRandom } from '../../../core/random.ts';
import { allowedError } from '../../../core/solver/convergence.ts';
import type { Solver } from '../../../core/solver/solver.ts';
import type { Score } from '../../energy.ts';
import type { Discs } from '../../kinetics/absorbers.ts';
import { keepTangential } from '../discs.ts';
import type { ManyWindows } from './model.ts';
import { type Row, type Sample, solveRows } from './rows.ts';
import type { Product } from './shares.ts';

/** Up to this many windows are all solved for if the table misses the tolerance. Each takes about a second. */
export const MOST_SOLVED = 400;
/** Where the strata end, among the sites from the most sharply curved down: that is where a table errs. */
const STRATA = [0.01, 0.03, 0.07, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.87, 1];
/** An error seen at a sample is taken this many times. */
const SAFETY = 2;
/** The sample's own error need be no smaller than this share of the tolerance, or of the table's error. */
const SAMPLE_SHARE = 1 / 2;

export interface Checked extends Omit<Score, 'physics' | 'warnings'> {
  readonly product: Product;
}

/** One site from each stratum. The sites' order does not matter. */
function stratified({ domain }: Solver, points: readonly Vec3[]): Sample[] {
  const sharpness = points.map((point) => Math.hypot(...domain.curvature(point).values));
  const ranked = points.map((_, j) => j).sort((j, k) => sharpness[k] - sharpness[j]);
  const [random, ends] = [createRandom('strata'), STRATA.map((share) => Math.ceil(share * points.length))];
  return ends.map((end, k) => {
    const size = end - (ends[k - 1] ?? 0);
    return { site: ranked[end - 1 - Math.floor(size * random())], size };
  });
}

/**
 * p and its gradient from the table, with their errors measured against real solves at a sample of the sites. The
 * error of p = Σ cⱼφⱼ is that of each φⱼ, summed without cancellation.
 */
export async function checkedEnergy(
  solver: Solver,
  model: ManyWindows,
  discs: Discs,
  points: readonly Vec3[],
  tolerance: number,
): Promise<Checked> {
  const [{ domain }, { weights }, x] = [solver, discs, flatten(points)];
  const gradient = new Float64Array(x.length);
  const energy = model.evaluate(x, gradient);
  keepTangential(domain, points, gradient);
  const [potentials, samples] = [model.field(x, weights).potential.slice(), stratified(solver, points)];
  const allowed = allowedError(domain, tolerance, energy);
  const miss = (rows: readonly Row[]): number =>
    samples.reduce(
      (sum, { site, size }, i) => sum + SAFETY * size * weights[site] * Math.abs(rows[i].potential - potentials[site]),
      0,
    );
  const { rows, error } = await solveRows(solver, discs, points, samples, (found) =>
    miss(found) < allowed ? allowed - miss(found) : SAMPLE_SHARE * miss(found),
  );
  const errorEstimate = miss(rows) + error;
  if (errorEstimate > allowed && points.length <= MOST_SOLVED) return solvedEnergy(solver, discs, points, allowed);
  const squares = samples.map(({ site, size }, i) => size * distance(rows[i].gradient, pointAt(gradient, site)) ** 2);
  return {
    ...{ energy, gradient, errorEstimate, toleranceMet: errorEstimate <= allowed },
    gradientError: SAFETY * Math.sqrt(squares.reduce((sum, square) => sum + square, 0)),
    product: (vector) => model.field(x, vector).potential,
  };
}

/** The same with no table, from a solve for every site. */
async function solvedEnergy(solver: Solver, discs: Discs, points: readonly Vec3[], allowed: number): Promise<Checked> {
  const all = points.map((_, site) => ({ site, size: 1 }));
  const { rows, error } = await solveRows(solver, discs, points, all, () => allowed);
  return {
    energy: rows.reduce((sum, { potential }, j) => sum + discs.weights[j] * potential, 0),
    ...{ gradient: flatten(rows.map((row) => row.gradient)), errorEstimate: error, toleranceMet: error <= allowed },
    // The rows are symmetric only to their accuracy.
    product: (vector) =>
      vector.map(
        (_, j) =>
          (inner(rows[j].values, vector) + rows.reduce((sum, row, k) => sum + row.values[j] * vector[k], 0)) / 2,
      ),
  };
}
