import type { Body } from '../../../core/geometry/body.ts';
import { counted } from '../../../core/text/counted.ts';
import { small, withinError, yesNo } from '../../api/numbers.ts';
import type { EnergyResult, Minimum, OptimizeResult, Placement } from '../../api/results.ts';
import { convergenceChart, searchCurves, type Curve } from '../figures/charts/search.ts';
import type { Figure } from '../figures/figure.ts';
import { THRONG, type Choice, type Group } from '../picture/scene.ts';
import type { Stage } from '../stage/stage.ts';
import { energyNote, gallery, noun, placementFigures, tile } from './pictures.ts';
import { table, type Report, type Table } from './report.ts';
import { constraintsTable, densityTable, optional, physicsFacts, sitesTable } from './tables.ts';

/** The viewer offers so many minima of each search, with about so many sites in all. traps.csv holds every one. */
const [MOST_CHOICES, MOST_SITES] = [20, 4000];
const MOST_TILES = 8;
/** Relative differences of energy below this are rounding. */
const ROUNDING = 1e-11;

/** The best comes with its active constraints. */
const minimaOf = (placement: Placement): readonly Minimum[] => [placement, ...placement.minima.slice(1)];

export function minimaGroup(stage: Stage, label: string, placement: Placement): Group {
  const { points, errorEstimate, starts } = placement;
  const minima = minimaOf(placement).slice(0, Math.min(MOST_CHOICES, Math.ceil(MOST_SITES / points.length)));
  const choices = minima.map((minimum, k): Choice => {
    const energy = `p = ${withinError(minimum.energy, errorEstimate)}`;
    const notes = [minimum.coplanar ? 'coplanar' : 'not coplanar', `${minimum.hits} of ${counted(starts, 'start')}`];
    if (!minimum.converged) notes.push('not converged');
    return { label: `${k + 1}: ${energy}`, caption: [energy, ...notes].join(' · '), marks: stage.sites(minimum) };
  });
  return { label, scene: stage.scene, choices };
}

export function convergence(
  curves: readonly Curve[],
  body: Body,
  subject = 'The best value of all the starts so far',
): Figure[] {
  if (curves.length === 0) return [];
  const size = Math.max(1 / body.length, ...curves.map(({ lowest }) => Math.abs(lowest)));
  const floor = 10 ** Math.ceil(Math.log10(ROUNDING * size));
  const caption = `${subject}, on the surrogate. Differences below ${floor.toExponential(0)} are drawn at that level.`;
  return [{ name: 'convergence', title: 'Convergence', caption, ...convergenceChart(curves, floor) }];
}

const minimaTable = ({ minima, errorEstimate, inputs }: OptimizeResult): Table =>
  table('Distinct minima', minima, {
    minimum: (_, k) => k + 1,
    energy: ({ energy }) => withinError(energy, errorEstimate),
    'above the best': ({ energy }, k) =>
      k > 0 && !inputs.minimize && !inputs.finiteSize ? small(energy - minima[0].energy) : undefined,
    'mean time': ({ meanTime }) => optional(meanTime),
    'from the release point': ({ meanTimeFrom }) => optional(meanTimeFrom),
    capacitance: ({ capacitance }) => optional(capacitance),
    hits: ({ hits }) => hits,
    coplanar: ({ coplanar }) => yesNo(coplanar),
    converged: ({ converged }) => yesNo(converged),
  });

const energyFacts = ({ energy, errorEstimate, gradientNorm }: EnergyResult | OptimizeResult): Report['facts'] => ({
  'energy p': withinError(energy, errorEstimate),
  'estimated error': small(errorEstimate),
  'gradient norm': small(gradientNorm),
});

export function describeOptimize(result: OptimizeResult, stage: Stage): Report {
  const { traps, errorEstimate, points, inputs } = result;
  const minima = minimaOf(result).slice(0, points.length > THRONG ? 1 : MOST_TILES);
  const tiles = minima.map((minimum, k) =>
    tile(stage, `minimum ${k + 1}`, energyNote(minimum.energy, errorEstimate), minimum),
  );
  return {
    title: `${traps} ${noun(result.sites, traps)}${inputs.fixed?.length ? ` and ${inputs.fixed.length} fixed` : ''}`,
    facts: {
      ...energyFacts(result),
      coplanar: yesNo(result.coplanar),
      'local minimum': result.isLocalMinimum && result.converged ? 'yes' : 'not confirmed',
      'found by': `${result.hits} of ${counted(result.starts, 'start')}`,
      ...physicsFacts(result),
    },
    groups: [minimaGroup(stage, String(traps), result)],
    figures: [
      ...placementFigures(stage, 'Best placement', energyNote(result.energy, errorEstimate), result),
      ...(minima.length > 1 ? [gallery(stage, 'minima', 'Lowest minima', tiles)] : []),
      ...convergence(searchCurves([result]), stage.body),
    ],
    tables: [
      densityTable(result),
      sitesTable(stage, result),
      constraintsTable(result.activeConstraints),
      minimaTable(result),
    ],
  };
}

export function describeEnergy(result: EnergyResult, stage: Stage): Report {
  const { energy, errorEstimate, points, gradient } = result;
  const choice = { label: 'given', caption: `p = ${withinError(energy, errorEstimate)}`, marks: stage.sites(result) };
  return {
    title: `${points.length} given ${noun(result.sites, points.length)}`,
    facts: { ...energyFacts(result), ...physicsFacts(result) },
    groups: [{ label: 'given', scene: stage.scene, choices: [choice] }],
    figures: placementFigures(stage, 'The placement', energyNote(energy, errorEstimate), result),
    tables: [
      densityTable(result),
      sitesTable(stage, result, { 'gradient norm': (_, j) => small(Math.hypot(...gradient[j])) }),
    ],
  };
}
