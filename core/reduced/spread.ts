import type { Body } from '../geometry/body.ts';
import { type Motion, move } from '../geometry/symmetry.ts';
import { addScaled, distance, dot, unit, type Vec3 } from '../geometry/vector.ts';
import type { Cloud } from '../quadrature/cloud.ts';

/** A growing set of points with all their images, which tells whether a new one keeps its distance. */
class SpacedSet {
  private readonly cells = new Map<number, { point: Vec3; normal: Vec3 }[]>();

  constructor(
    private readonly spacing: number,
    private readonly motions: readonly Motion[],
  ) {}

  /**
   * Adds a point if it is far from those so far, and not almost on a mirror or the axis, where its images would
   * coincide. Points on walls that face each other are no rivals, since each side of a gap needs its own.
   */
  offer(point: Vec3, normal: Vec3): boolean {
    for (let k = 0; k < 8; k++) {
      // Cells are two spacings wide, so the eight nearest hold every rival.
      const rivals = this.cells.get(this.cellOf(point, (k & 1) - 0.5, ((k >> 1) & 1) - 0.5, (k >> 2) - 0.5));
      if (
        rivals?.some(
          (rival) => distance(rival.point, point) < (dot(rival.normal, normal) > -0.5 ? 1 : 1e-3) * this.spacing,
        )
      )
        return false;
    }
    const own = this.spacing * Math.min(0.5, 4 / this.motions.length);
    const images = this.motions.map((motion) => ({ point: move(motion, point), normal: move(motion, normal) }));
    if (
      images.some(
        (image, g) => g > 0 && distance(image.point, point) <= (dot(image.normal, normal) > -0.5 ? 1 : 1e-3) * own,
      )
    )
      return false;
    for (const image of images) {
      const key = this.cellOf(image.point, 0, 0, 0);
      this.cells.set(key, [...(this.cells.get(key) ?? []), image]);
    }
    return true;
  }

  private cellOf(point: Vec3, dx: number, dy: number, dz: number): number {
    const index = (value: number, shift: number): number => Math.floor(value / (2 * this.spacing) + shift) & 1023;
    return (index(point[0], dx) << 20) | (index(point[1], dy) << 10) | index(point[2], dz);
  }
}

export interface OffsetPoint {
  readonly foot: Vec3;
  readonly point: Vec3;
  /** How often its height was halved. */
  readonly retreats: number;
}

/**
 * Points about `spacing` apart on the surface at signed distance `offset` from the wall, for one fundamental piece.
 * Where the body or a gap in it is too thin for that, they come up to `most` halvings closer, or else are left out.
 */
export function offsetPoints(
  body: Body,
  nodes: Cloud,
  motions: readonly Motion[],
  spacing: number,
  offset: number,
  most: number,
): OffsetPoint[] {
  const points = [];
  const [feet, chosen] = [new SpacedSet(spacing, motions), new SpacedSet(0.4 * spacing, motions)];
  for (let i = 0; i < nodes.count; i++) {
    const [foot, normal] = [nodes.point(i), unit(nodes.areaVector(i))];
    if (!feet.offer(foot, normal)) continue;
    for (let retreats = 0, height = offset; retreats <= most; retreats++, height /= 2) {
      if (!(body.signedDistance(addScaled(foot, height, normal)) / height > 0.7)) continue;
      // In a narrow gap the two sides' points keep to their own sides, as two sheets that can carry a jump.
      const point = addScaled(foot, retreats >= 2 ? height / 2 : height, normal);
      if (chosen.offer(point, normal)) points.push({ foot, point, retreats });
      break;
    }
  }
  return points;
}
