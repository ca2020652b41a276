import { wilson } from '../../../optimizers/multistart/statistics.ts';
import { contestFigure, rankedBy } from '../../api/minima.ts';
import { percent, short, small, withinError } from '../../api/numbers.ts';
import type { CompareResult } from '../../api/results.ts';
import { raceCurves, successChart } from '../figures/charts/search.ts';
import type { Stage } from '../stage/stage.ts';
import { energyNote, noun, placementFigures } from './pictures.ts';
import { table, type Report, type Table } from './report.ts';
import { convergence } from './search.ts';
import { constraintsTable, optional, physicsFacts, sitesTable } from './tables.ts';

const rate = (share: number, interval: readonly number[]): string =>
  `${percent(share)} (${interval.map((end) => Math.round(100 * end)).join('–')})`;

const compareTable = (result: CompareResult, { seeds, minimize } = result.inputs): Table =>
  table(
    'Results',
    result.optimizers,
    {
      optimiser: ({ name }) => name,
      'unaided success': ({ unaidedSuccessRate: share, unaidedSuccessInterval }) =>
        rate(share, unaidedSuccessInterval ?? wilson(Math.round(share * seeds), seeds)),
      'after the polish': (row) => rate(row.successRate, row.successInterval),
      [minimize ? `best ${rankedBy(result, result.inputs)}` : 'best']: ({ best }) => contestFigure(result, best),
      median: ({ median }) => contestFigure(result, median),
      values: (row) => Math.round(row.medianEvaluationCounts.values),
      gradients: (row) => Math.round(row.medianEvaluationCounts.gradients),
      Hessians: (row) => Math.round(row.medianEvaluationCounts.hessians),
      seconds: (row) => short(row.medianSeconds, 2),
      'seconds to success': (row) => optional(row.medianSecondsToTarget, 2),
      'polish gain': (row) => small(row.medianPolishGain),
    },
    'Unaided success is the share of seeds in which the optimiser reached the best minimum by itself; 95% intervals are in ' +
      'brackets. The polish is Newton’s method, run on each answer: best and median include it, and its gain is how far it ' +
      'lowered the answer. Costs are medians over the seeds.',
  );

export function describeCompare(result: CompareResult, stage: Stage): Report {
  const { traps, errorEstimate, inputs, optimizers } = result;
  const energy = withinError(result.energy, errorEstimate);
  const choice = {
    label: 'best',
    caption: `p = ${energy}, the best of all the optimisers`,
    marks: stage.sites(result),
  };
  const caption =
    'The share of the seeds that had reached the best minimum at each cost, without the polish. Baselines are dashed.';
  return {
    title: `Optimisers on ${traps} ${noun(result.sites, traps)}`,
    facts: {
      [inputs.minimize ? 'energy of the best' : 'best energy']: energy,
      'estimated error': small(errorEstimate),
      ...physicsFacts(result),
      seeds: String(inputs.seeds),
      'evaluations allowed a seed': optional(inputs.budget),
    },
    groups: [{ label: String(traps), scene: stage.scene, choices: [choice] }],
    lead: compareTable(result),
    figures: [
      ...(optimizers.length > 0
        ? [{ name: 'success', title: 'Unaided success against cost', caption, ...successChart(result) }]
        : []),
      ...convergence(raceCurves(result), stage.body, 'The median over the seeds, before the polish'),
      ...placementFigures(stage, 'Best placement', energyNote(result.energy, errorEstimate), result),
    ],
    tables: [sitesTable(stage, result), constraintsTable(result.activeConstraints)],
  };
}
