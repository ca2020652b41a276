import type { Body } from '../../../core/geometry/body.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { formatCsv } from '../../report/csv.ts';
import type { Reportable, ReportOptions } from '../../report/index.ts';
import { explainWriteError } from '../../store/disk.ts';
import { readFields } from '../../store/fields.ts';
import type { RunFolder } from '../../store/folder.ts';
import type { CompareResult, Placement, StudyResult } from '../../api/results.ts';

/** How far the second-best minimum lies above the best, if one was found. */
export const gapToNext = ({ minima }: Placement): number | undefined =>
  minima.length > 1 ? minima[1].energy - minima[0].energy : undefined;

const pointsCsv = (points: readonly Vec3[]): string => formatCsv(['x', 'y', 'z'], points);

const STUDY_COLUMNS = ['starts', 'errorEstimate', 'converged', 'isLocalMinimum', 'meanTime', 'capacitance'] as const;

function studyCsv({ results }: StudyResult): string {
  const columns = STUDY_COLUMNS.filter((name) => results.some((row) => row[name] !== undefined));
  return formatCsv(
    ['traps', 'energy', 'coplanar', 'hits', 'gap', ...columns],
    results.map((row) => [
      row.traps,
      row.energy,
      row.coplanar,
      row.hits,
      gapToNext(row),
      ...columns.map((name) => row[name]),
    ]),
  );
}

const COMPARE_COLUMNS = [
  ...['name', 'baseline', 'best', 'median', 'successRate', 'unaidedSuccessRate', 'medianEvaluations', 'medianSeconds'],
  ...['medianEvaluationsToTarget', 'medianSecondsToTarget', 'medianPolishGain'],
] as const;

const compareCsv = ({ optimizers }: CompareResult): string =>
  formatCsv(
    [...COMPARE_COLUMNS, 'successLow', 'successHigh', 'medianValues', 'medianGradients', 'medianHessians'],
    optimizers.map((row) => {
      const { values, gradients, hessians } = row.medianEvaluationCounts;
      return [...COMPARE_COLUMNS.map((name) => row[name]), ...row.successInterval, values, gradients, hessians];
    }),
  );

export type { Reportable };

function tables(result: Reportable): Record<string, string> {
  switch (result.command) {
    case 'simulate':
    case 'solve':
      return result.points.length > 0 ? { 'points.csv': pointsCsv(result.points) } : {};
    case 'energy':
    case 'optimize':
      return { 'points.csv': pointsCsv(result.points) };
    case 'compare':
      return { 'points.csv': pointsCsv(result.points), 'compare.csv': compareCsv(result) };
    case 'study': {
      const rows = result.results.flatMap(({ traps, points }) => points.map((point) => [traps, ...point]));
      return {
        'points.csv': formatCsv(['traps', 'x', 'y', 'z'], rows),
        'study.csv': studyCsv(result),
        ...Object.fromEntries(result.results.map(({ traps, points }) => [`points/${traps}.csv`, pointsCsv(points)])),
      };
    }
    case 'map':
      return { 'points.csv': pointsCsv([result.min.point, result.max.point]) };
  }
}

/** result.json comes last, so that where it stands the tables do too. */
export function saveResult(folder: RunFolder, result: Reportable): void {
  for (const [name, text] of Object.entries(tables(result))) folder.write(name, text);
  folder.writeResult(result);
}

export async function saveReport(
  folder: RunFolder,
  result: Reportable,
  body: Body,
  options?: ReportOptions,
): Promise<string[]> {
  const { writeReport } = await import('../../report/index.ts');
  const fields = result.command === 'solve' ? readFields(folder.directory) : undefined;
  return writeReport(folder.directory, result, body, { fields, ...options }).catch((error: unknown) => {
    throw explainWriteError(folder.directory, error);
  });
}
