import type { BodyData } from './body-data.ts';
import { visitNear } from './box-tree.ts';
import type { Vec3 } from './vector.ts';

interface Candidate {
  readonly chart: number;
  /** The chart is no nearer than this. */
  readonly least: number;
  /** 1 if the query lies outward of the chart's coin, −1 if inward, and 0 if level with it. */
  readonly side: number;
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
    const aside = Math.max(0, Math.sqrt(Math.max(0, squared - height * height)) - coins[at + 6]);
    const clear = Math.max(0, Math.abs(height) - coins[at + 7]);
    const least = Math.sqrt(aside * aside + clear * clear);
    if (least <= most) candidates.push({ chart, least, side: Math.sign(clear * height) });
    return (most = Math.min(most, Math.sqrt(squared) + 2 * coins[at + 7] + 0.1 * coins[at + 6] + tie));
  });
  return { candidates: candidates.sort((a, b) => a.least - b.least), most };
}
