import type { Body } from './body.ts';
import type { Patch } from './surface.ts';
import { addScaled, distance, type Vec3 } from './vector.ts';

/** Whether v only turns about an axis of the body. */
export function isRing(body: Body, patch: Patch): boolean {
  if (body.rotationAxes.length === 0) return false;
  const axis = body.rotationAxes.length === 1 ? body.rotationAxes[0] : ([0, 0, 1] as const);
  const poles = [-1, 1].map((sign) => addScaled(body.centre, sign * body.length, axis));
  const drift = (u: number, v: number, pole: Vec3): number =>
    Math.abs(distance(patch.point(u, v), pole) - distance(patch.point(u, 0), pole));
  return [-0.7, 0.1, 0.9].every((u) =>
    [-0.9, 0.6].every((v) => poles.every((pole) => drift(u, v, pole) < 1e-11 * body.length)),
  );
}

const STEPS = 400;

/** Points about `spacing` apart on circles about the axis, on a patch for which `isRing` holds. */
export function ringPoints(patch: Patch, spacing: number): Vec3[] {
  const at = (step: number): number => (2 * step) / STEPS - 1;
  const arcs = [0];
  for (let i = 0; i < STEPS; i++) arcs.push(arcs[i] + distance(patch.point(at(i), 0), patch.point(at(i + 1), 0)));
  const rings = Math.max(1, Math.round(arcs[STEPS] / spacing));
  return Array.from({ length: rings }, (_, ring) => {
    const u = at(arcs.findIndex((arc) => arc >= ((ring + 0.5) * arcs[STEPS]) / rings));
    const width = 2 * distance(patch.point(u, 0), patch.point(u, 1));
    // Beside a pole even one point a sector would crowd its images.
    const count = width < 0.4 * spacing ? 0 : Math.ceil(width / spacing);
    return Array.from({ length: count }, (_, k) => patch.point(u, (2 * k + 1) / count - 1));
  }).flat();
}
