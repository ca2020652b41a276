import type { Body } from '../geometry/body.ts';
import { type Motion, move } from '../geometry/symmetry.ts';
import { addScaled, distance, dot, unit, type Vec3 } from '../geometry/vector.ts';
import type { NodeSet } from '../quadrature/node-set.ts';
import { type Neck, scaleAt } from './necks.ts';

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
  offer(point: Vec3, normal: Vec3, scale: number): boolean {
    const spacing = scale * this.spacing;
    for (let k = 0; k < 8; k++) {
      // Cells are two spacings wide, so the eight nearest hold every rival.
      const rivals = this.cells.get(this.cellOf(point, (k & 1) - 0.5, ((k >> 1) & 1) - 0.5, (k >> 2) - 0.5));
      if (
        rivals?.some((rival) => distance(rival.point, point) < (dot(rival.normal, normal) > -0.5 ? 1 : 1e-3) * spacing)
      )
        return false;
    }
    const own = spacing * Math.min(0.5, 4 / this.motions.length);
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
  /** Its height as a share of the one asked for. */
  readonly share: number;
}

/** A charge needs room beyond it: crowded in a hollow's focus, or in the middle of a gap, charges could represent little. */
export const CHARGES = { room: 1.6, least: 0.003 };
/** A sample may lie mid-way through a thin part, but is no use much nearer to the wall. */
export const SAMPLES = { room: 1, least: 0.5 };

/**
 * Points about `spacing` apart on the surface at signed distance `offset` from the wall, for one fundamental piece.
 * Each comes closer until the normal is clear for `room` times its height, or is left out below the share `least`.
 * Both lengths shrink in the `necks`.
 */
export function offsetPoints(
  body: Body,
  nodes: NodeSet,
  motions: readonly Motion[],
  spacing: number,
  offset: number,
  { room, least }: typeof CHARGES,
  necks: readonly Neck[] = [],
): OffsetPoint[] {
  const points = [];
  const [feet, chosen] = [new SpacedSet(spacing, motions), new SpacedSet(0.3 * spacing, motions)];
  for (let i = 0; i < nodes.count; i++) {
    const [foot, normal] = [nodes.point(i), unit(nodes.areaVector(i))];
    const scale = scaleAt(necks, foot);
    if (!feet.offer(foot, normal, scale)) continue;
    for (let share = 1; share >= least; share *= 0.75) {
      const height = share * scale * offset;
      const isDeeper = body.contains(addScaled(foot, room * height, normal), -0.75 * room * height);
      if (height > 0 ? isDeeper : !isDeeper) continue;
      const point = addScaled(foot, height, normal);
      if (chosen.offer(point, normal, scale)) points.push({ foot, point, share });
      break;
    }
  }
  return points;
}
