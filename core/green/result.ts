import type { Side } from '../geometry/side.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { Resources } from '../resources.ts';

export interface GreenRequest extends Resources {
  readonly source: Vec3;
  readonly side: Side;
  readonly targets: readonly Vec3[];
  /** Accuracy wanted in `regular` and the targets' values, each relative to max(|value|, V^(−1/3)). */
  readonly tolerance: number;
}

export interface GreenTarget {
  readonly point: Vec3;
  /** G(x; y) */
  readonly value: number;
  /** ∇ₓG */
  readonly gradient: Vec3;
  /** ∇ᵧG; tangential for a source on the wall. */
  readonly sourceGradient: Vec3;
  /** Estimates the absolute error of `value`. */
  readonly errorEstimate: number;
}

export interface GreenValues {
  readonly source: Vec3;
  /** R(y; y) */
  readonly regular: number;
  /** Gradient of y ↦ R(y; y). */
  readonly regularGradient: Vec3;
  /** Estimates the absolute error of `regular`. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  readonly targets: readonly GreenTarget[];
  /** For a source on the wall; −1 on the unit sphere. */
  readonly meanCurvature?: number;
  readonly warnings: readonly string[];
}
