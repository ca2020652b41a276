import type { Measured, PathsResult } from '../../api/simulate.ts';
import { facts, longTable, optional, short } from '../text.ts';

const LABELS: Record<keyof Measured, string> = {
  meanTime: 'simulated mean time',
  meanTimeFrom: 'simulated mean time from the point',
  capacitance: 'simulated capacitance',
  captureProbability: 'simulated chance of capture',
};

const withError = (share: number, error: number): string => `${share.toFixed(4)} ± ${error.toFixed(4)}`;

export function simulateSummary(result: PathsResult): string[] {
  const { standardError, paths, points, shares, shareErrors, formula, survival = [], survivalErrors = [] } = result;
  const name = (Object.keys(LABELS) as (keyof Measured)[]).find((key) => key in result) ?? 'meanTime';
  const [value, expected] = [result[name] as number, formula?.[name]];
  const rows = shares.map((share, j) => [
    j < points.length ? String(j + 1) : 'part',
    withError(share, shareErrors[j]),
    ...(formula ? [formula.shares[j].toFixed(4)] : []),
  ]);
  const free = result.inputs.times?.map((time, k) => [String(time), withError(survival[k], survivalErrors[k])]);
  return [
    facts({
      [LABELS[name]]: `${short(value, 5)} ± ${short(standardError, 2)} (standard error, ${paths} paths)`,
      'by the formula': optional(expected, (other) => short(other, 5)),
      difference: optional(
        standardError > 0 && expected !== undefined ? expected - value : undefined,
        (gap) => `${short((100 * gap) / value, 2)}%, or ${short(Math.abs(gap) / standardError, 2)} standard errors`,
      ),
    }),
    longTable(['site', 'simulated share', ...(formula ? ['by the formula'] : [])], rows),
    ...(free ? [longTable(['time', 'still free'], free)] : []),
  ];
}
