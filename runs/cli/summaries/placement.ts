import { counted } from '../../../core/text/counted.ts';
import { arrangementFacts } from '../../api/arrangement.ts';
import { rankedBy } from '../../api/minima.ts';
import type { CompareResult, EnergyResult, OptimizeResult } from '../../api/results.ts';
import {
  alike,
  estimated,
  facts,
  longTable,
  optional,
  placesFor,
  short,
  small,
  table,
  withinError,
  yesNo,
} from '../text.ts';

const MINIMA = 5;

/** The surrogate's accuracy is only expected, so an unpolished energy is given no estimate. */
export const bestEnergy = ({ status, energy, errorEstimate }: OptimizeResult | CompareResult): string =>
  status === 'interrupted'
    ? `${withinError(energy, errorEstimate)}  (provisional, not checked on the full model)`
    : estimated(energy, errorEstimate);

export function physics(result: OptimizeResult | EnergyResult | CompareResult): Record<string, string | undefined> {
  const { meanTime, meanTimeFrom, decayRate, capacitance, bindingRate, inputs } = result;
  const format = (value: number): string => short(value, placesFor(inputs.tolerance));
  const exact = result.command === 'optimize' ? result.finiteSize : undefined;
  const within = (error?: number): typeof format => (error === undefined ? format : (value) => estimated(value, error));
  return {
    'mean time': optional(meanTime, within(exact?.errorEstimate)),
    [`from ${inputs.from?.join(',')}`]: optional(meanTimeFrom, within(exact?.errorEstimateFrom)),
    'decay rate': optional(decayRate, format),
    capacitance: optional(capacitance, within(exact?.errorEstimate)),
    'small-trap value': optional(exact?.asymptotic, format),
    'binding rate': optional(bindingRate, format),
    ...arrangementFacts(result),
  };
}

/** Constraints beyond this many are only counted. */
const LISTED = 8;

function activeConstraints({ activeConstraints: active = [] }: OptimizeResult): string | undefined {
  const kinds = [...new Set(active.map(({ kind }) => kind))].map((kind) => {
    const sites = active.filter((constraint) => constraint.kind === kind).map(({ sites }) => sites.join('–'));
    return `${kind} at ${sites.slice(0, LISTED).join(', ')}${sites.length > LISTED ? ` and ${sites.length - LISTED} more` : ''}`;
  });
  return kinds.length > 0 ? kinds.join('; ') : undefined;
}

/** Each window's parts, without those that say nothing. Undefined if all the windows are just on the outer wall. */
function partNames({ parts }: OptimizeResult | EnergyResult): string[] | undefined {
  const names = parts?.map((all) => all.filter((name) => name !== 'all' && name !== 'outer').join(', ') || 'outer');
  return names?.some((name) => name !== 'outer') ? names : undefined;
}

function sitesTable(result: OptimizeResult | EnergyResult): string {
  const { points, shares, sharesFrom, inputs, energy } = result;
  const gradient = result.command === 'energy' ? result.gradient : undefined;
  const places = placesFor(inputs.tolerance);
  // A lone trap at the origin has no size of its own, but there the energy is about 1/(10·length).
  const length = points.length === 1 && inputs.objective === 'capture' ? Math.min(1, 0.1 / Math.abs(energy)) : 0;
  const [place, slope] = [alike(points, length, gradient ? 8 : places), alike(gradient ?? [], 0, places)];
  const parts = partNames(result);
  const fixed = result.command === 'optimize' ? (result.inputs.fixed?.length ?? 0) : 0;
  const columns: (readonly [string, (j: number) => string] | undefined)[] = [
    ['site', (j) => `${j < fixed ? 'fixed ' : ''}${j + 1}`],
    ...[...'xyz'].map((axis, a) => [axis, (j: number) => place(points[j][a])] as const),
    ...[...'xyz'].map((axis, a) => gradient && ([`∂p/∂${axis}`, (j: number) => slope(gradient[j][a])] as const)),
    shares && ['share', (j) => shares[j].toFixed(places)],
    sharesFrom && ['from release', (j) => sharesFrom[j].toFixed(places)],
    parts && ['part', (j) => parts[j]],
  ];
  const shown = columns.filter((column) => column !== undefined);
  return longTable(
    shown.map(([heading]) => heading),
    points.map((_, j) => shown.map(([, cell]) => cell(j))),
  );
}

export function optimizeSummary(result: OptimizeResult): string[] {
  const { traps, inputs, errorEstimate, minima } = result;
  const timed = inputs.minimize && rankedBy(result, inputs);
  const others = minima
    .slice(0, MINIMA)
    .map((minimum, k) => [
      ...[String(k + 1), withinError(minimum.energy, errorEstimate)],
      ...(timed ? [short(minimum[timed] ?? NaN, placesFor(inputs.tolerance))] : []),
      ...[String(minimum.hits), yesNo(minimum.coplanar), yesNo(minimum.converged)],
    ]);
  return [
    `${counted(traps, 'site')} in ${inputs.domain}, objective ${inputs.objective}${timed ? `, best ${timed}` : ''}`,
    facts({
      'energy p': bestEnergy(result),
      ...physics(result),
      placement: `${result.coplanar ? 'coplanar' : 'not coplanar'}, ${result.isLocalMinimum ? 'a' : 'not shown to be a'} local minimum`,
      'held by': activeConstraints(result),
      converged: `${yesNo(result.converged)}, gradient norm ${small(result.gradientNorm)}`,
      search: `${result.optimizer} with seed ${result.seed} found it in ${result.hits} of ${counted(result.starts, 'start')}`,
      stopped: `${result.stopReason}, after ${short(result.seconds, 3)} s`,
    }),
    sitesTable(result),
    ...(minima.length > 1
      ? [
          table(
            [`minimum (of ${minima.length})`, 'energy', ...(timed ? [timed] : []), 'hits', 'coplanar', 'converged'],
            others,
          ),
        ]
      : []),
  ];
}

export const energySummary = (result: EnergyResult): string[] => [
  facts({
    'energy p': estimated(result.energy, result.errorEstimate),
    ...physics(result),
    'gradient norm': small(result.gradientNorm),
  }),
  sitesTable(result),
];
