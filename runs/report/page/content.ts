import type { Body } from '../../../core/geometry/body.ts';
import { small, withinError } from '../../cli/text.ts';
import type {
  CompareResult,
  MapResult,
  Minimum,
  OptimizeResult,
  Placement,
  RunResult,
  StudyResult,
} from '../../api/results.ts';
import { drawGallery, drawMap, type Tile } from '../figures/bodies.ts';
import {
  convergenceChart,
  energyChart,
  limitChart,
  raceCurves,
  searchCurves,
  successChart,
  type Curve,
} from '../figures/charts.ts';
import type { Figure } from '../figures/figure.ts';
import { markup } from '../markup.ts';
import { MAX_STEMS, type Choice, type ViewerData } from '../picture/scene.ts';
import type { Stage } from '../stage.ts';
import {
  compareTable,
  fitTable,
  mapTable,
  minimaTable,
  optional,
  sitesTable,
  studyTable,
  type Table,
} from './tables.ts';

/** What a page says about a run. Facts without a value are left out. */
export interface Report extends Pick<ViewerData, 'groups' | 'firstGroup'> {
  readonly title: string;
  readonly facts: Readonly<Record<string, string | undefined>>;
  readonly figures: readonly Figure[];
  readonly tables: readonly Table[];
}

/** The viewer offers so many minima of each N. traps.csv holds them all. */
const MAX_CHOICES = 20;

const noun = (sites: string, count: number): string =>
  `${sites === 'surface' ? 'window' : 'trap'}${count === 1 ? '' : 's'}`;

function minimaOf(placement: Placement): readonly Minimum[] {
  return placement.minima.length > 0 ? placement.minima : [placement];
}

function choices(stage: Stage, placement: Placement): Report['groups'][number] {
  const { traps, errorEstimate, starts } = placement;
  const minima = minimaOf(placement).slice(0, Math.min(MAX_CHOICES, Math.ceil(4000 / traps)));
  return {
    label: String(traps),
    choices: minima.map((minimum, k): Choice => {
      const energy = `p = ${withinError(minimum.energy, errorEstimate)}`;
      const notes = [minimum.coplanar ? 'coplanar' : 'not coplanar', `${minimum.hits} of ${starts} starts`];
      if (!minimum.converged) notes.push('not converged');
      return { label: `${k + 1}: ${energy}`, caption: [energy, ...notes].join(' · '), marks: stage.sites(minimum) };
    }),
  };
}

function gallery(stage: Stage, name: string, title: string, tiles: readonly Tile[]): Figure {
  const [{ normals, points }] = tiles.map(({ marks }) => marks);
  const depth = normals
    ? 'Pale discs are on the far side. '
    : points.length > MAX_STEMS
      ? ''
      : 'Stems run to the outlined middle plane. ';
  const colours = name === 'placement' ? '' : 'Red placements are coplanar and amber ones are not. ';
  const caption = `${colours}${depth}Small sites are drawn enlarged.`;
  return { name, title, caption, svg: drawGallery(name, stage.scene, tiles), wide: tiles.length > 1 };
}

const tile = (stage: Stage, label: Tile['label'], at: Pick<Minimum, 'energy' | 'points'>, error: number): Tile => ({
  label,
  note: `p = ${withinError(at.energy, Math.max(error, 1e-4 * Math.abs(at.energy)))}`.replace('= -', '= −'),
  marks: stage.sites(at),
});

const countLabel = (traps: number): Tile['label'] => markup`<tspan font-style="italic">N</tspan> = ${traps}`;

function convergence(curves: readonly Curve[], body: Body, subject: string): Figure[] {
  if (curves.length === 0) return [];
  const size = Math.max(1 / body.length, ...curves.map(({ lowest }) => Math.abs(lowest)));
  const floor = 10 ** Math.ceil(Math.log10(1e-11 * size));
  const caption = `${subject}, on the surrogate. Differences below ${floor.toExponential(0)} are drawn at that level.`;
  return [{ name: 'convergence', title: 'Convergence', caption, svg: convergenceChart(curves, floor) }];
}

function describeOptimize(result: OptimizeResult, stage: Stage, body: Body): Report {
  const { traps, errorEstimate } = result;
  const minima = minimaOf(result);
  const tiles = minima.slice(0, 8).map((minimum, k) => tile(stage, `minimum ${k + 1}`, minimum, errorEstimate));
  return {
    title: `${traps} ${noun(result.sites, traps)}`,
    facts: {
      'energy p': withinError(result.energy, errorEstimate),
      'error estimate': small(errorEstimate),
      'gradient norm': small(result.gradientNorm),
      'local minimum': result.isLocalMinimum && result.converged ? 'yes' : 'not confirmed',
      'found by': `${result.hits} of ${result.starts} starts`,
      'mean time': optional(result.meanTime),
      'decay rate': optional(result.decayRate),
      capacitance: optional(result.capacitance),
    },
    groups: [choices(stage, result)],
    firstGroup: 0,
    figures: [
      gallery(stage, 'placement', 'Best placement', [tile(stage, countLabel(traps), result, errorEstimate)]),
      ...convergence(searchCurves([result]), body, 'The best energy of all the starts so far'),
      ...(minima.length > 1 ? [gallery(stage, 'minima', 'Lowest minima', tiles)] : []),
    ],
    tables: [minimaTable(result), sitesTable(result.points, body, result.shares)],
  };
}

