import { counted } from '../../../core/text/counted.ts';
import { contestFigure, rankedBy } from '../../api/minima.ts';
import type { CompareResult } from '../../api/results.ts';
import { bestEnergy, physics } from './placement.ts';
import { facts, optional, percent, short, small, table } from '../text.ts';

const rate = (share: number, interval?: readonly number[]): string =>
  percent(share) + (interval ? ` (${interval.map(percent).join('–')})` : '');

export function compareSummary(result: CompareResult): string[] {
  const { inputs, traps, optimizers } = result;
  const rows = optimizers.map((row) => [
    row.name,
    rate(row.unaidedSuccessRate, row.unaidedSuccessInterval),
    rate(row.successRate, row.successInterval),
    ...[contestFigure(result, row.best), contestFigure(result, row.median)],
    Object.values(row.medianEvaluationCounts).map(Math.round).join('/'),
    optional(row.medianEvaluationsToTarget, (count) => String(Math.round(count))) ?? '-',
    optional(row.medianSecondsToTarget, (seconds) => short(seconds, 2)) ?? '-',
    small(row.medianPolishGain),
  ]);
  return [
    `${counted(traps, 'site')} in ${inputs.domain}: ${counted(inputs.seeds, 'seed')} each, with a budget of ${inputs.budget} a seed`,
    facts({ [inputs.minimize ? 'energy of the best' : 'best energy']: bestEnergy(result), ...physics(result) }),
    table(
      [
        'optimiser',
        'success unaided',
        'after polish',
        inputs.minimize ? `best ${rankedBy(result, inputs)}` : 'best',
        'median',
        'f/∇f/∇²f',
        'cost to best',
        's to best',
        'polish gain',
      ],
      rows,
      1,
    ),
    'Rates have 95% intervals; counts, costs and times are medians over the seeds. The polish is the final Newton steps,\n' +
      "and its gain how far they lowered the optimiser's own answer. Best and median include it.",
  ];
}
