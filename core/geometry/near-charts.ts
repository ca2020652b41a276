import type { BodyData } from './body-data.ts';
import { visitNear } from './box-tree.ts';
import { planeMetric } from './expansion.ts';
import type { Foot } from './foot.ts';
import type { Vec3 } from './vector.ts';

interface Candidate {
  readonly chart: number;
  /** The chart is no nearer than this. */
  readonly least: number;
  /** 1 if the query lies outward of the chart's coin, −1 if inward, and 0 if level with it. */
  readonly side: number;
  /** How far the query is from the coin's axis, in its radii. */
  readonly offset: number;
}

/**
 * The charts that may hold the wall's nearest point, likeliest first, and a distance that this point is within. The
 * coins bound the distance from both sides, so few charts need a closer look.
 * @param tie Charts that are further by no more than this count too.
 * @param wanted For each label, whether its charts count. Default: all do.
 */
export function nearCharts(
  { coins, tree, chartLabels }: BodyData,
  [x, y, z]: Vec3,
  tie: number,
  wanted?: readonly boolean[],
): { candidates: Candidate[]; most: number } {
  const candidates: Candidate[] = [];
  let most = Infinity;
  visitNear(tree, x, y, z, most, (chart) => {
    if (wanted && !wanted[chartLabels[chart]]) return most;
    const at = 8 * chart;
    const dx = x - coins[at], dy = y - coins[at + 1], dz = z - coins[at + 2]; // prettier-ignore
    const height = dx * coins[at + 3] + dy * coins[at + 4] + dz * coins[at + 5];
    const squared = dx * dx + dy * dy + dz * dz;
    const fromAxis = Math.sqrt(Math.max(0, squared - height * height));
    const aside = Math.max(0, fromAxis - coins[at + 6]);
    const clear = Math.max(0, Math.abs(height) - coins[at + 7]);
    const least = Math.sqrt(aside * aside + clear * clear);
    if (least <= most)
      candidates.push({ chart, least, side: Math.sign(clear * height), offset: fromAxis / coins[at + 6] });
    return (most = Math.min(most, Math.sqrt(squared) + 2 * coins[at + 7] + 0.1 * coins[at + 6] + tie));
  });
  return { candidates: candidates.sort((a, b) => a.least - b.least || a.offset - b.offset), most };
}

/** A chart bends by less than a quarter radian over its half width, so by little within this share of that. */
const CLOSE = 0.25;

/**
 * Whether a foot inside a chart of a smooth wall is the nearest for certain. It is if the wall within twice its distance
 * is one nearly flat sheet, on which the distance has one local minimum.
 */
export function isOnlyFoot(
  { series, charts, coins }: BodyData,
  { candidates, most }: ReturnType<typeof nearCharts>,
  { distance, normal, angle }: Foot,
): boolean {
  if (angle < 2 * Math.PI || 2 * distance > most) return false;
  for (const { chart, least } of candidates) {
    if (least > 2 * distance) break;
    const facing =
      normal[0] * coins[8 * chart + 3] + normal[1] * coins[8 * chart + 4] + normal[2] * coins[8 * chart + 5];
    if (facing < 0.5 || distance > CLOSE * halfWidth(series, charts[3 * chart], charts[3 * chart + 1])) return false;
  }
  return true;
}

/** Of the parallelogram that a series' linear terms span, across its longer sides. */
function halfWidth(series: Float64Array, offset: number, n: number): number {
  const { uu, uv, vv } = planeMetric(series, offset, n);
  return Math.sqrt(Math.max(0, uu * vv - uv * uv) / Math.max(uu, vv));
}
