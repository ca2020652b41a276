import type { Side } from '../../core/geometry/side.ts';
import { reactiveDisc } from '../../core/green/reactive-disc.ts';
import type { EnergyOptions } from '../energy.ts';
import { radiiOf, reactivitiesOf, weightsOf } from '../radii.ts';

/** How the sites absorb, one entry a site. Plain data, which can be posted to a worker. */
export interface Absorbers {
  readonly radii: readonly number[];
  /** The energy's cⱼ = aⱼ/mean(a). */
  readonly weights: Float64Array;
  /** Lⱼ */
  readonly leading: Float64Array;
}

export interface Discs extends Absorbers {
  /** ℓⱼ: log 4 − 3/2 for a perfect disc, and −1/4 for one that hardly absorbs. */
  readonly logarithms: readonly number[];
  /** ±(log aⱼ + ℓⱼ)/4π, the factor of H(xⱼ) in the self term. */
  readonly bendFactors: readonly number[];
}

export type SiteOptions = Pick<EnergyOptions, 'reactivities' | 'diffusivity'> & { readonly radii: readonly number[] };

/** The radii, and μⱼ = κⱼaⱼ/D. */
function reactiveSites(options: SiteOptions, count: number): { radii: number[]; mu: number[] } {
  const radii = radiiOf(options.radii, count) as number[];
  const reactivities = reactivitiesOf(options.reactivities, count);
  return { radii, mu: radii.map((radius, j) => (reactivities[j] * radius) / (options.diffusivity ?? 1)) };
}

/** L = 1/4πa + D/4πa²κ */
export function ballsOf(options: SiteOptions, count: number): Absorbers {
  const { radii, mu } = reactiveSites(options, count);
  const leading = Float64Array.from(radii, (radius, j) => (1 + 1 / mu[j]) / (4 * Math.PI * radius));
  return { radii, weights: weightsOf(radii, count), leading };
}

/** L = 1/2πC */
export function discsOf(side: Side, options: SiteOptions, count: number): Discs {
  const { radii, mu } = reactiveSites(options, count);
  const discs = mu.map((value) => reactiveDisc(value));
  const sign = side === 'interior' ? 1 : -1;
  return {
    radii,
    weights: weightsOf(radii, count),
    leading: Float64Array.from(radii, (radius, j) => 1 / (2 * Math.PI * radius * discs[j].capacitance)),
    logarithms: discs.map(({ logarithm }) => logarithm),
    bendFactors: radii.map((radius, j) => (sign * (Math.log(radius) + discs[j].logarithm)) / (4 * Math.PI)),
  };
}
