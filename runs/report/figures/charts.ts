import type { LineSeriesOption, ScatterSeriesOption } from 'echarts';
import { short } from '../../cli/text.ts';
import type { CompareResult, Contestant, HistoryPoint, Placement, StudyResult } from '../../api/results.ts';
import { fittedEnergy, type LimitFit } from '../../../core/limit/fit.ts';
import { plainText, type Markup } from '../markup.ts';
import { COPLANAR, INK, MUTED, NON_COPLANAR, SERIES, viridis } from '../picture/colours.ts';
import { axis, decadeAxis, plot, raised, signed } from './plot.ts';

type Pair = [number, number];

const line = (data: Pair[], colour: string, settings: LineSeriesOption = {}): LineSeriesOption => ({
  type: 'line',
  data,
  color: colour,
  symbol: 'none',
  ...settings,
  lineStyle: { width: 1.8, ...settings.lineStyle },
});

const dots = (data: Pair[], colour: string, settings: ScatterSeriesOption = {}): ScatterSeriesOption => ({
  type: 'scatter',
  data,
  symbolSize: data.length > 40 ? 6 : 10,
  itemStyle: { color: colour, opacity: 1, borderColor: INK, borderWidth: 0.5 },
  z: 5,
  ...settings,
});

export function energyChart({ results, firstNonCoplanar }: StudyResult): Markup {
  const pairs = (rows: readonly Placement[]): Pair[] => rows.map(({ traps, energy }) => [traps, energy]);
  const kinds = [
    dots(pairs(results.filter((row) => row.coplanar)), COPLANAR, { name: 'coplanar' }),
    dots(pairs(results.filter((row) => !row.coplanar)), NON_COPLANAR, { name: 'not coplanar', symbol: 'diamond' }),
  ].filter(({ data }) => (data as Pair[]).length > 0);
  const before = results[results.findIndex(({ traps }) => traps === firstNonCoplanar) - 1];
  const markLine = before && {
    symbol: 'none',
    data: [{ xAxis: (before.traps + firstNonCoplanar!) / 2 }],
    lineStyle: { color: MUTED, type: 'dashed' as const },
    label: { formatter: `off the plane at N = ${firstNonCoplanar}`, color: INK },
  };
  const series = [line(pairs(results), '#aab4be', { markLine }), ...kinds];
  const grid = { left: 76, right: 22, top: 52, bottom: 52 };
  return plot(
    { grid, xAxis: axis('number of sites N', 30, { minInterval: 1 }), yAxis: axis('energy p', 52), series },
    kinds.map(({ name }) => String(name)),
  );
}

/** The best energy so far against the cost. */
export interface Curve {
  readonly name: string;
  readonly history: readonly HistoryPoint[];
  /** The energy from which its height is measured. */
  readonly lowest: number;
  /** Where it ends. */
  readonly evaluations: number;
  readonly colour: string;
  readonly dashed?: boolean;
}

const decade = (evaluations: number): number => Math.log10(Math.max(1, evaluations));

function steps({ name, colour, dashed }: Pick<Curve, 'name' | 'colour' | 'dashed'>, data: Pair[]): LineSeriesOption {
  return line(data, colour, { name, step: 'end', lineStyle: { type: dashed ? 'dashed' : 'solid' } });
}

const costAxis = (series: readonly LineSeriesOption[]): ReturnType<typeof axis> =>
  decadeAxis(
    'evaluations',
    32,
    series.flatMap(({ data }) => (data as Pair[]).map(([x]) => x)),
  );

/** @param floor Heights below it are drawn at it. */
export function convergenceChart(curves: readonly Curve[], floor: number): Markup {
  const series = curves.map((curve) => {
    const last = curve.history.at(-1)!;
    const points = [...curve.history, { ...last, evaluations: Math.max(last.evaluations, curve.evaluations) }];
    const height = (energy: number): number => Math.log10(Math.max(floor, energy - curve.lowest));
    return steps(
      curve,
      points.map(({ evaluations, energy }) => [decade(evaluations), height(energy)]),
    );
  });
  const heights = series.flatMap(({ data }) => (data as Pair[]).map(([, y]) => y));
  return plot(
    { xAxis: costAxis(series), yAxis: decadeAxis('best energy so far, above the lowest', 48, heights), series },
    curves.length > 1 ? curves.map(({ name }) => name) : [],
  );
}

