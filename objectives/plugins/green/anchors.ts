// A user's function cannot wait for the solver. So it is run once to learn which points it asks about, R is solved for
// between those anchors, and it is run again. The probes of its differences are served by R's tangent planes, which
// cost no further solve and leave central differences exact to second order.
import { cachedByPoint } from '../../../core/geometry/point-cache.ts';
import { distance, flatten, type Vec3 } from '../../../core/geometry/vector.ts';
import type { WallValues } from '../../../core/green/bulk/wall-values.ts';
import type { RegularKernel } from '../../../core/green/regular-part.ts';
import { MAX_SITES } from '../../radii.ts';
import { Misuse } from './calls.ts';

export class Anchors {
  readonly points: Vec3[] = [];
  private solved = 0;
  private matrix: Float64Array = new Float64Array(0);
  private slopes: Float64Array = new Float64Array(0);
  private readonly nearby = cachedByPoint(8 * MAX_SITES, (point) => this.anchorWithin(this.reach, point));
  private readonly same = cachedByPoint(8 * MAX_SITES, (point) => this.anchorWithin(0, point));

  /**
   * @param standIn Answers for points that are not solved for yet.
   * @param reach How far from its anchor a point may be, unless its gradient is read.
   */
  constructor(
    private readonly standIn: RegularKernel,
    private readonly reach: number,
  ) {}

  /** Every answer since the last `solve` was the solver's. */
  get complete(): boolean {
    return this.solved === this.points.length;
  }

  readonly kernel: RegularKernel = (x, y, sloped) => {
    const anchorOf = sloped ? this.same : this.nearby;
    const [j, k, { solved, matrix, slopes, points }] = [anchorOf(x), anchorOf(y), this];
    if (j >= solved || k >= solved) return this.standIn(x, y, sloped);
    const slope = (a: number, b: number, c: number): number => slopes[(3 * a + c) * solved + b];
    let value = (matrix[j * solved + k] + matrix[k * solved + j]) / 2;
    for (let c = 0; c < 3; c++)
      value += slope(j, k, c) * (x[c] - points[j][c]) + slope(k, j, c) * (y[c] - points[k][c]);
    return { value, gradient: [slope(j, k, 0), slope(j, k, 1), slope(j, k, 2)] };
  };

  async solve(values: WallValues): Promise<void> {
    const { matrix, slopes } = await values.pairs(flatten(this.points));
    [this.solved, this.matrix, this.slopes] = [this.points.length, matrix, slopes()];
  }

  private anchorWithin(reach: number, point: Vec3): number {
    const known = this.points.findIndex((anchor) => distance(anchor, point) <= reach);
    if (known >= 0) return known;
    if (this.points.length < MAX_SITES) return this.points.push(point) - 1;
    throw new Misuse(`asked the solver about more than ${MAX_SITES} different points`);
  }
}
