import { InputError } from '../../errors.ts';
import type { Domain } from '../../geometry/body.ts';
import { outerDomain } from '../../geometry/domain.ts';
import { addScaled, scale, type Vec3 } from '../../geometry/vector.ts';
import type { Side } from '../../geometry/side.ts';
import type { Arena } from '../../simd/heap.ts';
import type { Resolution } from '../../solver/resolutions.ts';
import type { Solver } from '../../solver/solver.ts';
import type { WallSystem } from '../../equation/system.ts';
import { fitFrame, shiftFrame } from './frame.ts';
import { type Load, loadOf, loadSlope } from './loads.ts';
import { LocalMesh } from './local-mesh.ts';
import { inner, LocalSystem } from './local-system.ts';
import type { Grading } from './pieces.ts';
import { imageDepth, Singularity } from './singularity.ts';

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

/** The singular part of a source at the wall point nearest to `point`. */
export function singularityAt(domain: Domain, side: Side, point: Vec3, frameAt = fitFrame): Singularity {
  const frame = frameAt(domain, point);
  return new Singularity(frame, side, imageDepth(domain, side, frame));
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
  private moved?: Shift[];

  private constructor(
    private readonly domain: Domain,
    readonly singularity: Singularity,
    readonly system: LocalSystem,
    readonly load: Load,
    readonly values: Float64Array,
  ) {
    this.regular = load.explicit - singularity.sign * inner(load.fluxes, values);
    // An error in H enters through H·log/4π, between the scale of its fit and that of the body.
    const { curvatureError, reach } = singularity.frame;
    this.floor = system.algebraicError + (curvatureError * (3 + Math.log(domain.length / reach))) / (4 * Math.PI);
  }

  static async solve(
    solver: Solver,
    arena: Arena,
    base: WallSystem,
    resolution: Resolution,
    singularity: Singularity,
    refinement: Refinement = 'duffy',
  ): Promise<SolvedSource> {
    const grading =
      refinement === 'none'
        ? undefined
        : gradingOf(solver.domain, singularity, resolution.order, refinement === 'duffy');
    const mesh = new LocalMesh(arena, base.wall, grading);
    const system = new LocalSystem(solver, arena, base, mesh, (0.1 * solver.tolerance) / solver.domain.length);
    const load = loadOf(solver.domain, singularity, mesh);
    return new SolvedSource(solver.domain, singularity, system, load, await system.solve(load));
  }

  /** The explicit data are differenced; that takes quadrature only, and no solve. */
  get shifts(): Shift[] {
    const { domain, singularity, system } = this;
    const { frame, sign, depth } = singularity;
    // The reach is about a tenth of the radius of curvature. A smaller step would only amplify the quadrature's error.
    const step = 0.02 * Math.min(frame.reach, depth);
    return (this.moved ??= frame.tangents.map((direction, k) => {
      const [ahead, behind] = [step, -step].map(
        (by) =>
          new Singularity(
            shiftFrame(frame, k === 0 ? by : 0, k === 1 ? by : 0),
            sign > 0 ? 'exterior' : 'interior',
            depth,
          ),
      );
      const slope = loadSlope(loadOf(domain, ahead, system.mesh), loadOf(domain, behind, system.mesh), 2 * step);
      return { direction, ahead, behind, span: 2 * step, slope };
    }));
  }

  /** The gradient of y ↦ R(y; y). By reciprocity ⟨f, v⟩ changes by 2⟨f′, v⟩, so v′ is not needed. */
  get regularGradient(): Vec3 {
    return alongShifts(
      this.shifts,
      ({ slope }) => slope.explicit - 2 * this.singularity.sign * inner(slope.fluxes, this.values),
    );
  }

  get curvatureGradient(): Vec3 {
    return scale(
      alongShifts(this.shifts, ({ ahead, behind }) => ahead.meanCurvature - behind.meanCurvature),
      1 / this.shifts[0].span,
    );
  }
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
