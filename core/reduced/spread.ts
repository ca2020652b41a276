import type { Body } from '../geometry/body.ts';
import { type Motion, move } from '../geometry/symmetry.ts';
import { addScaled, distance, unit, type Vec3 } from '../geometry/vector.ts';
import type { Cloud } from '../quadrature/cloud.ts';

/** A growing set of points with all their images, which tells whether a new one keeps its distance. */
class SpacedSet {
  private readonly cells = new Map<number, Vec3[]>();

  constructor(
    private readonly spacing: number,
    private readonly motions: readonly Motion[],
  ) {}

  /** Far from the points so far, and not almost on a mirror or the axis, where its images would coincide. */
  admits(point: Vec3): boolean {
    for (let k = 0; k < 8; k++) {
      // Cells are two spacings wide, so the eight nearest hold every rival.
      const rivals = this.cells.get(this.cellOf(point, (k & 1) - 0.5, ((k >> 1) & 1) - 0.5, (k >> 2) - 0.5));
      if (rivals?.some((rival) => distance(rival, point) < this.spacing)) return false;
    }
    const own = this.spacing * Math.min(0.5, 4 / this.motions.length);
    return this.motions.every((motion, g) => g === 0 || distance(move(motion, point), point) > own);
  }

  add(point: Vec3): void {
    for (const motion of this.motions) {
      const image = move(motion, point);
      const key = this.cellOf(image, 0, 0, 0);
      this.cells.set(key, [...(this.cells.get(key) ?? []), image]);
    }
  }

  private cellOf(point: Vec3, dx: number, dy: number, dz: number): number {
    const index = (value: number, shift: number): number => Math.floor(value / (2 * this.spacing) + shift) & 1023;
    return (index(point[0], dx) << 20) | (index(point[1], dy) << 10) | index(point[2], dz);
  }
}

/**
 * Points about `spacing` apart on the surface at signed distance `offset` from the wall, for one fundamental piece.
 * Where the body or a gap in it is too thin for that, they come up to `retreats` halvings closer.
 */
export function offsetPoints(
  body: Body,
  nodes: Cloud,
  motions: readonly Motion[],
  spacing: number,
  offset: number,
  retreats: number,
): { foot: Vec3; point: Vec3 }[] {
  const pairs = [];
  const [feet, chosen] = [new SpacedSet(spacing, motions), new SpacedSet(0.4 * spacing, motions)];
  for (let i = 0; i < nodes.count; i++) {
    const foot = nodes.point(i);
    if (!feet.admits(foot)) continue;
    feet.add(foot);
    for (let retreat = 0, height = offset; retreat <= retreats; retreat++, height /= 2) {
      const point = addScaled(foot, height, unit(nodes.areaVector(i)));
      if (!(body.signedDistance(point) / height > 0.7)) continue;
      if (!chosen.admits(point)) break;
      chosen.add(point);
      pairs.push({ foot, point });
      break;
    }
  }
  return pairs;
}
