import type { StudyResult } from '../../api/results.ts';
import { gapToNext } from '../../commands/running/outputs.ts';
import { facts, optional, short, small, table, withinError, yesNo } from '../text.ts';

/** A fit to fewer traps says little about the limit, so only --json and the report have it. */
const LARGE_N = 20;

export function studySummary({ inputs, results, firstNonCoplanar, seconds, ...rest }: StudyResult): string[] {
  const fit = results.some(({ traps }) => traps >= LARGE_N) ? rest.fit : undefined;
  const physical = (['meanTime', 'capacitance'] as const).filter((name) => results[0]?.[name] !== undefined);
  const rows = results.map((row) => [
    ...[String(row.traps), withinError(row.energy, row.errorEstimate), yesNo(row.coplanar)],
    ...[`${row.hits}/${row.starts}`, optional(gapToNext(row), small) ?? '-', small(row.errorEstimate)],
    ...[yesNo(row.converged), ...physical.map((name) => short(row[name] ?? NaN))],
  ]);
  const [a, b, c] = fit?.coefficients.map((value) => short(value, 5)) ?? [];
  const lattice = fit?.lattices[0];
  return [
    `Study of ${inputs.domain}, objective ${inputs.objective}, in ${short(seconds, 3)} s`,
    table(['N', 'energy', 'coplanar', 'hits', 'gap to next', 'error', 'converged', ...physical], rows),
    facts({
      'first not coplanar': firstNonCoplanar === null ? 'none' : `N = ${firstNonCoplanar}`,
      fit: fit && `p ≈ a N^(4/3) + b N + c N^(2/3) with a = ${a}, b = ${b}, c = ${c}`,
      'best lattice': lattice && `${lattice.name}, a = ${short(lattice.coefficient, 5)}`,
    }),
  ];
}
