import { InputError } from '../../errors.ts';
import type { Domain } from '../../geometry/body.ts';
import { outerDomain } from '../../geometry/domain.ts';
import { addScaled, type Vec3 } from '../../geometry/vector.ts';
import type { Side } from '../../geometry/side.ts';
import { type Arena, withArenaAsync } from '../../simd/heap.ts';
import { ranges } from '../../simd/kernel-pool.ts';
import type { Resolution } from '../../solver/resolutions.ts';
import type { Solver } from '../../solver/solver.ts';
import { fitFrame, shiftFrame } from './frame.ts';
import { type Load, loadSlope, loadsOf } from './loads.ts';
import { LocalMesh, unrefinedMesh } from './local-mesh.ts';
import { inner, LocalSystem, solveUnrefined } from './local-system.ts';
import type { Grading } from './pieces.ts';
import { imageDepth, poleDepth, Singularity } from './singularity.ts';

/** What replaces the panels at a source: Duffy patches, plain pieces with a corner at it, or nothing. */
export type Refinement = 'duffy' | 'plain' | 'none';

/** The part of a domain that wall sources on the given side see. Refuses a wall without curvature. */
export function wallDomain(domain: Domain, side: Side): Domain {
  if (!domain.surface.smooth) {
    throw new InputError(
      `A point source on the wall needs the wall's curvature, and ${domain.surface.name} has none that is continuous: ` +
        'it is made of faces that meet at edges. Use a named smooth shape, describe the body by a formula, or use a window with a --radius.',
    );
  }
  return side === 'exterior' ? outerDomain(domain) : domain;
}

/** The singular part of a source at the wall point nearest to `point`. @param accuracy As for `fitFrame`. */
export function singularityAt(domain: Domain, side: Side, point: Vec3, accuracy?: number): Singularity {
  const frame = fitFrame(domain, point, accuracy);
  const depth = imageDepth(domain, side, frame);
  return new Singularity(frame, side, depth, poleDepth(domain, side, frame, depth));
}

/** A source moved a little each way along one tangent. */
export interface Shift {
  readonly direction: Vec3;
  readonly ahead: Singularity;
  readonly behind: Singularity;
  readonly span: number;
  /** The derivative of the load. */
  readonly slope: Load;
}

/** A vector from its components along the shifts. */
export const alongShifts = (shifts: readonly Shift[], component: (shift: Shift, k: number) => number): Vec3 =>
  shifts.reduce<Vec3>((sum, shift, k) => addScaled(sum, component(shift, k), shift.direction), [0, 0, 0]);

/** One wall source, solved at one resolution. */
export class SolvedSource {
  /** R(y; y), by the formula that is stationary in v. */
  readonly regular: number;
  /** The part of its error that a finer resolution would not remove. */
  readonly floor: number;

  /** @param shifts None unless gradients were asked for. */
  constructor(
    domain: Domain,
    readonly singularity: Singularity,
    readonly system: LocalSystem,
    readonly load: Load,
    readonly values: Float64Array,
    readonly shifts: readonly Shift[],
  ) {
    this.regular = load.explicit - singularity.sign * inner(load.fluxes, values);
    // An error in H enters through H·log/4π, between the scale of its fit and that of the body.
    const { curvatureError, reach } = singularity.frame;
    this.floor = system.algebraicError + (curvatureError * (3 + Math.log(domain.length / reach))) / (4 * Math.PI);
  }

  /** The gradient of y ↦ R(y; y). By reciprocity ⟨f, v⟩ changes by 2⟨f′, v⟩, so v′ is not needed. */
  get regularGradient(): Vec3 {
    return alongShifts(
      this.shifts,
      ({ slope }) => slope.explicit - 2 * this.singularity.sign * inner(slope.fluxes, this.values),
    );
  }

  get curvatureGradient(): Vec3 {
    return alongShifts(this.shifts, ({ ahead, behind, span }) => (ahead.meanCurvature - behind.meanCurvature) / span);
  }
}

