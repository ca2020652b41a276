import { addScaled, distance, type Vec3 } from '../../geometry/vector.ts';
import { listedPairs, type Pairs, type SiteField } from '../regular-part.ts';
import { direct, felt, type Imprint, type Imprints, type Source } from './imprint.ts';

/** The value and the gradient, at each window, of a quantity that depends on its imprint. */
function measure(windows: readonly Imprints[], quantity: (imprint: Imprint, j: number) => number): SiteField {
  const gradient = new Float64Array(3 * windows.length);
  const potential = Float64Array.from(windows, ({ own, step, moves }, j) => {
    const slope = moves.reduce<Vec3>(
      (sum, { along, ahead, behind }) => addScaled(sum, (quantity(ahead, j) - quantity(behind, j)) / (2 * step), along),
      [0, 0, 0],
    );
    gradient.set(slope, 3 * j);
    return quantity(own, j);
  });
  return { potential, gradient };
}

/** Σ cₖ𝒢ⱼₖ and its gradient in the target, from the response to all the windows with the weights c. */
export function windowField(windows: readonly Imprints[], weights: Float64Array, response: Float64Array): SiteField {
  const sources = [...weights.keys()].filter((k) => weights[k] !== 0);
  return measure(windows, (imprint, j) => {
    // A window's local term is split evenly between the target, which moves, and the source, which does not.
    let sum = felt(imprint, response) + (weights[j] * (imprint.local + windows[j].own.local)) / 2;
    for (const k of sources) if (k !== j) sum += weights[k] * direct(imprint, windows[k].own);
    return sum;
  });
}

/** 𝒢 from the response to each window. */
export function windowPairs(windows: readonly Imprints[], responses: readonly Float64Array[]): Pairs {
  const count = windows.length;
  const [matrix, slopes] = [new Float64Array(count * count), new Float64Array(3 * count * count)];
  responses.forEach((response, k) => {
    const { potential, gradient } = windowField(windows, new Float64Array(count).fill(1, k, k + 1), response);
    potential.forEach((value, j) => (matrix[j * count + k] = value));
    gradient.forEach((value, a) => (slopes[a * count + k] = value));
  });
  return listedPairs(matrix, slopes);
}

/** A release point, with G(·; point) − 1/2πr on the wall. One that is near the wall has a footprint. */
export interface Release {
  readonly point: Vec3;
  readonly footprint?: Source;
  readonly response: Float64Array;
}

/** G(release; xⱼ) */
export function releaseField(windows: readonly Imprints[], { point, footprint, response }: Release): SiteField {
  return measure(
    windows,
    (imprint) =>
      felt(imprint, response) +
      (footprint
        ? direct(imprint, { ...footprint, centre: point })
        : 1 / (2 * Math.PI * distance(imprint.centre, point))),
  );
}
