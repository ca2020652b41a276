import type { SimulateResult } from '../../commands/simulate.ts';
import { facts, longTable, optional, short } from '../text.ts';

export function simulateSummary({
  meanTime,
  standardError,
  paths,
  shares,
  shareErrors,
  formula,
}: SimulateResult): string[] {
  const offset = formula && formula.meanTime - meanTime;
  const rows = shares.map((share, j) => [
    String(j + 1),
    `${share.toFixed(4)} ± ${shareErrors[j].toFixed(4)}`,
    formula?.shares[j].toFixed(4) ?? '-',
  ]);
  return [
    facts({
      'simulated mean time': `${short(meanTime, 5)} ± ${short(standardError, 2)} (standard error, ${paths} paths)`,
      'by the formula': formula && short(formula.meanTime, 5),
      difference: optional(
        offset,
        (gap) => `${short((100 * gap) / meanTime, 2)}%, or ${short(Math.abs(gap) / standardError, 2)} standard errors`,
      ),
    }),
    longTable(['site', 'simulated share', 'by the formula'], rows),
  ];
}
