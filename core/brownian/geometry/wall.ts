import { visitNear } from '../../geometry/box-tree.ts';
import { cross, norm, pointAt, subtract, type Vec3 } from '../../geometry/vector.ts';
import { STRIDE, type Facets } from './facets.ts';

/** Rays meet a facet this far beyond its sides and behind their start, so that rounding opens no gap. */
const SLACK = 1e-10;

/** Distances to the facets, and their crossings with rays. */
export class Wall {
  /** The nearest point that `distance` found last, and its facet. */
  readonly foot = new Float64Array(3);
  facet = 0;
  /** The facet that `cast` found last. */
  struck = 0;
  private readonly candidate = new Float64Array(3);

  constructor(private readonly facets: Facets) {}

  /** To the nearest facet that `counts`, or `limit` if that is less. */
  distance(x: number, y: number, z: number, limit = Infinity, counts?: (facet: number) => boolean): number {
    const { data, tree } = this.facets;
    let least = limit;
    visitNear(tree, x, y, z, least, (facet) => {
      const at = STRIDE * facet;
      if (counts && !counts(facet)) return least;
      const found = this.distanceToFacet(at, x, y, z, least);
      if (found >= least) return least;
      this.facet = facet;
      for (let c = 0; c < 3; c++) this.foot[c] = data[at + c] + this.candidate[c];
      return (least = found);
    });
    return least;
  }

  /**
   * The distance from `centre` to the nearest facet that turns its outer side to one of the `eyes`, at an angle whose
   * sine is above `sine`; and the largest such sine that was met on the way.
   */
  hidden(centre: Vec3, eyes: Float64Array, sine: number): { radius: number; steepest: number } {
    const { data, tree } = this.facets;
    const [x, y, z] = centre;
    let [radius, steepest] = [Infinity, 0];
    visitNear(tree, x, y, z, radius, (facet) => {
      const at = STRIDE * facet;
      for (let k = 0; k < eyes.length; k += 3) {
        const px = eyes[k] - data[at], py = eyes[k + 1] - data[at + 1], pz = eyes[k + 2] - data[at + 2]; // prettier-ignore
        const height = px * data[at + 9] + py * data[at + 10] + pz * data[at + 11];
        if (height <= SLACK) continue;
        const found = this.distanceToFacet(at, x, y, z, radius);
        if (found >= radius) break;
        const angle = height / this.distanceToFacet(at, eyes[k], eyes[k + 1], eyes[k + 2], Infinity);
        steepest = Math.max(steepest, angle);
        if (angle > sine) return (radius = found);
      }
      return radius;
    });
    return { radius, steepest };
  }

  normal(facet: number): Vec3 {
    return pointAt(this.facets.data, 4 * facet + 3);
  }

  middle(facet: number): Vec3 {
    const { data } = this.facets;
    const along = (at: number): number => data[at] + (data[at + 3] + data[at + 6]) / 3;
    return [along(STRIDE * facet), along(STRIDE * facet + 1), along(STRIDE * facet + 2)];
  }

  /** The cosine of the angle between two facets' normals. */
  alignment(facet: number, other: number): number {
    const { data } = this.facets;
    const a = STRIDE * facet + 9, b = STRIDE * other + 9; // prettier-ignore
    return data[a] * data[b] + data[a + 1] * data[b + 1] + data[a + 2] * data[b + 2];
  }

  shortestSide(facet: number): number {
    const [first, second] = [1, 2].map((k) => pointAt(this.facets.data, 4 * facet + k));
    return Math.min(norm(first), norm(second), norm(subtract(first, second)));
  }

  /** The side of a square with twice the facet's area. */
  size(facet: number): number {
    return Math.sqrt(norm(cross(pointAt(this.facets.data, 4 * facet + 1), pointAt(this.facets.data, 4 * facet + 2))));
  }

  /** The facets that cross a cube, and a few that only come close. */
  crossing(centre: Vec3, half: number): number[] {
    const { data, tree } = this.facets;
    const found: number[] = [];
    const extent = half + 1e-9;
    const radius = Math.sqrt(3) * extent;
    visitNear(tree, ...centre, radius, (facet) => {
      let [height, thickness] = [0, 0];
      for (let c = 0, at = STRIDE * facet; c < 3; c++, at++) {
        const corner = data[at] - centre[c];
        if (corner + Math.min(0, data[at + 3], data[at + 6]) > extent) return radius;
        if (corner + Math.max(0, data[at + 3], data[at + 6]) < -extent) return radius;
        height += corner * data[at + 9];
        thickness += extent * Math.abs(data[at + 9]);
      }
      if (Math.abs(height) <= thickness) found.push(facet);
      return radius;
    });
    return found;
  }

