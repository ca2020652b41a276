import type { Body } from '../../../core/geometry/body.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { formatCsv } from '../../report/csv.ts';
import type { Reportable, ReportOptions } from '../../report/index.ts';
import { gapToNext } from '../../api/minima.ts';
import { explainWriteError } from '../../store/disk.ts';
import { readFields } from '../../store/fields.ts';
import type { RunFolder } from '../../store/folder.ts';
import type { CompareResult, Placement, StudyResult, Transition } from '../../api/results.ts';

const pointsCsv = (points: readonly Vec3[]): string => formatCsv(['x', 'y', 'z'], points);

const STUDY_COLUMNS = [
  'starts',
  'errorEstimate',
  'converged',
  'isLocalMinimum',
  'meanTime',
  'meanTimeFrom',
  'capacitance',
] as const;

/** The columns that tell a study's rows apart. */
const keyNames = ({ inputs }: StudyResult): string[] => (inputs.vary ? ['traps', 'parameter'] : ['traps']);
const keysOf = ({ traps, parameter }: Placement): number[] => (parameter === undefined ? [traps] : [traps, parameter]);

const transitionsCsv = (transitions: readonly Transition[]): string =>
  formatCsv(
    [
      'traps',
      'parameter',
      'uncertainty',
      'kind',
      'symmetriesBefore',
      'coplanarBefore',
      'symmetriesAfter',
      'coplanarAfter',
    ],
    transitions.map(({ traps, parameter, uncertainty, kind, before, after }) => [
      ...[traps, parameter, uncertainty, kind],
      ...[before, after].flatMap(({ symmetries, coplanar }) => [symmetries, coplanar]),
    ]),
  );

function studyCsv(study: StudyResult): string {
  const { results } = study;
  const columns = STUDY_COLUMNS.filter((name) => results.some((row) => row[name] !== undefined));
  return formatCsv(
    [...keyNames(study), 'energy', 'coplanar', 'hits', 'gap', ...columns],
    results.map((row) => [
      ...keysOf(row),
      row.energy,
      row.coplanar,
      row.hits,
      gapToNext(row, study.inputs),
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
      const rows = result.results.flatMap((row) => row.points.map((point) => [...keysOf(row), ...point]));
      return {
        'points.csv': formatCsv([...keyNames(result), 'x', 'y', 'z'], rows),
        'study.csv': studyCsv(result),
        ...Object.fromEntries(
          result.results.map((row) => [`points/${keysOf(row).join('_')}.csv`, pointsCsv(row.points)]),
        ),
        ...(result.transitions && { 'transitions.csv': transitionsCsv(result.transitions) }),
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
