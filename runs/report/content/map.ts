import { short, small, withinError } from '../../api/numbers.ts';
import type { MapResult } from '../../api/results.ts';
import { CONSTANT, drawWall } from '../figures/bodies/field.ts';
import { italic } from '../picture/lettering.ts';
import type { Stage } from '../stage/stage.ts';
import { table, type Report } from './report.ts';
import { coordinates } from './tables.ts';

export function describeMap(
  { min, max, errorEstimate, side, samples, inputs: { radius } }: MapResult,
  stage: Stage,
): Report {
  const quantity = radius === undefined ? 'R(x; x)' : 'self term';
  const label = radius === undefined ? italic(quantity) : quantity;
  const [low, high] = [min, max].map(({ value }) => withinError(value, errorEstimate));
  const points = [min.point, max.point];
  // Differences that are only error would paint noise in every colour.
  const constant = max.value - min.value <= Math.min(errorEstimate, CONSTANT * Math.abs(max.value));
  const range = [min.value, constant ? min.value : max.value] as const;
  const marks = { ...stage.sites({ points }), names: constant ? [] : ['min', 'max'] };
  const choice = { label: 'map', caption: `${quantity} from ${low} (violet) to ${high} (yellow)`, marks };
  return {
    title:
      radius === undefined
        ? `The ${side} regular part`
        : `The ${side} self term of a window of radius ${short(radius)}`,
    facts: { minimum: low, maximum: high, 'estimated error': small(errorEstimate), 'sources solved': String(samples) },
    groups: [{ label: 'map', scene: stage.field(stage.wall, range), choices: [choice] }],
    figures: [
      {
        name: 'map',
        title: `${radius === undefined ? quantity : 'The self term'} over the wall`,
        caption: 'The wall from two opposite sides. An extremum has equal images under any symmetry of the body.',
        ...drawWall('map-colours', stage, stage.wall, { label, range }, marks),
      },
    ],
    tables: [
      table('Extrema', [low, high], {
        extremum: (_, k) => (k ? 'maximum' : 'minimum'),
        [quantity]: (value) => value,
        ...coordinates(points, stage.body),
      }),
    ],
  };
}
