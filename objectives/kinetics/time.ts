import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Pairs, SourceField } from '../../core/green/regular-part.ts';
import type { Objective } from '../../core/objective.ts';
import { Flux } from './flux.ts';

export type WholeObjective = Required<Objective>;

/** An energy on a cheap model that also gives its 𝒢, and its Hessian for other weights than its own. */
export interface Interactions extends WholeObjective {
  /** 𝒢, valid until the next call; undefined where the energy is Infinity. */
  pairs(x: Float64Array): Pairs | undefined;
  hessian(x: Float64Array, hessian: Float64Array, weights?: Float64Array): void;
  /** G(release; ·) */
  source(release: Vec3): SourceField;
}

/** What makes a surrogate one of the time. */
export interface TimeData {
  readonly leading: Float64Array;
  /** Absent for receptors, whose capacitance does not depend on it. */
  readonly from?: Vec3;
}

/** The time, as `Flux` scales it, on the model of an energy. */
export class TimeObjective implements WholeObjective {
  private readonly flux: Flux;
  private readonly release?: SourceField;

  constructor(
    private readonly model: Interactions,
    { leading, from }: TimeData,
  ) {
    this.flux = new Flux(leading);
    this.release = from && model.source(from);
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    const [pairs, release] = [this.model.pairs(x), this.release?.(x, false)];
    if (!pairs || !this.flux.solve(pairs.matrix, release?.potential)) return Infinity;
    if (!gradient) return this.flux.valueOf(pairs.matrix, release?.potential);
    return this.flux.evaluate(pairs.field, release, gradient);
  }

  hessian(x: Float64Array, hessian: Float64Array): void {
    const [pairs, field] = [this.model.pairs(x), this.release?.(x, true)];
    if (!pairs || !this.flux.solve(pairs.matrix, field?.potential)) return void hessian.fill(0);
    const [slopes, weights] = [pairs.slopes(), this.flux.hessianWeights(!!field)];
    const released = field && { field, second: new Float64Array(hessian.length) };
    this.model.hessian(x, hessian, weights[0]);
    if (released) this.model.hessian(x, released.second, weights[1]);
    this.flux.hessian(slopes, hessian, released);
  }

  /** These two only choose which site to move and where to. For that the energy serves, as the time's first order. */
  removalEnergies(x: Float64Array): Float64Array {
    const release = this.release?.(x, false).potential;
    const energies = this.model.removalEnergies(x);
    return release ? energies.map((energy, j) => energy - energies.length * release[j]) : energies;
  }

  insertionEnergies(x: Float64Array, places: readonly Vec3[]): Float64Array {
    const release = this.release?.(Float64Array.from(places.flat()), false).potential;
    const energies = this.model.insertionEnergies(x, places);
    return release ? energies.map((energy, i) => energy - (x.length / 3) * release[i]) : energies;
  }
}

/** The objective of a surrogate: its energy, or the time if it has `time`. */
export const timeOrEnergy = (model: Interactions, time?: TimeData): WholeObjective =>
  time ? new TimeObjective(model, time) : model;
