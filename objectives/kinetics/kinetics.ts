import { InputError } from '../../core/errors.ts';
import type { Body } from '../../core/geometry/body.ts';
import type { Side } from '../../core/geometry/side.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Pairs, SiteField } from '../../core/green/regular-part.ts';
import { allowedError, type Comparison } from '../../core/solver/convergence.ts';
import type { EnergyOptions, Physics, Score } from '../energy.ts';
import type { Absorbers } from './absorbers.ts';
import { Flux } from './flux.ts';

export const BREAKDOWN =
  'The traps are too large for the asymptotic formulas, which give no valid time or shares here.';
/** A time from beside a site is a small difference of large terms. Its tolerance is relative to this share of the mean time. */
const SHORTEST_TIME = 1e-2;

/** The Green's function at one placement, from a closed form or from one resolution. */
export interface Coupling {
  /** 𝒢. Only `matrix` is read unless the time is minimised. */
  readonly pairs: Pairs;
  /** G(release; xⱼ), if there is a release point. Its gradient is read only if the time is minimised. */
  readonly release?: SiteField;
}

/** From 𝒢 to times and shares, for the sites of one placement, be they balls or discs. */
export class Kinetics {
  /** The time is what is minimised. */
  readonly timed: boolean;
  /** The release point, if the minimised time depends on it. */
  readonly timedFrom?: Vec3;
  /** More than p must meet the tolerance, so every resolution needs its `Coupling`, and not only the finest. */
  readonly refined: boolean;

  constructor(
    private readonly body: Body,
    private readonly side: Side,
    readonly absorbers: Absorbers,
    private readonly options: EnergyOptions,
  ) {
    this.timed = options.minimize === 'time';
    this.timedFrom = this.timed && side === 'interior' ? options.from : undefined;
    this.refined = this.timed || options.from !== undefined;
  }

  /** The time as it is minimised, or Infinity if M is not positive definite. */
  minimised({ pairs, release }: Coupling, gradient?: Float64Array): number {
    const from = this.timedFrom && release;
    return this.flux({ pairs, release: from })?.evaluate(pairs.field, from, gradient) ?? Infinity;
  }

  /**
   * For `Solver.refine`, beside the comparison of p: that of the time as it is minimised, then that of the shares.
   * @param floor That of p's comparison.
   */
  compare(fine: Coupling, coarse: Coupling, { floor = 0, leastRatio }: Partial<Comparison>): Comparison[] {
    const [flux, before] = [this.flux(fine), this.flux(coarse)];
    if (!flux || !before) return [0, 1].map(() => ({ change: flux ? Number.MAX_VALUE : 0, floor: 0, allowed: 0 }));
    const { shares, sharesFrom } = flux;
    const [count, { tolerance }] = [shares.length, this.options];
    let [change, shift] = [0, 0];
    for (let j = 0; j < count; j++) {
      let row = 0;
      for (let k = 0, at = j * count; k < count; k++, at++)
        row += (fine.pairs.matrix[at] - coarse.pairs.matrix[at]) * shares[k];
      change += Math.max(Math.abs(shares[j]), Math.abs(sharesFrom[j])) * Math.abs(row);
      if (fine.release && coarse.release)
        change += Math.abs(shares[j] * (fine.release.potential[j] - coarse.release.potential[j]));
      shift = Math.max(shift, Math.abs(shares[j] - before.shares[j]), Math.abs(sharesFrom[j] - before.sharesFrom[j]));
    }
    const mean = 1 / flux.conductance;
    const inTime = tolerance * count ** 2 * Math.min(mean, Math.max(flux.time, SHORTEST_TIME * mean));
    const allowed = this.timed ? Math.min(inTime, allowedError(this.body, tolerance, this.minimised(fine))) : inTime;
    return [
      { change: count ** 2 * change, floor, allowed, leastRatio },
      { change: shift, floor: floor / (count ** 2 * mean), allowed: tolerance, leastRatio },
    ];
  }

  /**
   * Adds times, shares and what was minimised to the score of p.
   * @param error That of the first of `compare`'s comparisons; default, that of p.
   */
  complete(score: Omit<Score, 'physics'>, coupling: Coupling, error = score.errorEstimate): Score {
    const flux = this.flux(coupling);
    if (!flux && this.timed) throw new InputError(`${BREAKDOWN} Use a smaller radius, or fewer traps.`);
    if (!flux) return { ...score, physics: {}, warnings: [...score.warnings, BREAKDOWN] };
    const physics = this.physics(flux, coupling.release !== undefined);
    if (!this.timed) return { ...score, physics };
    const gradient = new Float64Array(score.gradient.length);
    const value = this.minimised(coupling, gradient);
    return { ...score, physics, minimised: { value, gradient, errorEstimate: error } };
  }

  /** The shares, or undefined if M is not positive definite. */
  flux({ pairs, release }: Coupling): Flux | undefined {
    const flux = new Flux(this.absorbers.leading);
    return flux.solve(pairs.matrix, release?.potential) ? flux : undefined;
  }

  /** The figures for molecules that start uniformly, or far away. */
  uniform({ conductance, shares }: Pick<Flux, 'conductance' | 'shares'>): Physics {
    const [{ volume }, bindingRate] = [this.body, (this.options.diffusivity ?? 1) * conductance];
    if (this.side === 'exterior') return { capacitance: conductance / (4 * Math.PI), bindingRate, shares: [...shares] };
    return { meanTime: volume / bindingRate, decayRate: bindingRate / volume, bindingRate, shares: [...shares] };
  }

  physics(flux: Flux, released: boolean): Physics {
    if (!released) return this.uniform(flux);
    // The molecule may never come back, so its chances sum to less than 1 and it has no mean time.
    if (this.side === 'exterior') return { ...this.uniform(flux), sharesFrom: [...flux.caught] };
    // At a site's very edge the expansion can fall below zero by its own error.
    const meanTimeFrom = (this.body.volume / (this.options.diffusivity ?? 1)) * Math.max(0, flux.time);
    return { ...this.uniform(flux), meanTimeFrom, sharesFrom: [...flux.sharesFrom] };
  }
}
