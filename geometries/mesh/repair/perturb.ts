import { add, addScaled, distance, norm, pointAt, scale, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Random } from '../../../core/random.ts';
import type { Soup } from '../crossings.ts';
import { areaVector, cornersOf, type Face, type Mesh } from '../mesh.ts';
import { angleAt } from '../polygons.ts';
import { type Piercing, pointAlong, shareAtPlane } from './seams.ts';

/** The random part of a vertex's move, along each axis, as a share of the part along its normal. Small enough that sharp corners still go outwards. */
const JITTER = 0.2;
/** A new vertex goes to where the unperturbed faces cross if that is within this many moves; further off, they are all but parallel. */
const SNAP = 8;

/**
 * The vertices, from an origin nearby, each moved by about `step` along its normal and a little at random. No four
 * are then coplanar, and faces that only touched now overlap, so their shells are joined.
 * @param swell How many steps a face's corners go.
 */
export function perturbed(
  { vertices, faces }: Mesh,
  step: number,
  swell: (face: Face) => number,
  random: Random,
): number[] {
  const normals = new Map<number, { sum: Vec3; steps: number }>();
  for (const face of faces) {
    const points = cornersOf(vertices, face);
    const normal = unit(areaVector(points));
    face.corners.forEach((corner, k) => {
      normals.set(corner, {
        sum: addScaled(normals.get(corner)?.sum ?? [0, 0, 0], angleAt(points, k), normal),
        steps: swell(face),
      });
    });
  }
  const origin = pointAt(vertices, faces[0].corners[0]);
  const moved = Array.from(vertices, (value, k) => value - origin[k % 3]);
  const noise = (): number => JITTER * (2 * random() - 1);
  for (const [vertex, { sum, steps }] of normals) {
    const move = add(scale(sum, steps / norm(sum) || 0), [noise(), noise(), noise()]);
    for (let c = 0; c < 3; c++) moved[3 * vertex + c] += step * (Number.isFinite(move[c]) ? move[c] : noise());
  }
  return moved;
}

/** Appends the new vertices of a perturbed cut to the unperturbed ones. */
export function restore(
  soup: Soup & { readonly vertices: number[] },
  piercings: readonly Piercing[],
  step: number,
): void {
  const { vertices } = soup;
  for (const { a, b, t, triangle } of piercings) {
    const exact = Math.min(1, Math.max(0, shareAtPlane(soup, a, b, triangle)));
    const isNear = Math.abs(exact - t) * distance(pointAt(vertices, a), pointAt(vertices, b)) <= SNAP * step;
    vertices.push(...pointAlong(vertices, a, b, isNear ? exact : t));
  }
}
