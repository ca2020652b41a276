import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { LATTICES, madelungConstant, type Lattice } from './ewald.ts';

const POWERS = [4 / 3, 1, 2 / 3];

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

/** Fits the capture energies of equal traps in a body of this volume. Undefined with fewer than three values of N. */
export function fitLimit(
  results: readonly { readonly traps: number; readonly energy: number }[],
  volume: number,
): LimitFit | undefined {
  if (new Set(results.map(({ traps }) => traps)).size < POWERS.length) return undefined;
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
