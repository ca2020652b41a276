import type { Side } from '../../geometry/side.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import type { Resources } from '../../resources.ts';
import type { ValueMesh } from './mesh.ts';

export interface MapRequest extends Resources {
  readonly side: Side;
  /** Relative to V^(−1/3). */
  readonly tolerance: number;
  /** A window's radius. The map is then its whole self term, which scales as 1/length; R(x; x) alone does not. */
  readonly radius?: number;
}

export interface SurfaceMap {
  readonly side: Side;
  readonly min: { readonly point: Vec3; readonly value: number };
  readonly max: { readonly point: Vec3; readonly value: number };
  /** Estimates the error of the interpolant, and so that of the extrema. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** Sources solved for. */
  readonly samples: number;
  readonly mesh: ValueMesh;
  readonly warnings: readonly string[];
}
