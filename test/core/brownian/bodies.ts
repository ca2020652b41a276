import { createDomain } from '../../../core/geometry/domain.ts';
import type { Patch } from '../../../core/geometry/surface.ts';
import { add } from '../../../core/geometry/vector.ts';
import { boxSurface } from '../../../geometries/mesh/box.ts';
import { namedSurface } from '../../../geometries/shapes/index.ts';

export const named = (name: string, ...numbers: number[]) => createDomain(namedSurface(name, numbers));

/** The unit ball with a concentric obstacle. */
export function shell(inner: number) {
  const outer = namedSurface('ellipsoid', [1, 1, 1]);
  const obstacle = namedSurface('ellipsoid', [inner, inner, inner]).patches.map((patch): Patch => ({
    ...patch,
    obstacle: true,
    point: (u, v) => patch.point(u, -v),
  }));
  return createDomain({ ...outer, name: 'shell', patches: [...outer.patches, ...obstacle] });
}

/** The unit cube with a cubic obstacle in its middle, whose edges point into the body. */
export function hollowCube(side: number) {
  const outer = boxSurface([1, 1, 1]);
  const shift = (1 - side) / 2;
  const obstacle = boxSurface([side, side, side]).patches.map((patch): Patch => ({
    ...patch,
    obstacle: true,
    point: (u, v) => add(patch.point(u, -v), [shift, shift, shift]),
  }));
  return createDomain({ ...outer, name: 'hollow cube', patches: [...outer.patches, ...obstacle] });
}

export const box = (...sides: number[]) => createDomain(boxSurface(sides));
