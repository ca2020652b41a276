import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { LATTICES, madelungConstant, type Lattice } from './ewald.ts';

const POWERS = [4 / 3, 1, 2 / 3];

/** Fewer traps form one shell or lie in a plane, and their energy follows no smooth law. */
const LEAST_TRAPS = 10;
/** The largest N must leave room for traps that touch no wall. */
const LARGE_TRAPS = 50;
/** Over a narrower range of N the three powers cannot be told apart. */
const LEAST_SPAN = 4;
/** The most that area × spacing / volume may be at the largest N. A thinner body holds a sheet of traps, not a lattice. */
const MOST_WALL_SHARE = 1.5;
/** The most that the leading coefficient's standard error may be, relative to it. */
const MOST_SCATTER = 0.02;

/** What `supported` asks of a study, as a phrase for its readers. */
export const LIMIT_NEEDS =
  `four or more N from ${LEAST_TRAPS} up that span a factor of ${LEAST_SPAN} and reach ${LARGE_TRAPS}, ` +
  `or more in a thin body, and a standard error below ${100 * MOST_SCATTER}%`;

export interface LatticeLimit {
  readonly name: Lattice;
  /** Energy of one charge times the Wigner–Seitz radius. */
  readonly madelung: number;
  /** The coefficient of N^(4/3) that this lattice gives in the body's volume. */
  readonly coefficient: number;
}

/** p ≈ a·N^(4/3) + b·N + c·N^(2/3), by least squares. */
export interface LimitFit {
  /** a, b and c. */
  readonly coefficients: readonly number[];
  /** From the scatter about the fit, so they omit the error of the form itself. Absent with only three values of N. */
  readonly standardErrors?: readonly number[];
  /** The energy minus the fit. */
  readonly residuals: readonly { readonly traps: number; readonly residual: number }[];
  /** Lowest energy first. */
  readonly lattices: readonly LatticeLimit[];
  /** a over the best lattice's coefficient, minus 1. */
  readonly relativeDifference: number;
  /** The data reach far enough to say something of the limit. Absent in results that were written without this test. */
  readonly supported?: boolean;
}

/** The fitted energy of `traps` traps. */
export const fittedEnergy = (coefficients: readonly number[], traps: number): number =>
  POWERS.reduce((sum, power, k) => sum + coefficients[k] * traps ** power, 0);

/** p counts each pair twice with the kernel 1/(4πr), so p → 2N·α/(4π·rₛ), where rₛ = (3V/(4πN))^(1/3). */
function latticeLimits(volume: number): LatticeLimit[] {
  return LATTICES.map((name) => {
    const madelung = madelungConstant(name);
    return { name, madelung, coefficient: (madelung / (2 * Math.PI)) * Math.cbrt((4 * Math.PI) / (3 * volume)) };
  }).sort((a, b) => a.coefficient - b.coefficient);
}

type Energies = readonly { readonly traps: number; readonly energy: number }[];

const distinct = (results: Energies): number => new Set(results.map(({ traps }) => traps)).size;

function leastSquares(results: Energies, volume: number): LimitFit {
  const design = new Matrix(results.map(({ traps }) => POWERS.map((power) => traps ** power)));
  const inverse = new SingularValueDecomposition(design).inverse();
  const coefficients = inverse.mmul(Matrix.columnVector(results.map(({ energy }) => energy))).to1DArray();
  const residuals = results.map(({ traps, energy }) => ({
    traps,
    residual: energy - fittedEnergy(coefficients, traps),
  }));
  const freedom = results.length - POWERS.length;
  const scatter = Math.hypot(...residuals.map(({ residual }) => residual)) / Math.sqrt(freedom);
  const lattices = latticeLimits(volume);
  return {
    coefficients,
    ...(freedom > 0 && { standardErrors: inverse.to2DArray().map((row) => scatter * Math.hypot(...row)) }),
    residuals,
    lattices,
    relativeDifference: coefficients[0] / lattices[0].coefficient - 1,
  };
}

/**
 * Fits the capture energies of equal traps in a body of this volume and area, which by default is a ball's. Where the
 * large N support a fit, it is of those alone. Otherwise it is of all, and only describes them. Undefined with fewer
 * than three values of N.
 */
export function fitLimit(
  results: Energies,
  volume: number,
  area = Math.cbrt(36 * Math.PI * volume ** 2),
): LimitFit | undefined {
  if (distinct(results) < POWERS.length) return undefined;
  const large = results.filter(({ traps }) => traps >= LEAST_TRAPS);
  const [least, most] = [Math.min, Math.max].map((extreme) => extreme(...large.map(({ traps }) => traps)));
  const reaches = most >= Math.max(LARGE_TRAPS, LEAST_SPAN * least);
  const thick = (area * Math.cbrt(volume / most)) / volume <= MOST_WALL_SHARE;
  if (distinct(large) > POWERS.length && reaches && thick) {
    const fit = leastSquares(large, volume);
    if (fit.standardErrors![0] <= MOST_SCATTER * Math.abs(fit.coefficients[0])) return { ...fit, supported: true };
  }
  return { ...leastSquares(results, volume), supported: false };
}
