import { createDomain } from '../../../core/geometry/domain.ts';
import type { Patch } from '../../../core/geometry/surface.ts';
import { add, flatten } from '../../../core/geometry/vector.ts';
import { absorptionSolver } from '../../../core/absorption/index.ts';
import { parsePart } from '../../../core/geometry/part.ts';
import { ABSORBERS } from '../../../objectives/finite-size/sites.ts';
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

/** A problem as the paths and the solver both take it. `reactivity` has one value for each site and then the part's. */
export function problemOf(
  domain,
  { objective = 'capture', points = [], radius = 0, reactivity = [], absorb, from, diffusivity = 1 },
) {
  const part = absorb && {
    part: parsePart(absorb, domain, 'absorb'),
    reactivity: reactivity[points.length] ?? Infinity,
  };
  const [radii, reactivities] = [
    points.map((_, j) => radius[j] ?? radius),
    points.map((_, j) => reactivity[j] ?? Infinity),
  ];
  return { ...ABSORBERS[objective], points, radii, reactivities, absorb: part, from, diffusivity };
}

/** The full solver's value and shares for the same start. */
export async function solved(domain, problem, tolerance) {
  const solver = await absorptionSolver(domain, { ...problem, tolerance, workers: 1 });
  const targets = problem.from ? [problem.from] : [];
  const solution = await solver.solve(flatten(problem.points), { targets }).finally(() => solver.close());
  return solution.targets[0] ?? solution;
}
