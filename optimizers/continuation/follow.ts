import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Body } from '../../core/geometry/body.ts';
import { addScaled, flatten, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Pace } from '../observe.ts';
import { accumulate, inner, magnitude, rescale } from '../arrays.ts';
import { Landscape } from '../local/landscape.ts';
import { SEARCH_TOLERANCE } from '../local/minimise.ts';
import { newton, type NewtonOptions } from '../local/newton.ts';
import { Point } from '../local/point.ts';
import type { Problem } from '../optimizer.ts';
import { addProjector, symmetricPart, symmetrised, type SiteSymmetry } from './symmetries.ts';

/** Directions that would break a symmetry are made this many times stiffer than the rest. */
const HOLD = 1e4;
/** Steps of the differences for a curvature, in spacings. Extrapolation from h and 2h leaves an error of order h⁴. */
const STEP = 4e-3;
/** Modes whose curvatures differ by less than this share of the stiffness count as one. */
const DEGENERATE = 0.02;
/** Second derivatives of the full model are taken to err by this many times its tolerance. */
const CURVATURE_LOSS = 30;

/** A point on a landscape, with the options of Newton's method there. */
export interface Descent {
  readonly landscape: Landscape;
  readonly point: Point;
  readonly options: NewtonOptions;
}

/** A placement of another body, stretched with the bounds or left as it is, whichever has the lower energy here. */
export async function carried(
  problem: Problem,
  from: { readonly x: readonly number[]; readonly bounds: Body['bounds'] },
  pace: Pace,
  group?: readonly SiteSymmetry[],
): Promise<Descent> {
  const { body, clearance } = problem;
  const [[low, high], [newLow, newHigh]] = [from.bounds, body.bounds];
  const stretched = from.x.map((value, i) => {
    const a = i % 3;
    return newLow[a] + ((value - low[a]) * (newHigh[a] - newLow[a])) / (high[a] - low[a]);
  });
  const inside = (site: Vec3): Vec3 => {
    if (problem.sites === 'surface' || body.contains(site)) return site;
    const wall = body.nearest(site);
    return addScaled(wall.point, -clearance, wall.normal);
  };
  const landscape = new Landscape(problem, problem.objective, pace);
  const points: Point[] = [];
  for (const guess of [stretched, from.x]) {
    const x = flatten(toPoints(guess).map(inside));
    points.push(await landscape.at(group ? symmetrised(problem, group, x) : x));
  }
  const options = { tolerance: Math.max(SEARCH_TOLERANCE, 1e-4 * problem.accuracy), iterations: 200, radius: 0.1 };
  return { landscape, point: points[1].energy < points[0].energy ? points[1] : points[0], options };
}

/** Newton's method among the placements that have the symmetries. It stays on a saddle that only breaking them would leave. */
export async function descend(
  { landscape, point, options }: Descent,
  group: readonly SiteSymmetry[] = [],
): Promise<void> {
  const { hessian: plain = (at: Point, matrix: Float64Array) => landscape.hessian(at, matrix) } = options;
  const hessian = async (at: Point, matrix: Float64Array): Promise<number> => {
    const stiffness = await plain(at, matrix);
    for (let i = 0; i < landscape.size; i++) matrix[i * (landscape.size + 1)] += HOLD * stiffness;
    addProjector(matrix, group, -HOLD * stiffness);
    return stiffness;
  };
  await newton(landscape, point, group.length > 1 ? { ...options, hessian } : options);
}

/** The least curvature along a direction that breaks a symmetry, relative to the stiffness. */
export interface Stability {
  readonly value: number;
  readonly error: number;
}

/**
 * The surrogate's Hessian gives the mode v, and differences of the true gradient give H·v. Rayleigh's quotient, with
 * its correction of second order, is then far more accurate than that Hessian.
 */
export async function stability(
  problem: Problem,
  { landscape, point, options }: Descent,
  group: readonly SiteSymmetry[],
): Promise<Stability> {
  const n = landscape.size;
  const rough = new Landscape(problem, problem.objective, landscape.pace);
  const matrix = new Float64Array(n * n);
  const stiffness = await rough.hessian(await rough.at(point.x), matrix);
  addProjector(matrix, group, HOLD * stiffness);
  const modes = new EigenvalueDecomposition(Matrix.from1DArray(n, n, matrix), { assumeSymmetric: true });
  const mode = (k: number): Float64Array => Float64Array.from(modes.eigenvectorMatrix.getColumn(k));
  const v = mode(0);
  point.project(v);
  accumulate(v, -1, symmetricPart(group, v));
  // Every direction that breaks a symmetry is forbidden, as for one window or sites that constraints pin.
  if (magnitude(v) < 0.5) return { value: 1, error: 0 };
  rescale(v, 1 / magnitude(v), v);

  const [image, probe, h] = [new Float64Array(n), new Point(problem), STEP * landscape.spacing];
  for (const [steps, weight] of [
    [1, 2 / 3],
    [-1, -2 / 3],
    [2, -1 / 12],
    [-2, 1 / 12],
  ]) {
    await landscape.move(probe, point, steps * h, v);
    if (probe.energy === Infinity) return { value: modes.realEigenvalues[0] / stiffness, error: DEGENERATE };
    accumulate(image, weight / h, probe.gradient);
  }
  const correction = modes.realEigenvalues.reduce((sum, value, k, [least]) => {
    const apart = value - least;
    return apart > DEGENERATE * stiffness ? sum + inner(image, mode(k)) ** 2 / apart : sum;
  }, 0);
  return {
    value: (inner(v, image) - correction) / stiffness,
    error: correction / stiffness + CURVATURE_LOSS * options.tolerance,
  };
}
