import type { Body } from '../../../core/geometry/body.ts';
import { fitLimit, LIMIT_NEEDS, type LimitFit } from '../../../core/limit/fit.ts';
import { gapToNext } from '../../api/minima.ts';
import { short, small, withinError, yesNo } from '../../api/numbers.ts';
import type { StudyResult } from '../../api/results.ts';
import { searchCurves } from '../figures/charts/search.ts';
import { energyChart, limitChart, physicsChart } from '../figures/charts/study.ts';
import type { Figure } from '../figures/figure.ts';
import { markup, type Content } from '../markup.ts';
import type { Stage } from '../stage/stage.ts';
import { energyNote, equation, gallery, noun, tile } from './pictures.ts';
import { table, type Report, type Table } from './report.ts';
import { convergence, minimaGroup } from './search.ts';
import { optional } from './tables.ts';

export const studyTable = ({ results, inputs }: StudyResult, note?: Content): Table =>
  table(
    'Results',
    results,
    {
      'sites N': (row) => row.traps,
      [inputs.vary?.name ?? 'parameter']: (row) => optional(row.parameter, 10),
      'energy p': (row) => withinError(row.energy, row.errorEstimate),
      'estimated error': (row) => small(row.errorEstimate),
      'mean time': (row) => optional(row.meanTime),
      'from the release point': (row) => optional(row.meanTimeFrom),
      capacitance: (row) => optional(row.capacitance),
      coplanar: (row) => yesNo(row.coplanar),
      'active constraints': (row) => row.activeConstraints?.length || undefined,
      hits: (row) => `${row.hits} of ${row.starts}`,
      minima: (row) => row.minima.length,
      'gap to the next': (row) => (row.minima.length > 1 ? small(gapToNext(row, inputs)!) : undefined),
      converged: (row) => yesNo(row.converged),
    },
    note,
  );

export const studyFacts = ({ results }: StudyResult): Report['facts'] => ({
  'largest estimated error': small(Math.max(...results.map((row) => row.errorEstimate))),
  converged: `${results.filter((row) => row.converged).length} of ${results.length}`,
});

function fitTable(fit: LimitFit): Table {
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
  return table(
    'Coefficients',
    rows,
    {
      term: ({ name }) => name,
      coefficient: ({ value }) => short(value),
      'standard error': ({ error }) => optional(error, 2),
    },
    `The leading coefficient differs by ${short(100 * Math.abs(fit.relativeDifference), 2)}% from that of the best lattice of ` +
      'charges in a uniform background. Standard errors reflect only the scatter about the fit.',
  );
}

/** The fit, if the data support one. A stored fit that was not tested for that is made again. */
function supportedFit({ fit, results }: StudyResult, { volume, area }: Body): LimitFit | undefined {
  const tested = fit && fit.supported === undefined ? fitLimit(results, volume, area) : fit;
  return tested?.supported ? tested : undefined;
}

function physicsFigures({ results, inputs }: StudyResult): Figure[] {
  const caption = `Of the best placement for each N, ${inputs.finiteSize ? 'solved in full' : 'by the formula for small sites'}.`;
  const kinds = [
    { field: 'meanTime', name: 'time', title: 'Mean time' },
    { field: 'capacitance', name: 'capacitance', title: 'Capacitance' },
  ] as const;
  return kinds
    .filter(({ field }) => results.some((row) => Number.isFinite(row[field])))
    .map(({ field, name, title }) => ({
      ...{ name, title, caption },
      ...physicsChart(results, field, title.toLowerCase()),
    }));
}

export function describeStudy(result: StudyResult, stage: Stage): Report {
  const { results, firstNonCoplanar } = result;
  const title = `A study of ${noun(result.sites, 2)}`;
  if (results.length === 0) return { title, facts: {}, groups: [], figures: [], tables: [] };
  const tiles = results.map((row) =>
    tile(stage, equation('N', row.traps), energyNote(row.energy, row.errorEstimate), row),
  );
  const fit = supportedFit(result, stage.body);
  const caption = 'The fit meets the left axis at its leading coefficient. Its residuals are below it.';
  return {
    title,
    facts: {
      'values of N': `${results.length}, from ${results[0].traps} to ${results.at(-1)!.traps}`,
      'first N off the plane': results[0].coplanar ? String(firstNonCoplanar ?? 'none') : undefined,
      ...studyFacts(result),
    },
    groups: results.map((row) => minimaGroup(stage, String(row.traps), row)),
    groupLabel: 'N',
    firstGroup: Math.max(
      0,
      results.findIndex(({ traps }) => traps === firstNonCoplanar),
    ),
    figures: [
      gallery(stage, 'gallery', 'Best placements', tiles),
      { name: 'energy', title: 'Energy', caption: 'Of the best placement for each N.', ...energyChart(result) },
      ...physicsFigures(result),
      ...convergence(searchCurves(results), stage.body),
      ...(fit ? [{ name: 'limit', title: 'The limit N → ∞', caption, ...limitChart(results, fit) }] : []),
    ],
    tables: [
      ...(fit ? [fitTable(fit)] : []),
      studyTable(result, result.fit && !fit && `No limit for large N is fitted: that needs ${LIMIT_NEEDS}.`),
    ],
  };
}
