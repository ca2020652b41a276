import type { Patch } from './surface.ts';
import { distance, type Vec3 } from './vector.ts';

/** A patch's place and size, from a 3 × 3 grid on it. */
export interface Extent {
  readonly samples: readonly Vec3[];
  readonly centre: Vec3;
  readonly radius: number;
  /** The longest line along u, and along v. */
  readonly lengths: readonly [number, number];
  readonly size: number;
}

export function extentOf(patch: Patch): Extent {
  const samples: Vec3[] = [];
  for (let u = -1; u <= 1; u++) for (let v = -1; v <= 1; v++) samples.push(patch.point(u, v));
  const line = (first: number, step: number): number =>
    distance(samples[first], samples[first + step]) + distance(samples[first + step], samples[first + 2 * step]);
  const lengths = [Math.max(line(0, 3), line(1, 3), line(2, 3)), Math.max(line(0, 1), line(3, 1), line(6, 1))] as const;
  const radius = samples.reduce((most, point) => Math.max(most, distance(point, samples[4])), 0);
  return { samples, centre: samples[4], radius, lengths, size: Math.max(...lengths) };
}

/** About the distance from a point to the patch, and no more: no place on it is far from a sample. */
export function gapTo({ samples, lengths }: Extent, point: Vec3): number {
  const nearest = samples.reduce((least, sample) => Math.min(least, distance(sample, point)), Infinity);
  return Math.sqrt(Math.max(0, nearest ** 2 - (lengths[0] ** 2 + lengths[1] ** 2) / 16));
}

export const longerAxis = ({ lengths }: Extent): 0 | 1 => (lengths[0] >= lengths[1] ? 0 : 1);