/** At most six searches of a sweep, evenly spread. */
export function searchCurves(placements: readonly Placement[]): Curve[] {
  const all = placements
    .map((placement) => ({ ...placement, history: placement.history.filter(({ energy }) => Number.isFinite(energy)) }))
    .filter(({ history }) => history.length > 0);
  const count = Math.min(6, all.length);
  return Array.from({ length: count }, (_, k) => {
    const { traps, history, evaluations } = all[Math.ceil(((k + 1) * all.length) / count) - 1];
    const colour = count > 1 ? `rgb(${viridis(0.85 * (1 - k / (count - 1))).join()})` : SERIES[0];
    return { name: `N = ${traps}`, history, lowest: history.at(-1)!.energy, evaluations, colour };
  });
}

const look = ({ name, baseline }: Contestant, k: number): Pick<Curve, 'name' | 'colour' | 'dashed'> => ({
  name: plainText(name),
  colour: SERIES[k % SERIES.length],
  dashed: baseline,
});

export function raceCurves({ optimizers, energy: target }: CompareResult): Curve[] {
  const histories = optimizers.map(({ history }) => history.filter(({ energy }) => Number.isFinite(energy)));
  const reached = Math.min(...histories.map((history) => history.at(-1)?.energy ?? Infinity));
  // The curves are medians on the surrogate. Its own lowest value shows only if some median gets there.
  const lowest = optimizers.some((row) => row.unaidedSuccessRate > 0.5) ? reached : Math.min(reached, target);
  return optimizers
    .map((row, k) => ({ ...look(row, k), history: histories[k], lowest, evaluations: row.medianEvaluations }))
    .filter(({ history }) => history.length > 0);
}

export function successChart({ optimizers }: CompareResult): Markup {
  const costs = optimizers.flatMap((row) => [row.medianEvaluations, ...row.successCurve.map((at) => at.evaluations)]);
  const [start, end] = [Math.floor(decade(Math.min(...costs) - 1)), decade(Math.max(...costs))];
  const series = optimizers.map((row, k) => {
    const rises = row.successCurve.map(({ evaluations, successRate }): Pair => [
      decade(evaluations),
      100 * successRate,
    ]);
    return { ...steps(look(row, k), [[start, 0], ...rises, [end, rises.at(-1)?.[1] ?? 0]]), clip: false };
  });
  const yAxis = axis('seeds that reached the target (%)', 48, { min: 0, max: 100 });
  return plot(
    { xAxis: costAxis(series), yAxis, series },
    series.map(({ name }) => String(name)),
  );
}

/** p/N^(4/3) is a parabola in N^(−1/3), and its value at 0 is the limit. The residuals go below it. */
export function limitChart({ results }: StudyResult, { coefficients, residuals, lattices }: LimitFit): Markup {
  const across = (traps: number): number => 1 / Math.cbrt(traps);
  const max = Math.ceil(10 * across(results[0].traps)) / 10;
  const curve = Array.from({ length: 41 }, (_, k): Pair => {
    const x = Math.max(1e-9, (k / 40) * across(results[0].traps));
    return [x, fittedEnergy(coefficients, x ** -3) * x ** 4];
  });
  const [{ name, coefficient }] = lattices;
  const level = (y: number): Pair[] => [[0, y], [max, y]]; // prettier-ignore
  const below = { xAxisIndex: 1, yAxisIndex: 1 };
  const series = [
    dots(
      results.map(({ traps, energy }) => [across(traps), energy / traps ** (4 / 3)]),
      SERIES[0],
      { name: 'best found' },
    ),
    line(curve, SERIES[0], { name: 'fit' }),
    line(level(coefficient), SERIES[1], { name: `${name} lattice`, lineStyle: { type: 'dashed' } }),
    line(level(0), MUTED, { ...below, lineStyle: { width: 1 } }),
    dots(
      residuals.map(({ traps, residual }) => [across(traps), residual]),
      SERIES[0],
      { ...below, symbolSize: 7 },
    ),
  ];
  const axisLabel = { color: INK, formatter: (value: number): string => signed(short(value, 2)) };
  return plot(
    {
      grid: [
        { left: 84, right: 22, top: 40, height: 220 },
        { left: 84, right: 22, top: 284, bottom: 54 },
      ],
      xAxis: [
        axis('', 0, { min: 0, max, axisLabel: { show: false } }),
        axis(`N${raised('−1/3')}`, 34, { min: 0, max, gridIndex: 1 }),
      ],
      yAxis: [axis(`p / N${raised('4/3')}`, 60), axis('p − fit', 60, { gridIndex: 1, splitNumber: 2, axisLabel })],
      series,
    },
    ['best found', 'fit', `${name} lattice`],
    430,
  );
}
