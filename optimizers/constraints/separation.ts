import { AXES, norm, pointAt, scale, subtract, tangents, type Vec3 } from '../../core/geometry/vector.ts';
import { KEY_BASE, type Constraint, type ConstraintFamily } from './constraint.ts';

/** An irrational direction, along which no symmetric placement lines its sites up. */
const SWEEP: Vec3 = [0.8, 0.36 * Math.SQRT2, Math.sqrt(1 - 0.64 - 2 * 0.36 ** 2)];

/** Every free site keeps its distance from every other site. */
export class Separation implements ConstraintFamily {
  private readonly widest: number;
  /** All sites, the fixed ones first; their heights along `SWEEP`; and their indices by height. */
  private readonly all: Float64Array;
  private readonly heights: Float64Array;
  private readonly order: Int32Array;

  /** @param radii Of all sites, the fixed ones first. */
  constructor(
    private readonly fixed: readonly Vec3[],
    private readonly radii: readonly number[],
    private readonly minDistance: number,
  ) {
    this.widest = Math.max(minDistance, 2 * Math.max(...radii));
    this.all = new Float64Array(3 * radii.length);
    this.all.set(fixed.flat());
    this.heights = new Float64Array(radii.length);
    this.order = Int32Array.from(radii.keys());
  }

  /** Sweeps through the sites by height. Between calls they move little, so the sort takes linear time. */
  collect(x: Float64Array, reach: number, out: Constraint[]): void {
    const { all, heights, order } = this;
    const [span, first, found] = [this.widest + reach, this.fixed.length, [] as Constraint[]];
    all.set(x, 3 * first);
    for (let j = 0; j < order.length; j++) {
      heights[j] = SWEEP[0] * all[3 * j] + SWEEP[1] * all[3 * j + 1] + SWEEP[2] * all[3 * j + 2];
    }
    for (let a = 1, b; a < order.length; a++) {
      const j = order[a];
      for (b = a; b > 0 && heights[order[b - 1]] > heights[j]; b--) order[b] = order[b - 1];
      order[b] = j;
    }
    for (let a = 0; a < order.length; a++) {
      const i = order[a];
      for (let b = a + 1; b < order.length && heights[order[b]] - heights[i] < span; b++) {
        const j = order[b];
        const squared =
          (all[3 * i] - all[3 * j]) ** 2 +
          (all[3 * i + 1] - all[3 * j + 1]) ** 2 +
          (all[3 * i + 2] - all[3 * j + 2]) ** 2;
        if (squared >= span * span || Math.max(i, j) < first) continue;
        const constraint = this.between(x, Math.max(i, j), Math.min(i, j));
        if (constraint.gap < reach) found.push(constraint);
      }
    }
    const rank = ({ other, fixed }: Constraint): number => fixed ?? first + (other as number);
    for (const constraint of found.sort((a, b) => a.site - b.site || rank(a) - rank(b))) out.push(constraint);
  }

  /** For j > k, counted among all sites. */
  private between(x: Float64Array, j: number, k: number): Constraint {
    const first = this.fixed.length;
    const offset = subtract(pointAt(x, j - first), k < first ? this.fixed[k] : pointAt(x, k - first));
    const [apart, touching] = [norm(offset), this.radii[j] + this.radii[k]];
    const normal = apart > 0 ? scale(offset, 1 / apart) : AXES[(j + k) % 3];
    return {
      kind: touching > this.minDistance ? 'overlap' : 'min-distance',
      key: j + KEY_BASE * k,
      site: j - first,
      other: k < first ? undefined : k - first,
      fixed: k < first ? k : undefined,
      gap: apart - Math.max(touching, this.minDistance),
      normal,
      bend: () => tangents(normal).map((tangent) => [1 / apart, tangent]),
      at: (moved) => this.between(moved, j, k),
    };
  }
}
