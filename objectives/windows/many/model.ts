import type { Side } from '../../../core/geometry/side.ts';
import { type SiteField, zeroField } from '../../../core/green/regular-part.ts';
import { MEAN, NearTerms, TRAITS } from '../../../core/green/surface/near-terms.ts';
import type { Objective } from '../../../core/objective.ts';
import { arenaOf, heap } from '../../../core/simd/heap.ts';
import { ChargeExpansion } from '../../../core/surrogate/expansion.ts';
import type { FineTable } from '../../../core/surrogate/fine-table.ts';
import { Coulomb } from '../../coulomb.ts';
import type { Discs } from '../../kinetics/absorbers.ts';
import { weightedEnergy } from '../../reciprocity.ts';

/** The energy of many discs on a fine table. It forms no matrix of them, and so has no Hessian. */
export class ManyWindows implements Objective {
  private readonly expansion: ChargeExpansion;
  private readonly near: NearTerms;
  private readonly coulomb: Coulomb;
  /** A row of strengths for each trait. */
  private readonly strengths: Float64Array;
  private readonly row: Float64Array;
  private readonly total: Float64Array;
  /** The traits of each site, and the derivatives in them of the field at that site. */
  private readonly traits: Float64Array;
  private readonly adjoints: Float64Array;
  private readonly regular: SiteField;

  constructor(
    table: FineTable,
    side: Side,
    private readonly discs: Discs,
  ) {
    const [arena, count] = [arenaOf(this), discs.radii.length];
    const { rank } = (this.expansion = new ChargeExpansion(table));
    this.near = new NearTerms(side, table.reach);
    this.coulomb = new Coulomb(count, 2);
    this.strengths = arena.copy(table.traits.flat());
    [this.row, this.total] = [arena.floats(rank), arena.floats(rank)];
    [this.traits, this.adjoints] = [arena.floats(TRAITS * count), new Float64Array(TRAITS * count)];
    this.regular = zeroField(count);
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    return weightedEnergy(this.discs.weights, this.field(x, this.discs.weights), gradient);
  }

  /** Valid until the next call. */
  field(x: Float64Array, weights: Float64Array): SiteField {
    const { expansion, strengths, row, total, traits, adjoints } = this;
    const [{ potential, gradient }, { rank, jet }, { axpy, gemv }] = [this.regular, expansion, heap().kernels];
    total.fill(0);
    weights.forEach((weight, j) => {
      expansion.addPotentials(row.fill(0).byteOffset, x, j, 1);
      gemv(traits.byteOffset + 8 * TRAITS * j, strengths.byteOffset, row.byteOffset, TRAITS, rank);
      axpy(total.byteOffset, weight, row.byteOffset, rank);
    });
    expansion.multiply(total, row);
    this.setNearField(x, weights);
    for (let j = 0; j < weights.length; j++) {
      // The traits move with the site. Their strengths join the others for the gradient, and leave the value again.
      row.set(total);
      for (let trait = 0, at = TRAITS * j; trait < TRAITS; trait++, at++) {
        axpy(row.byteOffset, adjoints[at], strengths.byteOffset + 8 * trait * rank, rank);
        potential[j] -= adjoints[at] * traits[at];
      }
      expansion.field(row.byteOffset, x, j);
      potential[j] += jet[0];
      for (let c = 0; c < 3; c++) gradient[3 * j + c] += jet[1 + c];
    }
    return this.coulomb.field(x, weights, this.regular);
  }

  /** The near terms, and what the table's diagonal lacks of a disc's self term. */
  private setNearField(x: Float64Array, weights: Float64Array): void {
    const { near, traits, adjoints } = this;
    const { potential, gradient } = this.regular;
    const { slopes } = near;
    const widest = near.reach ** 2;
    gradient.fill(0);
    adjoints.fill(0);
    for (let j = 0; j < weights.length; j++) {
      const own = weights[j] * (this.discs.bendFactors[j] + near.selfFactor);
      const xj = x[3 * j], yj = x[3 * j + 1], zj = x[3 * j + 2]; // prettier-ignore
      potential[j] = own * traits[TRAITS * j + MEAN];
      adjoints[TRAITS * j + MEAN] = own / 2;
      for (let k = 0; k < j; k++) {
        const dx = xj - x[3 * k];
        const dy = yj - x[3 * k + 1];
        const dz = zj - x[3 * k + 2];
        if (dx * dx + dy * dy + dz * dz >= widest) continue;
        const value = near.between(x, traits, j, k);
        potential[j] += weights[k] * value;
        potential[k] += weights[j] * value;
        for (let c = 0; c < 3; c++) {
          gradient[3 * j + c] += weights[k] * slopes[c];
          gradient[3 * k + c] -= weights[j] * slopes[c];
        }
        for (let trait = 0; trait < TRAITS; trait++) {
          adjoints[TRAITS * j + trait] += weights[k] * slopes[3 + trait];
          adjoints[TRAITS * k + trait] += (trait < MEAN ? -weights[j] : weights[j]) * slopes[3 + trait];
        }
      }
    }
  }
}