function describeStudy(result: StudyResult, stage: Stage, body: Body): Report {
  const { results, fit, firstNonCoplanar } = result;
  const title = `A study of ${noun(result.sites, 2)}`;
  if (results.length === 0) return { title, facts: {}, groups: [], firstGroup: 0, figures: [], tables: [] };
  const tiles = results.map((row) => tile(stage, countLabel(row.traps), row, row.errorEstimate));
  const figures = [
    gallery(stage, 'gallery', 'Best placements', tiles),
    { name: 'energy', title: 'Energy', caption: 'The lowest energy found for each N.', svg: energyChart(result) },
    ...convergence(searchCurves(results), body, 'The best energy of all the starts so far'),
  ];
  if (fit) {
    const caption = 'The fit meets the left axis at its leading coefficient. Its residuals are below it.';
    figures.push({ name: 'limit', title: 'The limit N → ∞', caption, svg: limitChart(result, fit) });
  }
  return {
    title,
    facts: {
      'values of N': `${results.length}, from ${results[0].traps} to ${results.at(-1)!.traps}`,
      'first N off the plane': results[0].coplanar ? String(firstNonCoplanar ?? 'none') : undefined,
      'largest error estimate': small(Math.max(...results.map((row) => row.errorEstimate))),
      converged: `${results.filter((row) => row.converged).length} of ${results.length}`,
    },
    groups: results.map((row) => choices(stage, row)),
    firstGroup: Math.max(
      0,
      results.findIndex(({ traps }) => traps === firstNonCoplanar),
    ),
    figures,
    tables: [...(fit ? [fitTable(fit, results)] : []), studyTable(result)],
  };
}

function describeCompare(result: CompareResult, stage: Stage, body: Body): Report {
  const { traps, errorEstimate, inputs } = result;
  const energy = withinError(result.energy, errorEstimate);
  const choice = {
    label: 'best',
    caption: `p = ${energy}, the best of all the optimisers`,
    marks: stage.sites(result),
  };
  const caption =
    'The share of the seeds that had reached the best energy at each cost, unaided. Baselines are dashed.';
  return {
    title: `Optimisers on ${traps} ${noun(result.sites, traps)}`,
    facts: {
      'best energy': energy,
      'error estimate': small(errorEstimate),
      seeds: String(inputs.seeds),
      'evaluations allowed a seed': optional(inputs.budget),
    },
    groups: [{ label: String(traps), choices: [choice] }],
    firstGroup: 0,
    figures: [
      ...(result.optimizers.length > 0
        ? [{ name: 'success', title: 'Success against cost', caption, svg: successChart(result) }]
        : []),
      ...convergence(raceCurves(result), body, 'The median over the seeds, before the polish'),
      gallery(stage, 'placement', 'Best placement', [tile(stage, countLabel(traps), result, errorEstimate)]),
    ],
    tables: [compareTable(result)],
  };
}

function describeMap(result: MapResult, stage: Stage, body: Body): Report {
  const { min, max, errorEstimate } = result;
  const [low, high] = [min, max].map(({ value }) => withinError(value, errorEstimate));
  const marks = stage.extrema(min.point, max.point);
  const caption = 'The wall from two opposite sides. An extremum has equal images under any symmetry of the body.';
  const svg = drawMap(stage, stage.scene.levels!, marks);
  return {
    title: `The ${result.side} regular part`,
    facts: {
      minimum: low,
      maximum: high,
      'error estimate': small(errorEstimate),
      'sources solved': String(result.samples),
    },
    groups: [
      { label: 'map', choices: [{ label: 'map', caption: `R(x; x) from ${low} (violet) to ${high} (yellow)`, marks }] },
    ],
    firstGroup: 0,
    figures: [{ name: 'map', title: 'R(x; x) over the wall', caption, svg, wide: true }],
    tables: [mapTable(result, body)],
  };
}

export function describe(result: RunResult, stage: Stage, body: Body): Report {
  switch (result.command) {
    case 'optimize':
      return describeOptimize(result, stage, body);
    case 'study':
      return describeStudy(result, stage, body);
    case 'compare':
      return describeCompare(result, stage, body);
    case 'map':
      return describeMap(result, stage, body);
  }
}
