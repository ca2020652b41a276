import type { SolveResult } from '../../api/solve.ts';
import { estimated, facts, longTable, optional, placesFor, short, small, triple, withinError } from '../text.ts';

function sharesTable({ inputs, points, shares, sharesFrom }: SolveResult): string {
  const places = placesFor(inputs.tolerance);
  const site = inputs.objective === 'capture' ? 'ball' : 'window';
  return longTable(
    ['absorber', 'share', ...(sharesFrom ? ['from the release point'] : [])],
    shares.map((share, j) => [
      j < points.length ? `${site} ${j + 1} at ${triple(points[j], 6)}` : (inputs.absorb ?? ''),
      ...[share, ...(sharesFrom ? [sharesFrom[j]] : [])].map((value) => value.toFixed(places)),
    ]),
  );
}

export function solveSummary(result: SolveResult): string[] {
  const { inputs, meanTime, capacitance, errorEstimate, errorEstimateFrom = NaN, shares, sharesFrom } = result;
  const [value, places] = [meanTime ?? capacitance ?? NaN, placesFor(inputs.tolerance)];
  const [quantity, atPoint] =
    meanTime === undefined ? ['capacitance', 'chance of capture'] : ['mean time', 'mean time'];
  const fromRelease = result.meanTimeFrom ?? sharesFrom?.reduce((sum, share) => sum + share, 0);
  const targets = result.targets.map((target) => [
    triple(target.point, 6),
    withinError(target.meanTime ?? target.captureProbability ?? NaN, target.errorEstimate),
    small(target.errorEstimate),
  ]);
  const beside = (other: number): string =>
    `${short(other, places + 1)}  (${short(Math.abs((100 * (other - value)) / value), 2)}% ${other < value ? 'less' : 'more'})`;
  return [
    facts({
      [quantity]: estimated(value, errorEstimate),
      'small-trap value': optional(result.asymptotic, beside),
      [`${atPoint} from ${triple(inputs.from ?? [], 6)}`]: optional(fromRelease, (own) =>
        estimated(own, errorEstimateFrom),
      ),
      'binding rate': optional(result.bindingRate, (rate) => short(rate, places)),
    }),
    ...(shares.length > 1 ? [sharesTable(result)] : []),
    ...(targets.length > 0 ? [longTable(['target', atPoint, 'estimated error'], targets)] : []),
  ];
}
