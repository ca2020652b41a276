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

function physics({
  meanTime,
  decayRate,
  capacitance,
  inputs,
}: OptimizeResult | EnergyResult): Record<string, string | undefined> {
  const format = (value: number): string => short(value, placesFor(inputs.tolerance));
  return {
    'mean time': optional(meanTime, format),
    'decay rate': optional(decayRate, format),
    capacitance: optional(capacitance, format),
  };
}

function sitesTable(result: OptimizeResult | EnergyResult): string {
  const { points, shares, inputs, energy } = result;
  const gradient = result.command === 'energy' ? result.gradient : undefined;
  const places = placesFor(inputs.tolerance);
  // A lone trap at the origin has no size of its own, but there the energy is about 1/(10·length).
  const length = points.length === 1 && inputs.objective === 'capture' ? Math.min(1, 0.1 / Math.abs(energy)) : 0;
  const [place, slope] = [alike(points, length, gradient ? 8 : places), alike(gradient ?? [], 0, places)];
  return longTable(
    ['site', 'x', 'y', 'z', ...(gradient ? ['∂p/∂x', '∂p/∂y', '∂p/∂z'] : []), ...(shares ? ['share'] : [])],
    points.map((point, j) => [
      ...[String(j + 1), ...point.map(place)],
      ...(gradient?.[j].map(slope) ?? []),
      ...(shares ? [shares[j].toFixed(places)] : []),
    ]),
  );
}

export function optimizeSummary(result: OptimizeResult): string[] {
  const { traps, inputs, errorEstimate, minima } = result;
  const others = minima
    .slice(0, MINIMA)
    .map((minimum, k) => [
      ...[String(k + 1), withinError(minimum.energy, errorEstimate)],
      ...[String(minimum.hits), yesNo(minimum.coplanar), yesNo(minimum.converged)],
    ]);
  return [
    `${traps} ${traps === 1 ? 'site' : 'sites'} in ${inputs.domain}, objective ${inputs.objective}`,
    facts({
      'energy p': bestEnergy(result),
      ...physics(result),
      placement: `${result.coplanar ? 'coplanar' : 'not coplanar'}, ${result.isLocalMinimum ? 'a' : 'not shown to be a'} local minimum`,
      converged: `${yesNo(result.converged)}, gradient norm ${small(result.gradientNorm)}`,
      search: `${result.optimizer} with seed ${result.seed} found it in ${result.hits} of ${result.starts} starts`,
      stopped: `${result.stopReason}, after ${short(result.seconds, 3)} s`,
    }),
    sitesTable(result),
    ...(minima.length > 1
      ? [table([`minimum (of ${minima.length})`, 'energy', 'hits', 'coplanar', 'converged'], others)]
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