/** How sources are solved. */
export interface SourceMethod {
  readonly resolution: Resolution;
  readonly refinement: Refinement;
  /** Gradients in the source are wanted. The explicit data are differenced; that takes quadrature only, and no solve. */
  readonly sloped?: boolean;
}

/** Unrefined sources are solved so many at once, in loads of at most so many numbers. */
const [BATCH, BATCH_NUMBERS] = [64, 4e6];

/** The source moved ahead and behind along its first tangent, and then along its second. */
function displaced({ frame, sign, depth, pole }: Singularity, step: number): Singularity[] {
  return [
    [step, 0],
    [-step, 0],
    [0, step],
    [0, -step],
  ].map(([p1, p2]) => new Singularity(shiftFrame(frame, p1, p2), sign > 0 ? 'exterior' : 'interior', depth, pole));
}

/** The reach is about a tenth of the radius of curvature. A smaller step would only amplify the quadrature's error. */
const stepOf = ({ frame, depth }: Singularity): number => 0.02 * Math.min(frame.reach, depth);

/** Solves for each source, and reads it while its memory is held. */
export async function solveSources<T>(
  solver: Solver,
  { resolution, refinement, sloped = false }: SourceMethod,
  singularities: readonly Singularity[],
  read: (solved: SolvedSource, index: number, arena: Arena) => T | Promise<T>,
): Promise<T[]> {
  const [{ domain, side, pool }, base, results] = [solver, await solver.system(resolution), [] as T[]];
  const [refined, stencil] = [refinement !== 'none', sloped ? 5 : 1];
  const batch = refined ? 1 : Math.max(1, Math.min(BATCH, BATCH_NUMBERS / (stencil * base.wall.nodeSet.count)));
  for (const [from, to] of ranges(singularities.length, batch)) {
    await withArenaAsync(async (arena) => {
      // The cones are large far from the source, where they add to the base panels' error. Refined panels need none.
      const sources = singularities
        .slice(from, to)
        .map((source) => (refined ? new Singularity(source.frame, side, source.depth) : source));
      const grading = refined ? gradingOf(domain, sources[0], resolution.order, refinement === 'duffy') : undefined;
      const mesh = grading ? new LocalMesh(arena, base.wall, grading) : unrefinedMesh(base.wall);
      const system = new LocalSystem(solver, arena, base, mesh, (0.1 * solver.tolerance) / domain.length);
      const all = sources.flatMap((source) => [source, ...(sloped ? displaced(source, stepOf(source)) : [])]);
      const loads = await loadsOf(pool, domain, all, mesh);
      const own = sources.map((_, j) => loads[stencil * j]);
      const values = refined ? [await system.solve(own[0])] : await solveUnrefined(base, side, mesh, own);
      for (const [j, source] of sources.entries()) {
        const shifts = (sloped ? source.frame.tangents : []).map((direction, k): Shift => {
          const [at, span] = [stencil * j + 2 * k + 1, 2 * stepOf(source)];
          return {
            direction,
            ahead: all[at],
            behind: all[at + 1],
            span,
            slope: loadSlope(loads[at], loads[at + 1], span),
          };
        });
        results.push(await read(new SolvedSource(domain, source, system, own[j], values[j], shifts), from + j, arena));
      }
    });
  }
  return results;
}

/** The data's remaining r·log r limits the order's gain, so the pieces at the source shrink as the order grows. */
function gradingOf(domain: Domain, singularity: Singularity, order: number, duffy: boolean): Grading {
  const sharpest = Math.max(...singularity.frame.curvature.map(Math.abs), 1 / domain.length);
  const size = Math.min(1 / sharpest, domain.length / 2) * 0.5 ** Math.max(-1, order / 2 - 5);
  const { frame, images } = singularity;
  return {
    source: frame.origin,
    images,
    imageRatio: 3.2,
    ratio: 4,
    size,
    touch: (length) => (1.5 * length) / order ** 2,
    duffy,
    opening: 6,
  };
}
