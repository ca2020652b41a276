import { addScaled, scale, type Vec3 } from '../../../core/geometry/vector.ts';
import { inner } from '../../../core/green/surface/local-system.ts';
import { refineSources, WALL_RATIO } from '../../../core/green/surface/regular.ts';
import { singularityAt, solveSources, type SourceMethod } from '../../../core/green/surface/source.ts';
import { WallTargets } from '../../../core/green/surface/wall-targets.ts';
import type { Solver } from '../../../core/solver/solver.ts';
import type { Discs } from '../../kinetics/absorbers.ts';

/** A site that is solved for, and the number of sites that it stands for. */
export interface Sample {
  readonly site: number;
  readonly size: number;
}

/** One site's row of 𝒢, from the solver. */
export interface Row {
  readonly values: Float64Array;
  /** φ = Σ cₖ𝒢ⱼₖ */
  readonly potential: number;
  /** Of p, in the site. */
  readonly gradient: Vec3;
  /** The part of φ's error that a finer resolution would not remove. */
  readonly floor: number;
}

export interface SolvedRows {
  readonly rows: readonly Row[];
  /** Estimates the error of Σ size·c·φ. */
  readonly error: number;
}

/**
 * Solves for some of the sites as sources, and reads each solution at all the others.
 * @param allowed The error at which refinement ends, given the rows so far.
 */
export async function solveRows(
  solver: Solver,
  { weights, bendFactors }: Discs,
  points: readonly Vec3[],
  samples: readonly Sample[],
  allowed: (rows: readonly Row[]) => number,
): Promise<SolvedRows> {
  const { domain, side, resources } = solver;
  const sources = samples.map(({ site }) => singularityAt(domain, side, points[site]));
  const measure = async (method: SourceMethod): Promise<Row[]> => {
    resources.onProgress?.(`solving for ${samples.length} windows at order ${method.resolution.order}`);
    const targets = new WallTargets(domain, (await solver.system(method.resolution)).wall, points);
    return solveSources(solver, { ...method, sloped: true }, sources, async (solved, i) => {
      const { site } = samples[i];
      const [values, weight, factor] = [targets.values(solved, site), weights[site], bendFactors[site]];
      values[site] += factor * sources[i].meanCurvature;
      const own = addScaled(solved.regularGradient, factor, solved.curvatureGradient);
      const gradient = addScaled(scale(own, weight ** 2), 2 * weight, await targets.pull(solved, site, weights));
      const floor = weight * (solved.floor + sources[i].frame.curvatureError * Math.abs(factor));
      return { values, potential: inner(values, weights), gradient, floor };
    });
  };
  const total = (term: (i: number) => number): number =>
    samples.reduce((sum, { site, size }, i) => sum + size * weights[site] * term(i), 0);
  const { value, errors } = await refineSources(solver, [], samples.length, measure, (fine, coarse) => [
    {
      change: total((i) => Math.abs(fine[i].potential - coarse[i].potential)),
      floor: total((i) => fine[i].floor),
      allowed: allowed(fine),
      leastRatio: WALL_RATIO,
    },
  ]);
  return { rows: value, error: errors[0] };
}
