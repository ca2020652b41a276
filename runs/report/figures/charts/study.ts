import { fittedEnergy, type LimitFit } from '../../../../core/limit/fit.ts';
import type { Placement, StudyResult } from '../../../api/results.ts';
import { COPLANAR, FAINT, MUTED, NON_COPLANAR, SERIES } from '../../picture/colours.ts';
import { italic, raised } from '../../picture/lettering.ts';
import { stack, type Drawing } from '../figure.ts';
import { chart, plot, plotKey, type Pair, type Series } from '../plot.ts';

const COUNT = ['number of sites ', italic('N')];
/** Times fall as 1/N. Over this factor or more in both, logarithmic axes show that as a line. */
const WIDE = 10;
const CURVE_POINTS = 40;

/** Symbols that tell the placements that lie in a plane from those that do not. */
export function byPlanarity<Row extends { readonly coplanar: boolean }>(
  rows: readonly Row[],
  pair: (row: Row) => Pair,
): Series[] {
  const data = (coplanar: boolean): Pair[] => rows.filter((row) => row.coplanar === coplanar).map(pair);
  return [
    { name: 'coplanar', shape: 'circle', colour: COPLANAR, data: data(true) },
    { name: 'not coplanar', shape: 'diamond', colour: NON_COPLANAR, data: data(false) },
  ];
}

function joined(results: readonly Placement[], value: (row: Placement) => number | undefined): Series[] {
  const pair = (row: Placement): Pair => [row.traps, value(row) ?? NaN];
  return [{ shape: 'line', colour: FAINT, data: results.map(pair) }, ...byPlanarity(results, pair)];
}

export function energyChart({ results, firstNonCoplanar }: StudyResult): Drawing {
  const before = results[results.findIndex(({ traps }) => traps === firstNonCoplanar) - 1];
  const label = ['off the plane at ', italic('N'), ` = ${firstNonCoplanar}`];
  return chart({
    x: { label: COUNT, integer: true },
    y: { label: ['energy ', italic('p')] },
    series: joined(results, (row) => row.energy),
    rules: before && [{ x: (before.traps + firstNonCoplanar!) / 2, label }],
  });
}

/** The mean time or the capacitance against N. */
export function physicsChart(results: readonly Placement[], field: 'meanTime' | 'capacitance', label: string): Drawing {
  const from = results.map((row): Pair => [row.traps, row.meanTimeFrom ?? NaN]);
  const values = [...results.map((row) => row[field]), ...from.map(([, time]) => time)].filter(
    (value): value is number => Number.isFinite(value),
  );
  const least = Math.min(...values);
  const log = least > 0 && Math.max(...values) >= WIDE * least && results.at(-1)!.traps >= WIDE * results[0].traps;
  return chart({
    x: { label: COUNT, integer: true, log },
    y: { label, log },
    series: [
      ...joined(results, (row) => row[field]),
      { shape: 'line', colour: SERIES[0], dashed: true, thin: true, data: from },
      { name: 'from the release point', shape: 'circle', colour: SERIES[0], thin: true, data: from },
    ],
  });
}

/** A quantity against the number that is swept, with a line for each N. */
export function sweepChart(
  results: readonly Placement[],
  name: string,
  field: 'energy' | 'meanTime' | 'capacitance',
  label: string,
): Drawing {
  const pair = (row: Placement): Pair => [row.parameter!, row[field] ?? NaN];
  const counts = [...new Set(results.map(({ traps }) => traps))];
  const lines = counts.map((traps, k): Series => ({
    ...(counts.length > 1 ? { name: `N = ${traps}`, colour: SERIES[k % SERIES.length] } : { colour: FAINT }),
    shape: 'line',
    dashed: k >= SERIES.length,
    data: results.filter((row) => row.traps === traps).map(pair),
  }));
  return chart({ x: { label: italic(name) }, y: { label }, series: [...lines, ...byPlanarity(results, pair)] });
}

/** p/N^(4/3) is a parabola in N^(−1/3), and its value at 0 is the limit. The residuals go below it. */
export function limitChart(results: readonly Placement[], { coefficients, residuals, lattices }: LimitFit): Drawing {
  const across = (traps: number): number => 1 / Math.cbrt(traps);
  const fitted = results.filter(({ traps }) => residuals.some((row) => row.traps === traps));
  const end = 1.05 * across(fitted[0].traps);
  const curve = Array.from({ length: CURVE_POINTS + 1 }, (_, k): Pair => {
    const x = (k / CURVE_POINTS) * end;
    return [x, k === 0 ? coefficients[0] : fittedEnergy(coefficients, x ** -3) * x ** 4];
  });
  const level = (y: number): Pair[] => [[0, y], [end, y]]; // prettier-ignore
  const [{ name, coefficient }] = lattices;
  const dots = { shape: 'circle', colour: SERIES[0] } as const;
  const series: Series[] = [
    { name: 'fit', shape: 'line', colour: SERIES[0], data: curve },
    { name: `${name} lattice`, shape: 'line', colour: SERIES[1], dashed: true, data: level(coefficient) },
    {
      name: 'best found',
      ...dots,
      data: fitted.map(({ traps, energy }) => [across(traps), energy / traps ** (4 / 3)]),
    },
  ];
  const shared = { x: { label: [italic('N'), raised('-1/3')], range: [0, end] as const }, left: 80 };
  const above = plot({
    ...shared,
    y: { label: [italic('p'), ' / ', italic('N'), raised('4/3')] },
    series,
    height: 260,
  });
  const below = plot({
    ...shared,
    y: { label: 'residual' },
    series: [
      { shape: 'line', colour: MUTED, thin: true, data: level(0) },
      { ...dots, data: residuals.map(({ traps, residual }) => [across(traps), residual]) },
    ],
    height: 150,
  });
  return { panels: [stack([[above], [below]])], key: plotKey(series) };
}
