import type { Vec3 } from '../geometry/vector.ts';
import {
  PACKED,
  type Pairs,
  type RegularPart,
  type SiteCurvature,
  type SiteField,
  type SourceField,
} from '../green/regular-part.ts';
import { arenaOf } from '../simd/heap.ts';
import { ChargeExpansion, InducedRows } from './expansion.ts';
import type { LowRankData } from './fit.ts';

/** The distances between sites and charges are kept from one pass to the next if there are at most this many. */
const MOST_KEPT = 2 ** 19;

/** Evaluates a fitted low-rank model for `count` sites. */
export class LowRankPart implements RegularPart {
  private readonly expansion: ChargeExpansion;
  private readonly strengths: Float64Array;
  private readonly work: Float64Array;
  private readonly result: SiteField;
  private readonly kept?: Float64Array;
  private induced?: InducedRows;

  constructor(
    private readonly data: LowRankData,
    count: number,
  ) {
    const arena = arenaOf(this);
    this.expansion = new ChargeExpansion(data);
    [this.strengths, this.work] = [0, 1].map(() => arena.floats(this.expansion.rank));
    if (count * this.expansion.rank <= MOST_KEPT) this.kept = arena.floats(count * this.expansion.rank);
    this.result = { potential: new Float64Array(count), gradient: new Float64Array(3 * count) };
  }

  field(x: Float64Array, weights: Float64Array): SiteField {
    return this.fieldOf(this.induce(x, weights, this.kept), x, weights, this.kept);
  }

  pairs(x: Float64Array): Pairs {
    const [count, { centre, volume }] = [x.length / 3, this.data];
    const induced = (this.induced ??= new InducedRows(this.expansion, count));
    induced.place(x);
    const [matrix, own] = [induced.matrix(), this.result.potential];
    for (let j = 0; j < count; j++) own[j] = this.quadratic(x, j);
    for (let j = 0; j < count; j++) for (let k = 0; k < count; k++) matrix[j * count + k] += own[j] + own[k];
    const slopes = (): Float64Array =>
      this.expansion.slopes(x, induced.rows).map((slope, at) => {
        const a = Math.floor(at / count);
        return slope + (x[a] - centre[a % 3]) / (3 * volume);
      });
    return { matrix, slopes, field: (weights) => this.fieldOf(induced.sum(weights), x, weights) };
  }

  source(y: Vec3): SourceField {
    const [place, { centre, volume }] = [Float64Array.from(y), this.data];
    const strengths = this.expansion.potentials(arenaOf(this), place);
    this.expansion.multiply(strengths, this.work);
    return (x, curved) => {
      const field = this.expansion.fieldAt(strengths.byteOffset, x, curved);
      for (let j = 0; j < field.potential.length; j++) {
        field.potential[j] += this.quadratic(x, j) + this.quadratic(place, 0);
        for (let c = 0; c < 3; c++) {
          field.gradient[3 * j + c] += (x[3 * j + c] - centre[c]) / (3 * volume);
          field.local[6 * j + PACKED[4 * c]] += 1 / (3 * volume);
        }
      }
      return field;
    };
  }

  curvature(x: Float64Array, weights: Float64Array): SiteCurvature {
    const [strengths, local] = [this.induce(x, weights), new Float64Array(2 * x.length)];
    const bend = weights.reduce((sum, weight) => sum + weight, 0) / (3 * this.data.volume);
    for (let j = 0; j < weights.length; j++) {
      this.expansion.curvature(strengths, x, j);
      local.set(this.expansion.jet, 6 * j);
      for (const diagonal of [0, 3, 5]) local[6 * j + diagonal] += bend;
    }
    return { local, mixed: this.expansion.mixed(x) };
  }

  matrix(places: Float64Array, x: Float64Array): Float64Array {
    const columns = x.length / 3;
    return this.expansion
      .matrix(places, x)
      .map((value, at) => value + this.quadratic(places, Math.floor(at / columns)) + this.quadratic(x, at % columns));
  }

  diagonal(places: Float64Array): Float64Array {
    return this.expansion.diagonal(places).map((value, i) => value + 2 * this.quadratic(places, i));
  }

  private fieldOf(strengths: number, x: Float64Array, weights: Float64Array, kept?: Float64Array): SiteField {
    const { expansion, result, data } = this;
    let total = 0;
    let level = 0;
    for (let j = 0; j < weights.length; j++) {
      total += weights[j];
      level += weights[j] * this.quadratic(x, j);
    }
    for (let j = 0; j < weights.length; j++) {
      expansion.field(strengths, x, j, kept);
      result.potential[j] = expansion.jet[0] + level + total * this.quadratic(x, j);
      for (let c = 0; c < 3; c++) {
        result.gradient[3 * j + c] =
          expansion.jet[1 + c] + (total * (x[3 * j + c] - data.centre[c])) / (3 * data.volume);
      }
    }
    return result;
  }

  /** P(xⱼ)/V */
  private quadratic(x: Float64Array, j: number): number {
    const { centre, volume } = this.data;
    return (
      ((x[3 * j] - centre[0]) ** 2 + (x[3 * j + 1] - centre[1]) ** 2 + (x[3 * j + 2] - centre[2]) ** 2) / (6 * volume)
    );
  }

  /** The address of the charges' strengths A Σ cₖ b(xₖ). */
  private induce(x: Float64Array, weights: Float64Array, kept?: Float64Array): number {
    const row = this.strengths.fill(0).byteOffset;
    for (let j = 0; j < weights.length; j++) this.expansion.addPotentials(row, x, j, weights[j], kept);
    this.expansion.multiply(this.strengths, this.work);
    return row;
  }
}
