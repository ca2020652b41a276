import { counted } from '../../../core/text/counted.ts';
import { short, small, withinUncertainty } from '../../api/numbers.ts';
import type { Arrangement, Placement, StudyResult, Transition } from '../../api/results.ts';
import { bifurcationChart } from '../figures/charts/bifurcation.ts';
import { sweepChart } from '../figures/charts/study.ts';
import type { Figure } from '../figures/figure.ts';
import type { Stage } from '../stage/stage.ts';
import { energyNote, equation, gallery, noun, tile } from './pictures.ts';
import { table, type Report, type Table } from './report.ts';
import { minimaGroup } from './search.ts';
import { studyFacts, studyTable } from './study.ts';

/** Each value that is pictured adds a body to the page. */
const MOST_PICTURED = 12;

/** The values at which a sweep is pictured: all, or some that are evenly spread. */
export function picturedValues({ results }: StudyResult): number[] {
  const values = [...new Set(results.map(({ parameter }) => parameter!))].sort((a, b) => a - b);
  if (values.length <= MOST_PICTURED) return values;
  return Array.from(
    { length: MOST_PICTURED },
    (_, k) => values[Math.round((k * (values.length - 1)) / (MOST_PICTURED - 1))],
  );
}

const arrangement = ({ coplanar, symmetries }: Arrangement): string =>
  `${coplanar ? 'coplanar' : 'not coplanar'}, ${counted(symmetries, 'symmetry', 'symmetries')}`;

const transitionsTable = (name: string, transitions: readonly Transition[]): Table =>
  table(
    'Transitions',
    transitions,
    {
      'sites N': ({ traps }) => traps,
      [name]: ({ parameter, uncertainty }) => withinUncertainty(parameter, uncertainty),
      'located to': ({ uncertainty }) => `±${small(uncertainty)}`,
      'what changes': ({ kind }) => (kind === 'symmetry' ? 'the symmetry' : 'the best branch'),
      below: ({ before }) => arrangement(before),
      above: ({ after }) => arrangement(after),
    },
    'Where the symmetry changes, the optimum moves continuously. Where the best branch does, it jumps. The identity counts as a symmetry.',
  );

/** @param stages The body at each value that is pictured. */
export function describeSweep(result: StudyResult, stages: ReadonlyMap<number, Stage>): Report {
  const { results, transitions = [], branches = [], inputs } = result;
  const { name, values } = inputs.vary!;
  const title = `${noun(result.sites, 2).replace(/^./, (first) => first.toUpperCase())} as ${name} varies`;
  if (results.length === 0) return { title, facts: {}, groups: [], figures: [], tables: [] };
  const counts = [...new Set(results.map(({ traps }) => traps))];
  const several = counts.length > 1;
  const stageOf = (row: Placement): Stage => stages.get(row.parameter!)!;
  const pictured = results.filter(stageOf);

  const figuresOf = (traps: number): Figure[] => {
    const own = <Row extends { readonly traps: number }>(rows: readonly Row[]): Row[] =>
      rows.filter((row) => row.traps === traps);
    const [suffix, forN] = several ? [`_${traps}`, `, N = ${traps}`] : ['', ''];
    const error = Math.max(...own(results).map((row) => row.errorEstimate));
    const diagram = (): Figure => ({
      name: `bifurcation${suffix}`,
      title: `Bifurcation diagram${forN}`,
      caption: `Each local minimum, followed as ${name} changes. Symbols are the values of the sweep, curves are interpolated, and upright lines are transitions.`,
      ...bifurcationChart({ name, values, error, branches: own(branches), transitions: own(transitions) }),
    });
    const rows = own(pictured);
    const tiles = rows.map((row) =>
      tile(stageOf(row), equation(name, row.parameter!), energyNote(row.energy, row.errorEstimate), row),
    );
    return [
      ...(own(branches).some(({ samples }) => samples.length > 0) ? [diagram()] : []),
      ...(rows.length > 0 ? [gallery(stageOf(rows[0]), `gallery${suffix}`, `Best placements${forN}`, tiles)] : []),
    ];
  };
  const charts = (
    [
      ['energy', 'energy', 'Energy'],
      ['meanTime', 'time', 'Mean time'],
      ['capacitance', 'capacitance', 'Capacitance'],
    ] as const
  )
    .filter(([field]) => results.some((row) => Number.isFinite(row[field])))
    .map(([field, file, heading]): Figure => ({
      ...{ name: file, title: heading, caption: `Of the best placement at each ${name}.` },
      ...sweepChart(results, name, field, heading.toLowerCase()),
    }));
  return {
    title,
    facts: {
      [`values of ${name}`]: `${values.length}, from ${short(values[0])} to ${short(values.at(-1)!)}`,
      'sites N': counts.join(', '),
      transitions: result.transitions && String(transitions.length),
      ...studyFacts(result),
    },
    groups: pictured.map((row) =>
      minimaGroup(stageOf(row), `${short(row.parameter!)}${several ? `, N = ${row.traps}` : ''}`, row),
    ),
    groupLabel: name,
    figures: [...counts.flatMap(figuresOf), ...charts],
    tables: [transitionsTable(name, transitions), studyTable(result)],
  };
}
