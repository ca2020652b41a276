import { MAX_WINDOWS } from '../../objectives/radii.ts';

/** Beyond these a command is refused at once. An objective may allow fewer traps in a given body. */
export const LIMITS = {
  traps: MAX_WINDOWS,
  /** Values of N, or of a parameter, in one study. */
  sweep: 1000,
  /** Sites whose transitions are located, for which every mode of the Hessian is needed. */
  varied: 200,
  starts: 10_000_000,
  seeds: 10_000,
  workers: 256,
  shards: 1000,
} as const;

export const DEFAULT_SEED = 1;
export const DEFAULT_SEEDS = 20;
