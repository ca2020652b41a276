import type { Vec3 } from '../../../core/geometry/vector.ts';
import type { MapResult } from '../../api/results.ts';
import type { GreenResult } from '../../commands/green.ts';
import { alike, estimated, facts, longTable, optional, placesFor, short, small, triple, withinError } from '../text.ts';

export function greenSummary(result: GreenResult): string[] {
  const slope = (vector: Vec3): string =>
    `(${vector.map(alike([vector], 0, placesFor(result.inputs.tolerance))).join(', ')})`;
  const rows = result.targets.map(({ point, value, gradient, errorEstimate }) => [
    triple(point, 6),
    withinError(value, errorEstimate),
    slope(gradient),
  ]);
  return [
    facts({
      source: `${triple(result.source)}, ${result.inputs.side}${result.inputs.onSurface ? ', on the wall' : ''}`,
      'R(y;y)': estimated(result.regular, result.errorEstimate),
      'its gradient': slope(result.regularGradient),
      'mean curvature': optional(result.meanCurvature, (value) => short(value, 10)),
    }),
    ...(rows.length > 0 ? [longTable(['target', 'G', 'gradient at the target'], rows)] : []),
  ];
}

export function mapSummary({ inputs, side, min, max, errorEstimate, samples }: MapResult): string[] {
  const place = alike([min.point, max.point], 0, 4);
  const [minimum, maximum] = [min, max].map(
    ({ point, value }) => `${withinError(value, errorEstimate)} at (${point.map(place).join(', ')})`,
  );
  return [
    `R(x;x) on the wall of ${inputs.domain}, ${side}`,
    facts({ minimum, maximum, 'estimated error': `${small(errorEstimate)}, from ${samples} sources` }),
  ];
}
