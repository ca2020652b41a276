import { add, addScaled, scale, type Vec3 } from '../../geometry/vector.ts';
import { normalMoment } from './harmonics.ts';
import { type Field, type Scattering, volumeOf } from './scattering.ts';

/** The mean time for D = 1, and what follows from the flux into the balls. */
export interface MeanTime {
  /** Over the region outside the balls. */
  readonly value: number;
  /** c = V/charge: the time is c·(1 − U), where U is the multipoles' field. */
  readonly level: number;
  /** The relative error of `value`, for a unit error in U. It is large where the balls fill most of the body. */
  readonly sensitivity: number;
  readonly shares: number[];
  /** On each ball, the coefficients of ∂T/∂r. */
  readonly fluxes: Float64Array[];
}

export const freeVolume = ({ balls, volume }: Pick<Scattering, 'balls' | 'volume'>): number =>
  balls.reduce((rest, ball) => rest - volumeOf(ball), volume);

/**
 * From the field U − 1 that the balls absorb. U has zero mean over the whole body, so c is the mean of T when that is
 * continued into each ball, as its mean on the sphere plus (a² − r²)/6. Taking that off leaves the region's mean.
 */
export function meanTimeOf(scattering: Scattering, field: Field): MeanTime {
  const { balls, volume } = scattering;
  const [level, free] = [volume / field.charge, freeVolume(scattering)];
  const fluxes = balls.map(({ radius }, j) => scattering.slope(field, j).map((slope) => (-level * slope) / radius));
  const inBalls = balls.reduce(
    (sum, ball, j) => sum + volumeOf(ball) * (ball.resistance * ball.radius * fluxes[j][0] + ball.radius ** 2 / 15),
    0,
  );
  const value = (volume * level - inBalls) / free;
  const shares = balls.map(({ radius }, j) => (4 * Math.PI * radius ** 2 * fluxes[j][0]) / free);
  return { value, level, sensitivity: Math.abs((volume * level) / (free * value)), shares, fluxes };
}

/**
 * On each ball, ∂ψ/∂r for the Green's function ψ of the absorbing problem. By reciprocity its flux into a ball is
 * that ball's share from the source.
 * @param source The field of a unit source, whose charge `mean` cancels.
 */
export function sourceFluxes(scattering: Scattering, source: Field, mean: Field): Float64Array[] {
  return scattering.balls.map(({ radius }, j) => {
    const cancelling = scattering.slope(mean, j);
    return scattering
      .slope(source, j)
      .map((slope, at) => (slope - (source.charge / mean.charge) * cancelling[at]) / radius);
  });
}

const CONSTANT = Float64Array.of(1, 0);

/**
 * Hadamard's formula for a functional of T with the adjoint ψ: as a ball with normal ν moves, it changes by
 *
 *     ∮ ν·[∇ₛT·∇ₛψ − ∂ᵥT·∂ᵥψ − 2κTψ/a − ψ − s·T] dA,
 *
 * with s = 1 and ψ = T for ∫T dV, and s = 0 for the time from a point. On a perfect ball only the fluxes' product is left.
 * @param adjoint The fluxes of ψ; absent for the mean time.
 */
export function timeGradient(
  scattering: Scattering,
  { fluxes }: MeanTime,
  adjoint?: readonly Float64Array[],
): Float64Array {
  const gradient = new Float64Array(3 * fluxes.length);
  const weight = adjoint ? 1 : 1 / freeVolume(scattering);
  scattering.balls.forEach(({ radius, resistance }, j) => {
    const [f, g] = [fluxes[j], (adjoint ?? fluxes)[j]];
    let sum: Vec3 = scale(normalMoment(CONSTANT, g, 0), -(adjoint ? 1 : 2) * resistance * radius);
    for (let n = 0; n < scattering.expansions.spheres[j].degree; n++) {
      const factor = n * (n + 2) * resistance ** 2 - 2 * resistance - 1;
      sum = addScaled(sum, factor, add(normalMoment(f, g, n), normalMoment(g, f, n)));
    }
    gradient.set(scale(sum, weight * radius ** 2), 3 * j);
  });
  return gradient;
}
