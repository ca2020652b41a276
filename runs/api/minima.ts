import { placesFor, short, withinError } from './numbers.ts';
import type { CompareResult, Minimum, Placement, SearchInputs } from './results.ts';

/** The field of a minimum by which a search ranks it. */
export const rankedBy = (
  minimum: Pick<Minimum, 'meanTimeFrom' | 'meanTime' | 'capacitance'>,
  { minimize }: Pick<SearchInputs, 'minimize'>,
): 'energy' | 'meanTimeFrom' | 'meanTime' | 'capacitance' =>
  (minimize && (['meanTimeFrom', 'meanTime', 'capacitance'] as const).find((name) => minimum[name] !== undefined)) ??
  'energy';

/** How far the second-best minimum falls short of the best, if one was found. */
export function gapToNext({ minima }: Placement, inputs: Pick<SearchInputs, 'minimize'>): number | undefined {
  if (minima.length < 2) return undefined;
  const name = rankedBy(minima[0], inputs);
  const gap = (minima[1][name] ?? NaN) - (minima[0][name] ?? NaN);
  return name === 'capacitance' ? -gap : gap;
}

/** An optimiser's `best` or `median`, to the digits that it has. */
export const contestFigure = ({ inputs, errorEstimate }: CompareResult, value: number): string =>
  inputs.minimize ? short(value, placesFor(inputs.tolerance)) : withinError(value, errorEstimate);
