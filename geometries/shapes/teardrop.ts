import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { revolve } from './chart.ts';

/** Below this curvature the family has no south pole. */
const LEAST_CURVATURE = 2 * Math.SQRT2 - 4;

/**
 * The paper's F(P, θ) times ρ/(1 + cos θ). F itself vanishes for every P at the south pole, where its root would be
 * lost in rounding. Positive inside the body.
 */
function level(curvature: number, radius: number, theta: number): number {
  const rho = Math.sqrt((radius - 1) ** 2 + 4 * radius * Math.sin(theta / 2) ** 2);
  const e = (2 * radius) / (radius + 1 + rho);
  return rho * (1 + curvature * (1 - e)) + 2 * (e - radius);
}

/** The body with mean curvature H at (0, 0, 1) whose exterior Green's function for that point has a closed form. */
export function teardrop([curvature]: readonly number[] = []): Omit<Surface, 'name'> {
  if (!(curvature > LEAST_CURVATURE)) {
    throw new InputError(
      `A teardrop's curvature must be greater than ${LEAST_CURVATURE.toFixed(5)}, as in teardrop:-0.6.`,
    );
  }
  const south = (curvature + 2 + Math.sqrt(curvature ** 2 + 8 * curvature + 8)) / 2;
  const profile = (theta: number): [number, number] => {
    let [inside, outside] = [Math.min(1, south), Math.max(1, south)];
    for (let step = 0; step < 60; step++) {
      const middle = (inside + outside) / 2;
      if (level(curvature, middle, theta) > 0) inside = middle;
      else outside = middle;
    }
    return [inside * Math.sin(theta), inside * Math.cos(theta)];
  };
  return { ...revolve(profile, 'sphere', false), smooth: true, genus: 0 };
}
