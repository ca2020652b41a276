import type { CompareResult } from '../../api/results.ts';
import { bestEnergy } from './placement.ts';
import { facts, optional, percent, short, small, table, withinError } from '../text.ts';

export function compareSummary(result: CompareResult): string[] {
  const { inputs, traps, errorEstimate, optimizers } = result;
  const rows = optimizers.map((row) => [
    row.name,
    `${percent(row.successRate)} (${row.successInterval.map(percent).join('–')})`,
    percent(row.unaidedSuccessRate),
    ...[withinError(row.best, errorEstimate), withinError(row.median, errorEstimate)],
    Object.values(row.medianEvaluationCounts).map(Math.round).join('/'),
    optional(row.medianEvaluationsToTarget, (count) => String(Math.round(count))) ?? '-',
    optional(row.medianSecondsToTarget, (seconds) => short(seconds, 2)) ?? '-',
    small(row.medianPolishGain),
  ]);
  return [
    `${traps} sites in ${inputs.domain}: ${inputs.seeds} seeds each, with a budget of ${inputs.budget} a seed`,
    facts({ 'target energy': bestEnergy(result) }),
    table(
      [
        'optimiser',
        'success (95%)',
        'unaided',
        'best',
        'median',
        'f/∇f/∇²f',
        'cost to target',
        's to target',
        'polish gain',
      ],
      rows,
      1,
    ),
    'Counts, costs and times are medians over the seeds. The polish gain is how far the final Newton steps lowered the\n' +
      "optimiser's own answer; success, best and median include it, and unaided success does not.",
  ];
}
