import type { Body } from '../../core/geometry/body.ts';
import { roundingError } from '../../core/green/bulk/site-error.ts';
import type { SiteField } from '../../core/green/regular-part.ts';
import { Coulomb } from '../coulomb.ts';
import type { EnergyOptions } from '../energy.ts';
import { ballsOf } from '../kinetics/absorbers.ts';
import { type Coupling, Kinetics } from '../kinetics/kinetics.ts';
import { weightsOf } from '../radii.ts';
import { weightedEnergy } from '../reciprocity.ts';

/** The regular part at a placement, from a closed form or from the solver. */
export interface Resolved {
  readonly traps: Traps;
  /** For the energy's weights. */
  readonly field: SiteField;
  /** The estimate for p, and then that for the time if it was refined. */
  readonly errors: readonly number[];
  readonly toleranceMet: boolean;
  /** Only traps with radii need it, and it may cost a solve for each. */
  coupling(): Promise<Coupling>;
}

export function kineticsOf(body: Body, options: EnergyOptions, count: number): Kinetics | undefined {
  const { radii } = options;
  return radii && new Kinetics(body, 'interior', ballsOf({ ...options, radii }, count), options);
}

/** What the full model knows of `count` traps, wherever they are. */
export class Traps {
  readonly weights: Float64Array;
  readonly coulomb: Coulomb;
  readonly kinetics?: Kinetics;

  constructor(
    private readonly body: Body,
    options: EnergyOptions,
    count: number,
  ) {
    this.weights = weightsOf(options.radii, count);
    this.coulomb = new Coulomb(count);
    this.kinetics = kineticsOf(body, options, count);
  }

  /** p, from the regular part's field. */
  energy(x: Float64Array, regular: SiteField, gradient?: Float64Array): number {
    return weightedEnergy(this.weights, this.coulomb.field(x, this.weights, regular), gradient);
  }

  rounding(depths: readonly number[], energy: number): number {
    const { body, weights } = this;
    const sites = weights.reduce(
      (sum, weight, j) => sum + weight * roundingError(body, depths[j], weight, weights.length),
      0,
    );
    return sites + 4 * Number.EPSILON * Math.abs(energy);
  }
}
