import type { Body } from '../../../core/geometry/body.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { alike, percent, short, small, withinError, yesNo } from '../../cli/text.ts';
import type { CompareResult, MapResult, Placement, StudyResult } from '../../api/results.ts';
import { gapToNext } from '../../commands/running/outputs.ts';
import type { LimitFit } from '../../../core/limit/fit.ts';
import { markup, type Content } from '../markup.ts';

export interface Table {
  readonly title: string;
  readonly columns: readonly { readonly heading: string; readonly cells: readonly Content[] }[];
  readonly note?: Content;
  /** It takes the page's whole width. */
  readonly wide?: boolean;
}

/** A column that is empty in every row is left out. */
function columns<Row>(rows: readonly Row[], cells: Record<string, (row: Row, k: number) => Content>): Table['columns'] {
  return Object.entries(cells)
    .map(([heading, cell]) => ({ heading, cells: rows.map(cell) }))
    .filter((column) => column.cells.some((cell) => cell !== undefined));
}

export const optional = (value: number | null | undefined, digits?: number): string | undefined =>
  value === undefined || value === null ? undefined : short(value, digits);

export const minimaTable = ({ minima, errorEstimate }: Placement): Table => ({
  title: 'Distinct minima',
  columns: columns(minima, {
    minimum: (_, k) => k + 1,
    energy: ({ energy }) => withinError(energy, errorEstimate),
    'above the best': ({ energy }, k) => (k > 0 ? small(energy - minima[0].energy) : undefined),
    hits: ({ hits }) => hits,
    coplanar: ({ coplanar }) => yesNo(coplanar),
    converged: ({ converged }) => yesNo(converged),
  }),
});

function coordinates(points: readonly Vec3[], body: Body): Record<string, (row: unknown, j: number) => string> {
  const format = alike(points, body.length);
  return Object.fromEntries([...'xyz'].map((name, c) => [name, (_: unknown, j: number) => format(points[j][c])]));
}

export const sitesTable = (points: readonly Vec3[], body: Body, shares?: readonly number[]): Table => ({
  title: 'Sites of the best placement',
  columns: columns(points, {
    site: (_, j) => j + 1,
    ...coordinates(points, body),
    share: (_, j) => optional(shares?.[j], 4),
  }),
});

export const studyTable = ({ results }: StudyResult): Table => ({
  title: 'Results',
  wide: true,
  columns: columns(results, {
    N: (row) => row.traps,
    energy: (row) => withinError(row.energy, row.errorEstimate),
    'error estimate': (row) => small(row.errorEstimate),
    coplanar: (row) => yesNo(row.coplanar),
    hits: (row) => `${row.hits} of ${row.starts}`,
    minima: (row) => row.minima.length,
    'gap to the next': (row) => optional(gapToNext(row), 2),
    converged: (row) => yesNo(row.converged),
    'mean time': (row) => optional(row.meanTime),
    capacitance: (row) => optional(row.capacitance),
  }),
});

export function fitTable(fit: LimitFit, results: readonly Placement[]): Table {
  const power = (exponent: string): Content => markup`N<sup>${exponent}</sup>`;
  const rows = [
    ...[power('4/3'), 'N', power('2/3')].map((term, k) => ({
      name: ['fit, ', term],
      value: fit.coefficients[k],
      error: fit.standardErrors?.[k],
    })),
    ...fit.lattices.map(({ name, coefficient }) => ({
      name: [`${name} lattice, `, power('4/3')],
      value: coefficient,
      error: undefined,
    })),
  ];
  const difference = short(100 * Math.abs(fit.relativeDifference), 2);
  return {
    title: 'Coefficients',
    columns: columns(rows, {
      term: ({ name }) => name,
      coefficient: ({ value }) => short(value),
      'standard error': ({ error }) => optional(error, 2),
    }),
    note: [
      `The leading coefficient differs by ${difference}% from that of the best lattice of charges in a uniform background. `,
      fit.standardErrors
        ? 'Standard errors reflect only the scatter about the fit. '
        : 'Three values of N are fitted exactly. ',
      results.at(-1)!.traps < 50 && 'These N are too small to say much about the limit: try --traps 10,20,50,100,200.',
    ],
  };
}

export const compareTable = ({ optimizers, errorEstimate }: CompareResult): Table => ({
  title: 'Results',
  wide: true,
  columns: columns(optimizers, {
    optimiser: ({ name }) => name,
    'success (95% interval)': (row) => `${percent(row.successRate)} (${row.successInterval.map(percent).join('–')})`,
    unaided: (row) => percent(row.unaidedSuccessRate),
    best: ({ best }) => withinError(best, errorEstimate),
    median: ({ median }) => withinError(median, errorEstimate),
    values: (row) => Math.round(row.medianEvaluationCounts.values),
    gradients: (row) => Math.round(row.medianEvaluationCounts.gradients),
    Hessians: (row) => Math.round(row.medianEvaluationCounts.hessians),
    seconds: (row) => short(row.medianSeconds, 2),
    'seconds to target': (row) => optional(row.medianSecondsToTarget, 2),
    'polish gain': (row) => small(row.medianPolishGain),
  }),
  note:
    'Costs are medians over the seeds. The polish gain is how far the final Newton steps lowered the optimiser’s ' +
    'own answer. Success, best and median include it, and unaided success does not.',
});

export const mapTable = ({ min, max, errorEstimate }: MapResult, body: Body): Table => ({
  title: 'Extrema',
  wide: true,
  columns: columns([min, max], {
    extremum: (_, k) => (k ? 'maximum' : 'minimum'),
    'R(x; x)': ({ value }) => withinError(value, errorEstimate),
    ...coordinates([min.point, max.point], body),
  }),
});
