import type { CompareResult, Contestant, HistoryPoint, Placement } from '../../../api/results.ts';
import { SERIES, viridis } from '../../picture/colours.ts';
import type { Drawing } from '../figure.ts';
import { chart, type Pair, type Series } from '../plot.ts';

/** The best value so far against the cost. */
export interface Curve extends Pick<Series, 'name' | 'colour' | 'dashed'> {
  readonly history: readonly HistoryPoint[];
  /** The value from which its height is measured. */
  readonly lowest: number;
  /** Where it ends. */
  readonly evaluations: number;
}

/** More searches than this make a tangle. */
const MOST_CURVES = 6;
/** The yellow end of the colour map is too pale for a line. */
const PALEST = 0.85;
const COST = { label: 'evaluations', log: true };

const finite = (history: readonly HistoryPoint[]): HistoryPoint[] =>
  history.filter(({ energy }) => Number.isFinite(energy));

/** @param floor Heights below it are drawn at it. */
export function convergenceChart(curves: readonly Curve[], floor: number): Drawing {
  const series = curves.map(({ history, lowest, evaluations: end, ...look }): Series => {
    const last = history.at(-1)!;
    const points = [...history, { ...last, evaluations: Math.max(last.evaluations, end) }];
    const data = points.map(({ evaluations, energy }): Pair => [
      Math.max(1, evaluations),
      Math.max(floor, energy - lowest),
    ]);
    return { ...look, shape: 'steps', data };
  });
  return chart({ x: COST, y: { label: 'best so far, above the lowest', log: true }, series });
}

/** Some searches of a study, evenly spread. */
export function searchCurves(placements: readonly Placement[]): Curve[] {
  const all = placements
    .map((placement) => ({ ...placement, history: finite(placement.history) }))
    .filter(({ history }) => history.length > 0);
  const count = Math.min(MOST_CURVES, all.length);
  return Array.from({ length: count }, (_, k) => {
    const { traps, history, evaluations } = all[Math.ceil(((k + 1) * all.length) / count) - 1];
    const curve = { history, lowest: history.at(-1)!.energy, evaluations };
    if (count === 1) return { ...curve, colour: SERIES[0] };
    return { ...curve, name: `N = ${traps}`, colour: `rgb(${viridis(PALEST * (1 - k / (count - 1))).join()})` };
  });
}

const lookOf = ({ name, baseline }: Contestant, k: number): Pick<Series, 'name' | 'colour' | 'dashed'> => ({
  name,
  colour: SERIES[k % SERIES.length],
  dashed: baseline,
});

export function raceCurves({ optimizers, inputs }: CompareResult): Curve[] {
  const histories = optimizers.map(({ history }) => finite(history));
  const reached = Math.min(...histories.map((history) => history.at(-1)?.energy ?? Infinity));
  // The curves are medians on the surrogate. Its own lowest value shows only if some median gets there, and a time is on another scale.
  const target = Math.min(reached, ...optimizers.map(({ best }) => best));
  const lowest = inputs.minimize || optimizers.some((row) => row.unaidedSuccessRate > 0.5) ? reached : target;
  return optimizers
    .map((row, k) => ({ ...lookOf(row, k), history: histories[k], lowest, evaluations: row.medianEvaluations }))
    .filter(({ history }) => history.length > 0);
}

/** The share of the seeds that reached the target without the polish, against the cost. */
export function successChart({ optimizers }: CompareResult): Drawing {
  const costs = optimizers.flatMap((row) => [row.medianEvaluations, ...row.successCurve.map((at) => at.evaluations)]);
  const [start, end] = [Math.min(...costs) / 2, Math.max(...costs)].map((cost) => Math.max(1, cost));
  const series = optimizers.map((row, k): Series => {
    const rises = row.successCurve.map((at): Pair => [Math.max(1, at.evaluations), 100 * at.successRate]);
    const name = `${row.name} (${Math.round(100 * row.unaidedSuccessRate)}%)`;
    return { ...lookOf(row, k), name, shape: 'steps', data: [[start, 0], ...rises, [end, rises.at(-1)?.[1] ?? 0]] };
  });
  return chart({ x: COST, y: { label: 'unaided success (% of seeds)', range: [-4, 104] }, series });
}
