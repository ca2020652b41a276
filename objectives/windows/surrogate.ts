import type { Side } from '../../core/geometry/side.ts';
import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { type Pairs, type SiteField, type SourceField, zeroField } from '../../core/green/regular-part.ts';
import { arenaOf, heap } from '../../core/simd/heap.ts';
import { ChargeExpansion, InducedRows } from '../../core/surrogate/expansion.ts';
import type { FineTable } from '../../core/surrogate/fine-table.ts';
import type { WallTable } from '../../core/surrogate/wall-table.ts';
import { Coulomb } from '../coulomb.ts';
import type { Surrogate } from '../energy.ts';
import type { Discs } from '../kinetics/absorbers.ts';
import { type Interactions, timeOrEnergy, type WholeObjective } from '../kinetics/time.ts';
import { removalEnergies, weightedEnergy } from '../reciprocity.ts';
import type { GreenSurrogate } from '../traits.ts';
import { BallWindows } from './ball.ts';
import { typicalFactor } from './discs.ts';

export interface WindowSurrogate extends GreenSurrogate {
  readonly kind: 'windows';
  readonly side: Side;
  readonly discs: Discs;
  /** A ball's radius, or the interpolated Green's function. */
  readonly green: number | WallTable;
}

/** For more than 100 windows. */
export interface ManySurrogate extends Surrogate {
  readonly kind: 'many windows';
  readonly side: Side;
  readonly discs: Discs;
  readonly table: FineTable;
}

export function openWindowSurrogate({ side, discs, green, time }: WindowSurrogate): WholeObjective {
  const model = typeof green === 'number' ? new BallWindows(green, side, discs) : new TabulatedWindows(green, discs);
  return timeOrEnergy(model, time);
}

/** The energy of discs on a wall table. Its charges extend every term smoothly off the wall. */
export class TabulatedWindows implements Interactions {
  private readonly expansion: ChargeExpansion;
  private readonly induced: InducedRows;
  private readonly coulomb: Coulomb;
  /** Strengths whose potentials are R(x; x) and H(x). */
  private readonly regular: Float64Array;
  private readonly curvature: Float64Array;
  private readonly work: Float64Array;
  /** Each site's self term and its gradient, at the last placement. */
  private readonly own: SiteField;
  private readonly result: SiteField;

  constructor(
    private readonly table: WallTable,
    private readonly discs: Discs,
  ) {
    const [arena, count] = [arenaOf(this), discs.radii.length];
    const { rank } = (this.expansion = new ChargeExpansion(table));
    this.induced = new InducedRows(this.expansion, count);
    this.coulomb = new Coulomb(count, 2);
    [this.regular, this.curvature] = [table.regular, table.curvature].map((piece) =>
      arena.copy(Array.from({ length: rank }, (_, i) => piece[i % piece.length])),
    );
    this.work = arena.floats(rank);
    [this.own, this.result] = [zeroField(count), zeroField(count)];
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    return weightedEnergy(this.discs.weights, this.field(x, this.discs.weights), gradient);
  }

  pairs(x: Float64Array): Pairs {
    this.place(x);
    const [{ own }, matrix, count] = [this, this.induced.matrix(), x.length / 3];
    // The table's diagonal is not the self term.
    for (let j = 0; j < count; j++) matrix[j * count + j] = own.potential[j];
    const slopes = (): Float64Array => {
      const all = this.expansion.slopes(x, this.induced.rows);
      own.gradient.forEach((slope, a) => (all[a * count + Math.floor(a / 3)] = slope / 2));
      return all;
    };
    return this.coulomb.pairs(x, { matrix, slopes, field: (weights) => this.regularField(x, weights) });
  }

  source(y: Vec3): SourceField {
    if (!this.table.release) throw new Error('The wall was tabulated without the release point.');
    const strengths = arenaOf(this).copy(this.table.release);
    return (x, curved) => this.coulomb.addSource(this.expansion.fieldAt(strengths.byteOffset, x, curved), x, y);
  }

  hessian(x: Float64Array, hessian: Float64Array, weights = this.discs.weights): void {
    const { expansion, induced } = this;
    const [local, mixed] = [new Float64Array(2 * x.length), expansion.mixed(x)];
    induced.place(x);
    const total = induced.sum(weights);
    weights.forEach((weight, j) => {
      this.setSelf(this.discs.bendFactors[j], weight / 2);
      expansion.curvature(this.addOthers(total, j, weight), x, j);
      local.set(expansion.jet, 6 * j);
      for (let a = 3 * j; a < 3 * j + 3; a++) mixed.fill(0, a * x.length + 3 * j, a * x.length + 3 * j + 3);
    });
    this.coulomb.hessian(x, weights, { local, mixed }, hessian);
  }

  removalEnergies(x: Float64Array): Float64Array {
    return removalEnergies(this.discs.weights, this.field(x, this.discs.weights), this.own.potential);
  }

  insertionEnergies(x: Float64Array, points: readonly Vec3[]): Float64Array {
    const [{ expansion, induced }, { weights }, places] = [this, this.discs, flatten(points)];
    induced.place(x);
    const strengths = this.setSelf(typicalFactor(this.discs), 1);
    heap().kernels.axpy(strengths, 2, induced.sum(weights), expansion.rank);
    const { potential } = expansion.fieldAt(strengths, places, false);
    return this.coulomb.potentials(places, x, weights).map((free, i) => potential[i] + 2 * free);
  }

  private field(x: Float64Array, weights: Float64Array): SiteField {
    this.place(x);
    return this.coulomb.field(x, weights, this.regularField(x, weights));
  }

  private place(x: Float64Array): void {
    const { expansion, own } = this;
    this.induced.place(x);
    this.discs.bendFactors.forEach((factor, j) => {
      expansion.field(this.setSelf(factor, 1), x, j);
      own.potential[j] = expansion.jet[0];
      for (let c = 0; c < 3; c++) own.gradient[3 * j + c] = expansion.jet[1 + c];
    });
  }

  private regularField(x: Float64Array, weights: Float64Array): SiteField {
    const { expansion, own, result } = this;
    const total = this.induced.sum(weights);
    weights.forEach((weight, j) => {
      this.work.fill(0);
      expansion.field(this.addOthers(total, j, weight), x, j);
      result.potential[j] = expansion.jet[0] + weight * own.potential[j];
      for (let c = 0; c < 3; c++)
        result.gradient[3 * j + c] = expansion.jet[1 + c] + (weight * own.gradient[3 * j + c]) / 2;
    });
    return result;
  }

  /** Sets the work row to strengths whose potential is `share` times a disc's self term, and returns its address. */
  private setSelf(bendFactor: number, share: number): number {
    const { axpy } = heap().kernels;
    const { byteOffset, length } = this.work.fill(0);
    axpy(byteOffset, share, this.regular.byteOffset, length);
    axpy(byteOffset, share * bendFactor, this.curvature.byteOffset, length);
    return byteOffset;
  }

  /** Adds the strengths that all sites but j induce to the work row, and returns its address. */
  private addOthers(total: number, j: number, weight: number): number {
    const { axpy } = heap().kernels;
    const { byteOffset, length } = this.work;
    axpy(byteOffset, 1, total, length);
    axpy(byteOffset, -weight, this.induced.address(j), length);
    return byteOffset;
  }
}
