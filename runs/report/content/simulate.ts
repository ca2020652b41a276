import { short, small, withinUncertainty } from '../../api/numbers.ts';
import type { PathsResult } from '../../api/simulate.ts';
import { survivalChart } from '../figures/charts/survival.ts';
import type { Figure } from '../figures/figure.ts';
import type { Stage } from '../stage/stage.ts';
import { absorbersTitle, placementFigures } from './pictures.ts';
import { table, type Report } from './report.ts';
import { optional, sitesTable } from './tables.ts';

const MEASURED = [
  ['meanTimeFrom', 'mean time from the release point'],
  ['captureProbability', 'chance of capture'],
  ['meanTime', 'mean time'],
  ['capacitance', 'capacitance'],
] as const;

/** With two digits of its standard error. */
const withError = (value: number, error: number): string =>
  error > 0 ? `${withinUncertainty(value, error / 10)} ± ${withinUncertainty(error, error / 10)}` : short(value);

function survivalFigures(
  { survivalCurve = [], survival = [], inputs, paths }: PathsResult,
  meanTime: number,
): Figure[] {
  if (survivalCurve.length === 0) return [];
  const curve = survivalCurve.map(({ time, survival: share }) => [time, share] as const);
  const asked = survival.map((share, k) => [inputs.times![k], share] as const);
  const caption = `The share of the ${paths} paths that are not yet caught. On the logarithmic axis, a single rate of decay is a straight line.`;
  return [{ name: 'survival', title: 'Survival', caption, ...survivalChart({ curve, asked, paths, meanTime }) }];
}

export function describeSimulate(result: PathsResult, stage: Stage): Report {
  const { standardError, formula, points, shares, shareErrors, survival = [], survivalErrors, inputs } = result;
  const [field, quantity] = MEASURED.find(([name]) => result[name] !== undefined)!;
  const text = withError(result[field]!, standardError);
  const choice = { label: quantity, caption: `${quantity} ${text}`, marks: stage.sites(result) };
  return {
    title: `Paths to ${absorbersTitle(stage, points.length).toLowerCase()}`,
    facts: { [quantity]: text, 'small-site formula': optional(formula?.[field]), paths: String(result.paths) },
    groups: [{ label: 'absorbers', scene: stage.scene, choices: [choice] }],
    figures: [
      ...survivalFigures(result, result[field]!),
      ...placementFigures(stage, 'The absorbers', choice.caption, result),
    ],
    tables: [
      sitesTable(
        stage,
        { points },
        {
          share: (_, j) => withError(shares[j], shareErrors[j]),
          formula: (_, j) => optional(formula?.shares[j], 4),
        },
      ),
      table('Survival', survival, {
        time: (_, k) => short(inputs.times![k]),
        'share still free': (share) => short(share, 4),
        'standard error': (_, k) => survivalErrors && small(survivalErrors[k]),
      }),
    ],
  };
}
