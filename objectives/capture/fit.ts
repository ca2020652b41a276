import type { Body } from '../../core/geometry/body.ts';
import { motions } from '../../core/geometry/symmetry.ts';
import type { Solver } from '../../core/solver/solver.ts';
import { fitLowRank, type LowRankData, type QuickTable } from '../../core/surrogate/fit.ts';
import type { Surrogate } from '../energy.ts';

/** The outermost of well-placed traps lie this share of their spacing deep, or in a thin body this many times V/A. */
const [DEPTH_IN_SPACINGS, DEPTH_IN_THIN_BODY] = [0.47, 1.2];
/** The model holds from this share of that depth inward, which leaves room for the shallowest traps of a minimum. */
const CLEARANCE = 0.6;
/** The first class holds the counts that most studies sweep. */
const SMALLEST_CLASS = 14;
/**
 * The charges' spacing as a share of the depth, the rank that is fitted in a few seconds without symmetry, and the
 * error that no finer spacing removes. A mesh's tolerance is looser, and its edges limit the fit.
 */
const FITS = {
  smooth: { spacing: 0.6, rank: 1500, floor: 0 },
  faceted: { spacing: 0.75, rank: 1100, floor: 3e-3 },
};
/** Whatever the symmetry, an evaluation is no longer cheap beyond this rank. */
const LARGEST_RANK = 8000;
/** The error where the wall has narrow gaps, or necks, and elsewhere the factor of exp(−2π·depth/spacing). All are measured. */
const [NARROW_ERROR, NECK_ERROR, ERROR_FACTOR] = [2e-2, 5e-3, 10];

/** A model of the regular part. */
export interface FittedCapture extends Pick<Surrogate, 'accuracy' | 'clearance'> {
  /** A ball's radius, or the fitted model. */
  readonly regular: number | LowRankData;
}

const typicalDepth = (body: Body, count: number): number =>
  Math.min(DEPTH_IN_SPACINGS * Math.cbrt(body.volume / count), (DEPTH_IN_THIN_BODY * body.volume) / body.area);

export const clearanceFor = (body: Body, count: number): number => CLEARANCE * typicalDepth(body, count);

/** Counts share a model in classes that double, so a sweep fits few and no result depends on the rest of the sweep. */
export const modelClass = (count: number): number =>
  SMALLEST_CLASS * 2 ** Math.max(0, Math.ceil(Math.log2(count / SMALLEST_CLASS)));

export async function fitCaptureSurrogate(solver: Solver, count: number, quick: QuickTable): Promise<FittedCapture> {
  const { domain } = solver;
  const { smooth, symmetry } = domain.surface;
  const [depth, clearance, fit] = [
    typicalDepth(domain, count),
    clearanceFor(domain, count),
    FITS[smooth ? 'smooth' : 'faceted'],
  ];
  // The fit's cost grows like the rank cubed over the symmetry's order squared.
  const rank = Math.min(LARGEST_RANK, fit.rank * motions(symmetry).length ** (2 / 3));
  const spacing = Math.max(fit.spacing * depth, Math.sqrt(domain.area / rank));
  const regular = await fitLowRank(solver, spacing, clearance, rank, quick);
  const floor = regular.narrow ? NARROW_ERROR : regular.necks.length > 0 ? NECK_ERROR : fit.floor;
  return { accuracy: Math.max(floor, ERROR_FACTOR * Math.exp((-2 * Math.PI * depth) / spacing)), clearance, regular };
}
