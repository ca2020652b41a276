import { toPoints, type Vec3 } from '../../geometry/vector.ts';
import { type MeanTime, meanTimeOf, sourceFluxes, timeGradient } from './moments.ts';
import type { Placement } from './placement.ts';
import type { Field, Scattering } from './scattering.ts';

/** The time for D = 1 at a target. */
export interface TargetTime {
  readonly value: number;
  /** Of the wall's part in it. */
  readonly slope: Vec3;
  readonly shares: readonly number[];
}

/** What one resolution makes of a placement, for D = 1. */
export interface Measured {
  readonly time: MeanTime;
  readonly targets: readonly TargetTime[];
  readonly gradient?: Float64Array;
}

/** The field U − 1 that the balls absorb, and the time that it gives. */
export async function solveTime(
  scattering: Scattering,
  accuracy: number,
  start?: readonly Float64Array[],
): Promise<{ field: Field & { residual: number }; time: MeanTime }> {
  const field = await scattering.solve({ levels: scattering.balls.map(() => 1) }, accuracy, start);
  return { field, time: meanTimeOf(scattering, field) };
}

/** Adds the targets and the gradient to a solved field. */
export async function measure(
  scattering: Scattering,
  { targets, sharesAt, sources, reciprocal, gradient }: Placement,
  { field, time }: { field: Field; time: MeanTime },
  accuracy: number,
): Promise<Measured> {
  const adjoints: Float64Array[][] = [];
  for (const source of sources) {
    const charges = sources.flatMap((other) => other.map(({ charge }) => (other === source ? charge : 0)));
    adjoints.push(sourceFluxes(scattering, await scattering.solve({ charges }, accuracy), field));
  }
  const jets = targets.length > 0 ? await scattering.at(targets, field.multipoles) : new Float64Array();
  const shares = reciprocal
    ? adjoints
        .slice(0, sharesAt)
        .map((fluxes) => scattering.balls.map(({ radius }, j) => 4 * Math.PI * radius ** 2 * fluxes[j][0]))
    : await directShares(scattering, targets.slice(0, sharesAt), field, jets, accuracy);
  return {
    time,
    targets: targets.map((_, i) => ({
      value: time.level * (1 - jets[4 * i]),
      slope: toPoints(jets.subarray(4 * i + 1, 4 * i + 4).map((slope) => -time.level * slope))[0],
      shares: shares[i] ?? [],
    })),
    gradient: gradient && timeGradient(scattering, time, gradient === 'target' ? adjoints[0] : undefined),
  };
}

/**
 * A ball's share is the harmonic function that is 1 on it and 0 on the others: the field Uₖ with those levels, less
 * the multiple of U − 1 that cancels its charge. The last ball gets what is left.
 */
async function directShares(
  scattering: Scattering,
  points: readonly Vec3[],
  mean: Field,
  meanJets: Float64Array,
  accuracy: number,
): Promise<number[][]> {
  const shares = points.map((): number[] => []);
  for (let k = 0; points.length > 0 && k < scattering.balls.length - 1; k++) {
    const own = await scattering.solve({ levels: scattering.balls.map((_, j) => Number(j === k)) }, accuracy);
    const jets = await scattering.at(points, own.multipoles);
    shares.forEach((each, i) => each.push(jets[4 * i] - (own.charge / mean.charge) * (meanJets[4 * i] - 1)));
  }
  return shares.map((each) => [...each, each.reduce((rest, share) => rest - share, 1)]);
}
