import { distance, type Vec3 } from '../../core/geometry/vector.ts';
import type { Skin } from './lattice.ts';

/** How fast the wanted length may grow with the distance from a place that needs a short one. */
const GRADING = 0.7;

/** The longest edge that a layout may have around each point. It varies slowly, so no edge can span a small feature. */
export class Sizing {
  private readonly anchors: { point: Vec3; length: number }[] = [];

  /** @param turn The angle through which the normal may turn along an edge. */
  constructor(
    { sites, triangles }: Skin,
    turn: number,
    private readonly longest: number,
  ) {
    const lengths = new Float64Array(sites.length).fill(longest);
    for (const triangle of triangles) {
      triangle.forEach((from, k) => {
        const [a, b] = [sites[from], sites[triangle[(k + 1) % 3]]];
        const span = distance(a.point, b.point);
        if (span > 1e-5 * longest)
          lengths[from] = Math.min(lengths[from], (turn * span) / distance(a.normal, b.normal));
      });
    }
    for (const site of [...sites.keys()].sort((a, b) => lengths[a] - lengths[b])) {
      if (lengths[site] < 0.85 * this.at(sites[site].point))
        this.anchors.push({ point: sites[site].point, length: lengths[site] });
    }
  }

  at(place: Vec3): number {
    let least = this.longest;
    for (const { point, length } of this.anchors) {
      if (length < least) least = Math.min(least, length + GRADING * distance(place, point));
    }
    return least;
  }

  shorten(point: Vec3, length: number): void {
    this.anchors.push({ point, length });
  }
}
