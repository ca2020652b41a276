import { short } from './numbers.ts';
import type { Physics } from './results.ts';

/** In words, how many windows follow the curvature and how they compare with a random placement. */
export function arrangementFacts({ arrangement = {}, capacitance }: Physics): Record<string, string | undefined> {
  const { bands, exponent, random } = arrangement;
  const [flattest, sharpest] = [bands?.[0], bands?.at(-1)].map(
    (band) => band && `${band.density.toFixed(2)} where H ≈ ${short(band.meanCurvature, 2)}`,
  );
  const law = exponent === undefined ? '' : `; about K^${exponent.toFixed(2)} in the Gaussian curvature K`;
  const ratio = random && (capacitance === undefined ? random.timeRatio : 1 / random.timeRatio);
  return {
    'relative density': bands && `from ${flattest} to ${sharpest}${law}`,
    'random placement':
      random &&
      `${short(ratio as number, 4)} ± ${short((random.standardError * (ratio as number)) / random.timeRatio, 1)} times the ` +
        `${capacitance === undefined ? 'mean time' : 'capacitance'}, over ${random.placements} draws`,
  };
}