  /**
   * The least t in [start, limit) at which `ray` (a point, then a unit direction) crosses one of the facets
   * list[from..to), or else `limit`. `side` is 1 for crossings out of the body and −1 for those into it.
   */
  cast(
    ray: Float64Array,
    side: number,
    start: number,
    limit: number,
    list: Int32Array,
    from: number,
    to: number,
  ): number {
    const { data } = this.facets;
    const x = ray[0], y = ray[1], z = ray[2], u = ray[3], v = ray[4], w = ray[5]; // prettier-ignore
    for (let i = from; i < to; i++) {
      const at = STRIDE * list[i];
      const rate = side * (u * data[at + 9] + v * data[at + 10] + w * data[at + 11]);
      const px = x - data[at], py = y - data[at + 1], pz = z - data[at + 2]; // prettier-ignore
      const depth = -side * (px * data[at + 9] + py * data[at + 10] + pz * data[at + 11]);
      if (depth >= limit * rate || depth < start * rate - SLACK || rate <= 0) continue;
      const t = Math.max(start, depth / rate);
      if (!this.covers(at, px + t * u, py + t * v, pz + t * w)) continue;
      limit = t;
      this.struck = list[i];
    }
    return limit;
  }

  /** The sine of the angle at which the ray's direction leaves the body through a facet. */
  incidence(ray: Float64Array, facet: number): number {
    const { data } = this.facets;
    const at = STRIDE * facet + 9;
    return ray[3] * data[at] + ray[4] * data[at + 1] + ray[5] * data[at + 2];
  }

  /** Whether a point, measured from the facet's corner, projects into the facet. */
  private covers(at: number, x: number, y: number, z: number): boolean {
    const { data } = this.facets;
    const ax = data[at + 3], ay = data[at + 4], az = data[at + 5]; // prettier-ignore
    const bx = data[at + 6], by = data[at + 7], bz = data[at + 8]; // prettier-ignore
    const nx = data[at + 9], ny = data[at + 10], nz = data[at + 11]; // prettier-ignore
    // Twice the areas that the point makes with each edge, and twice the whole.
    const cx = ny * az - nz * ay, cy = nz * ax - nx * az, cz = nx * ay - ny * ax; // prettier-ignore
    const first = cx * x + cy * y + cz * z;
    const second = (by * nz - bz * ny) * x + (bz * nx - bx * nz) * y + (bx * ny - by * nx) * z;
    const whole = cx * bx + cy * by + cz * bz;
    const slack = SLACK * whole;
    return first >= -slack && second >= -slack && first + second <= whole + slack;
  }

  /** If the distance is below `limit`, the nearest point is left in `candidate`, measured from the facet's corner. */
  private distanceToFacet(at: number, x: number, y: number, z: number, limit: number): number {
    const { data } = this.facets;
    const { candidate } = this;
    x -= data[at];
    y -= data[at + 1];
    z -= data[at + 2];
    const height = x * data[at + 9] + y * data[at + 10] + z * data[at + 11];
    if (Math.abs(height) >= limit) return limit;
    if (this.covers(at, x, y, z)) {
      candidate[0] = x - height * data[at + 9];
      candidate[1] = y - height * data[at + 10];
      candidate[2] = z - height * data[at + 11];
      return Math.abs(height);
    }
    let least = Infinity;
    for (let side = 0; side < 3; side++) {
      // The third side starts at the end of the first edge.
      const shift = side >> 1, end = at + (side === 0 ? 3 : 6); // prettier-ignore
      const sx = shift * data[at + 3], sy = shift * data[at + 4], sz = shift * data[at + 5]; // prettier-ignore
      const ex = data[end] - sx, ey = data[end + 1] - sy, ez = data[end + 2] - sz; // prettier-ignore
      const along = ((x - sx) * ex + (y - sy) * ey + (z - sz) * ez) / (ex * ex + ey * ey + ez * ez);
      const t = Math.min(1, Math.max(0, along));
      const square = (sx + t * ex - x) ** 2 + (sy + t * ey - y) ** 2 + (sz + t * ez - z) ** 2;
      if (square >= least) continue;
      least = square;
      candidate[0] = sx + t * ex;
      candidate[1] = sy + t * ey;
      candidate[2] = sz + t * ez;
    }
    return Math.sqrt(least);
  }
}
