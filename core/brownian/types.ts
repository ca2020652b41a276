import type { Vec3 } from '../geometry/vector.ts';

export interface SimulationRequest {
  /** `capture`: absorbing balls inside the body. `escape`: absorbing discs on its wall. */
  readonly objective: 'capture' | 'escape';
  /** The centres. For `escape` each is moved to the nearest point of the wall. */
  readonly points: readonly Vec3[];
  /** One radius for all sites, or one each. */
  readonly radii: readonly number[];
  /** Default 1. */
  readonly diffusivity?: number;
  readonly seed: number;
  /** Standard error wanted, relative to the mean time. Default 0.005. */
  readonly relativeError?: number;
  /** Run exactly this many paths instead. */
  readonly paths?: number;
  /** Threads; they never change the result. Default: every core. */
  readonly workers?: number;
  /** Aborting rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Told of the estimate so far, and of the share of the work that it stands for. */
  readonly onProgress?: (estimate: Simulation, fraction: number) => void;
}

export interface Simulation {
  /** Mean time to absorption from a uniform start in the body, outside the traps. */
  readonly meanTime: number;
  readonly standardError: number;
  /** The fraction of paths that ended at each site. */
  readonly shares: readonly number[];
  readonly shareErrors: readonly number[];
  readonly paths: number;
  /** Jumps made by all paths together. */
  readonly steps: number;
}
