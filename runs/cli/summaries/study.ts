import { counted } from '../../../core/text/counted.ts';
import type { Arrangement, StudyResult, Transition } from '../../api/results.ts';
import { gapToNext } from '../../api/minima.ts';
import { facts, optional, short, small, table, withinError, yesNo } from '../text.ts';

const arrangement = ({ symmetries, coplanar }: Arrangement): string =>
  `${coplanar ? 'coplanar' : 'not coplanar'}, ${counted(symmetries, 'symmetry', 'symmetries')}`;

function transitionsTable(name: string, transitions: readonly Transition[]): string {
  if (transitions.length === 0) return `The optimum keeps its kind at every value of ${name}.`;
  const rows = transitions.map(({ traps, parameter, uncertainty, kind, before, after }) => [
    ...[String(traps), `${withinError(parameter, uncertainty)} ± ${small(uncertainty)}`],
    ...[kind, arrangement(before), arrangement(after)],
  ]);
  return table(['N', `transition at ${name}`, 'of', 'below', 'above'], rows);
}

export function studySummary({ inputs, results, firstNonCoplanar, seconds, ...rest }: StudyResult): string[] {
  const fit = rest.fit?.supported ? rest.fit : undefined;
  const varied = inputs.vary ? [inputs.vary.name] : [];
  const physical = (['meanTime', 'meanTimeFrom', 'capacitance'] as const).filter(
    (name) => results[0]?.[name] !== undefined,
  );
  const rows = results.map((row) => [
    ...[String(row.traps), ...varied.map(() => String(row.parameter))],
    ...[withinError(row.energy, row.errorEstimate), yesNo(row.coplanar)],
    ...[`${row.hits}/${row.starts}`, optional(gapToNext(row, inputs), small) ?? '-', small(row.errorEstimate)],
    ...[yesNo(row.converged), ...physical.map((name) => short(row[name] ?? NaN))],
  ]);
  const [a, b, c] = fit?.coefficients.map((value) => short(value, 5)) ?? [];
  const lattice = fit?.lattices[0];
  return [
    `Study of ${inputs.domain}, objective ${inputs.objective}, in ${short(seconds, 3)} s`,
    table(['N', ...varied, 'energy', 'coplanar', 'hits', 'gap to next', 'error', 'converged', ...physical], rows),
    inputs.vary && rest.transitions
      ? transitionsTable(inputs.vary.name, rest.transitions)
      : facts({
          'first not coplanar': firstNonCoplanar === null ? 'none' : `N = ${firstNonCoplanar}`,
          fit: fit && `p ≈ a N^(4/3) + b N + c N^(2/3) with a = ${a}, b = ${b}, c = ${c}`,
          'best lattice': lattice && `${lattice.name}, a = ${short(lattice.coefficient, 5)}`,
        }),
  ];
}
