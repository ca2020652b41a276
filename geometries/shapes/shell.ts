import { InputError } from '../../core/errors.ts';
import type { Patch, Surface } from '../../core/geometry/surface.ts';
import { scale } from '../../core/geometry/vector.ts';
import { ellipsoid } from './ellipsoid.ts';

/** inner < r < outer. The inner sphere is an obstacle, and its patches lie straight below the outer ones. */
export function shell([inner, outer = 1]: readonly number[] = []): Omit<Surface, 'name'> {
  if (!(inner > 0 && inner < outer)) {
    throw new InputError(
      `A shell needs 0 < b < R, not b = ${inner} and R = ${outer}. Write the inner radius first, as in shell:0.5 or shell:2,3.`,
    );
  }
  const ball = ellipsoid([outer, outer, outer]);
  const core = ball.patches.map((patch): Patch => ({
    ...patch,
    obstacle: true,
    point: (u, v) => scale(patch.point(u, -v), inner / outer),
  }));
  return { ...ball, patches: [...ball.patches, ...core] };
}
