import type { Patch } from '../../core/geometry/surface.ts';
import { addScaled, cross, distance, dot, norm, subtract, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { cornerWeights } from '../mesh/elements.ts';
import { meanOf, wallError } from '../mesh/mesh.ts';
import type { Field, Site } from './field.ts';

/** The lines of a sound projection meet the wall within about 45° of its normal. */
const LEAST_COSINE = 0.7;
const CHECKED_STEPS = 8;

/**
 * A triangle or quadrilateral of sites, carried onto the wall along its interpolated normals. The map is as smooth as
 * the level, and on each side it depends only on that side's two sites, so neighbours meet exactly.
 */
export class ProjectedPatch implements Patch {
  readonly collapsed: boolean;
  readonly centre: Vec3;
  readonly diameter: number;

  constructor(
    private readonly field: Field,
    private readonly corners: readonly Site[],
    readonly obstacle: boolean,
  ) {
    this.collapsed = corners.length === 3;
    this.centre = meanOf(corners.map(({ point }) => point));
    this.diameter = Math.max(...corners.flatMap((a) => corners.map((b) => distance(a.point, b.point))));
  }

  point(u: number, v: number): Vec3 {
    const { point } = this.projection(u, v);
    if (point) return point;
    throw wallError(
      this.field.name,
      'has a feature too fine for its grid',
      this.centre,
      'Raise "resolution", or give the body as a mesh.',
    );
  }

  /** Whether the projection is one-to-one and meets the wall squarely, at a grid of points. */
  isSound(): boolean {
    const steps = Array.from({ length: CHECKED_STEPS + 1 }, (_, k) => (2 * k) / CHECKED_STEPS - 1);
    const grid = steps.map((u) => steps.map((v) => this.projection(u, v)));
    return grid.every((row, i) =>
      row.every(({ point, direction }, j) => {
        if (!point) return false;
        const { normal } = this.field.site(point);
        if (!(dot(normal, direction) > LEAST_COSINE)) return false;
        if (i === 0 || j === 0) return true;
        const area = cross(subtract(point, grid[i - 1][j].point!), subtract(point, grid[i][j - 1].point!));
        return dot(area, normal) > LEAST_COSINE * norm(area);
      }),
    );
  }

  private projection(u: number, v: number): { point?: Vec3; direction: Vec3 } {
    const { corners } = this;
    const weights = cornerWeights(corners.length, u, v);
    let [flat, sum, slope]: [Vec3, Vec3, number] = [corners[0].point, [0, 0, 0], 0];
    corners.forEach((corner, k) => {
      flat = addScaled(flat, weights[k], subtract(corner.point, corners[0].point));
      sum = addScaled(sum, weights[k], corner.normal);
      slope += weights[k] * corner.slope;
    });
    // Half way to the corners' tangent planes is the wall to second order, so the search starts on the right sheet.
    const start = corners.reduce(
      (lifted, { point, normal }, k) =>
        addScaled(lifted, 0.5 * weights[k] * dot(subtract(point, flat), normal), normal),
      flat,
    );
    const direction = unit(sum);
    return { point: this.field.project(start, direction, slope, this.diameter / 3), direction };
  }
}
