import type { Surface } from '../../core/geometry/surface.ts';
import { type Profile, revolve } from './chart.ts';

/** The biconcave disc, with the paper's shape parameters. */
const [ALPHA, B, C, D] = [1.38581994, 0.207, 2.003, 1.123];

export function bloodcell(): Omit<Surface, 'name'> {
  const profile: Profile = (theta) => {
    const sin = Math.sin(theta);
    return [ALPHA * sin, (ALPHA / 2) * (B + C * sin ** 2 - D * sin ** 4) * Math.cos(theta)];
  };
  return { ...revolve(profile, 'sphere', true), smooth: true, genus: 0 };
}
