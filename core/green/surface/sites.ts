import type { Domain } from '../../geometry/body.ts';
import { addScaled, distance, dot, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Feature } from '../../solver/tiling.ts';
import { type SiteField, zeroField } from '../regular-part.ts';
import { solvedTargets } from './green.ts';
import type { Load } from './loads.ts';
import { inner } from './local-system.ts';
import type { Singularity } from './singularity.ts';
import { alongShifts, type SolvedSource, solveSources, type SourceMethod } from './source.ts';

/** G between every two of N wall sites, with R(y; y) on the diagonal. */
export interface WallMatrix {
  /** N × N */
  readonly values: Float64Array;
  /** The tangential gradient of entry (j, k) in site j; on the diagonal, that of y ↦ R(y; y). Zero unless `sloped`. */
  readonly gradients: readonly Vec3[];
  /** Each site's mean curvature and its gradient. */
  readonly curvatures: readonly { readonly value: number; readonly gradient: Vec3 }[];
  /** The error in each site's entries that a finer resolution would not remove. */
  readonly floors: readonly number[];
  /** G between a further point and each site, with its tangential gradient in the site. */
  readonly release?: SiteField;
}

/** A solved source, reduced to the base nodes. */
interface Site extends Pick<
  SolvedSource,
  'singularity' | 'regular' | 'regularGradient' | 'floor' | 'load' | 'values' | 'shifts'
> {
  /** The Neumann data f. */
  readonly density: Float64Array;
  readonly curvature: WallMatrix['curvatures'][number];
}

/** No base tile may hold two sites, because each sees the other's solution through the base polynomials. */
export function separating(points: readonly Vec3[]): Feature[] {
  return points.map((point, j) => ({
    point,
    depth:
      points.reduce((least, other, k) => (k === j ? least : Math.min(least, distance(point, other))), Infinity) / 3.8,
  }));
}

/** Q + P/V + the mean of v: the part of G(x; y) that needs no quadrature at x. */
export function explicitPart(
  domain: Domain,
  source: Singularity,
  mean: number,
  x: Vec3,
): { value: number; gradient: Vec3 } {
  const { value, gradient } = source.at(x);
  const density = source.sign < 0 ? 1 / domain.volume : 0;
  return {
    value: value + mean + (density * distance(x, domain.centre) ** 2) / 6,
    gradient: addScaled(gradient, density / 3, subtract(x, domain.centre)),
  };
}

/**
 * One local solve a site gives the whole matrix. Green's identity turns the value of vₖ at site j into
 * ∓(∮ Qⱼ fₖ + ∮ fⱼ vₖ), in which the site's position appears only through its explicit data.
 */
export async function wallMatrix(
  solver: Solver,
  method: SourceMethod,
  singularities: readonly Singularity[],
  release?: { readonly point: Vec3; readonly slopes: boolean },
): Promise<WallMatrix> {
  const released = zeroField(singularities.length);
  const sites = await solveSources(solver, method, singularities, async (solved, j, arena): Promise<Site> => {
    if (release) {
      const [target] = await solvedTargets(arena, solver.domain, solver.side, solved, [release.point], release.slopes);
      released.potential[j] = target.value;
      released.gradient.set(target.sourceGradient, 3 * j);
    }
    const { mesh } = solved.system;
    const onBase = (load: Load): Load => ({
      ...load,
      fluxes: mesh.restrictMoments(load.fluxes),
      traces: mesh.restrictMoments(load.traces),
    });
    const { singularity, regular, regularGradient, floor } = solved;
    const load = onBase(solved.load);
    return {
      ...{ singularity, regular, regularGradient, floor, load, values: mesh.restrict(solved.values) },
      density: load.fluxes.map((flux, i) => flux / mesh.base.nodeSet.area(i)),
      shifts: solved.shifts.map((shift) => ({ ...shift, slope: onBase(shift.slope) })),
      curvature: { value: singularity.meanCurvature, gradient: solved.curvatureGradient },
    };
  });
  const entries = sites.flatMap((target) =>
    sites.map((source) => {
      if (source === target) return { value: target.regular, gradient: target.regularGradient };
      const { sign, frame } = target.singularity;
      const coupled = ({ traces, fluxes }: Load): number =>
        -sign * (inner(traces, source.density) + inner(fluxes, source.values));
      const { value, gradient } = explicitPart(solver.domain, source.singularity, source.load.mean, frame.origin);
      return {
        value: value + coupled(target.load),
        gradient: alongShifts(target.shifts, ({ direction, slope }) => dot(gradient, direction) + coupled(slope)),
      };
    }),
  );
  return {
    values: Float64Array.from(entries, ({ value }) => value),
    gradients: entries.map(({ gradient }) => gradient),
    curvatures: sites.map(({ curvature }) => curvature),
    floors: sites.map(({ floor }) => floor),
    release: release && released,
  };
}
