import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { PairField } from '../../core/green/pair-field.ts';
import type { Side } from '../../core/geometry/side.ts';
import type { Objective } from '../../core/objective.ts';
import { ChargeExpansion } from '../../core/surrogate/expansion.ts';
import { arenaOf, heap } from '../../core/simd/heap.ts';
import type { WallTable } from '../../core/surrogate/wall-table.ts';
import type { Surrogate } from '../energy.ts';
import { addPairHessian, coulombRadial, setRegularHessian } from '../hessians.ts';
import { radiiOf, weightsOf } from '../radii.ts';
import { BallWindows } from './ball.ts';
import { discFactor } from './discs.ts';

export interface WindowSurrogate extends Surrogate {
  readonly kind: 'windows';
  readonly side: Side;
  readonly radii: readonly number[];
  /** A ball's radius, or the interpolated Green's function. */
  readonly green: number | WallTable;
}

export function openWindowSurrogate({ side, radii, green }: WindowSurrogate, count: number): Objective {
  const each = radiiOf(radii, count) as number[];
  return typeof green === 'number' ? new BallWindows(green, side, each) : new TabulatedWindows(green, side, each);
}

/** The energy of discs on a wall table. Its charges extend every term smoothly off the wall. */
class TabulatedWindows implements Objective {
  private readonly expansion: ChargeExpansion;
  private readonly weights: Float64Array;
  private readonly coulomb: PairField;
  /** Strengths whose potentials are R(x; x) and H(x). */
  private readonly regular: Float64Array;
  private readonly curvature: Float64Array;
  /** A row a site, and as much work space. */
  private readonly rows: Float64Array;
  private readonly work: Float64Array;
  private readonly total: Float64Array;

  constructor(
    table: WallTable,
    private readonly side: Side,
    private readonly radii: readonly number[],
  ) {
    const arena = arenaOf(this);
    const { rank } = (this.expansion = new ChargeExpansion(table));
    this.weights = weightsOf(radii, radii.length);
    this.coulomb = new PairField('addCoulombPairs', radii.length);
    [this.regular, this.curvature] = [table.regular, table.curvature].map((piece) =>
      arena.copy(Array.from({ length: rank }, (_, i) => piece[i % piece.length])),
    );
    [this.rows, this.work, this.total] = [radii.length, radii.length, 1].map((count) => arena.floats(count * rank));
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    const { expansion, weights } = this;
    const free = this.coulomb.at(x, weights);
    this.induce(x);
    let energy = 0;
    for (let j = 0; j < weights.length; j++) {
      expansion.field(this.feltBy(j, 0), x, j);
      energy += weights[j] * (expansion.jet[0] + 2 * free.potential[j]);
      expansion.field(this.selfStrengths(this.radii[j]), x, j);
      energy += weights[j] ** 2 * expansion.jet[0];
      if (!gradient) continue;
      expansion.field(this.feltBy(j, weights[j] / 2), x, j);
      for (let c = 0; c < 3; c++)
        gradient[3 * j + c] = 2 * weights[j] * (expansion.jet[1 + c] + 2 * free.gradient[3 * j + c]);
    }
    return Number.isFinite(energy) ? energy : Infinity;
  }

  hessian(x: Float64Array, hessian: Float64Array): void {
    const { expansion, weights } = this;
    const [local, mixed] = [new Float64Array(2 * x.length), expansion.mixed(x)];
    this.induce(x);
    for (let j = 0; j < weights.length; j++) {
      expansion.curvature(this.feltBy(j, weights[j] / 2), x, j);
      local.set(expansion.jet, 6 * j);
      // The table's diagonal is not the self term.
      for (let a = 3 * j; a < 3 * j + 3; a++) mixed.fill(0, a * x.length + 3 * j, a * x.length + 3 * j + 3);
    }
    setRegularHessian(weights, { local, mixed }, hessian);
    addPairHessian(x, weights, coulombRadial(2), hessian);
  }

  removalEnergies(x: Float64Array): Float64Array {
    const free = this.coulomb.at(x, this.weights);
    this.induce(x);
    return this.weights.map((weight, j) => {
      this.expansion.field(this.feltBy(j, weight / 2), x, j);
      return 2 * weight * (this.expansion.jet[0] + 2 * free.potential[j]);
    });
  }

  insertionEnergies(x: Float64Array, points: readonly Vec3[]): Float64Array {
    const { expansion, weights, total } = this;
    this.induce(x);
    const [strengths, places] = [this.selfStrengths(this.radii[0] / weights[0]), flatten(points)];
    heap().kernels.axpy(strengths, 2, total.byteOffset, total.length);
    return Float64Array.from(points, ([px, py, pz], i) => {
      expansion.field(strengths, places, i);
      return weights.reduce(
        (sum, weight, k) => sum + weight / (Math.PI * Math.hypot(px - x[3 * k], py - x[3 * k + 1], pz - x[3 * k + 2])),
        expansion.jet[0],
      );
    });
  }

  /** Sets row j to cⱼ A b(xⱼ), and `total` to the rows' sum. */
  private induce(x: Float64Array): void {
    const { expansion, rows, total } = this;
    rows.fill(0);
    this.weights.forEach((weight, j) => expansion.addPotentials(this.row(j), x, j, weight));
    expansion.multiply(rows, this.work);
    total.fill(0);
    this.weights.forEach((_, j) => heap().kernels.axpy(total.byteOffset, 1, this.row(j), total.length));
  }

  private row(j: number): number {
    return this.rows.byteOffset + 8 * j * this.total.length;
  }

  /** The address of strengths whose potential is `share` times a disc's self term. */
  private selfStrengths(radius: number, share = 1): number {
    const { axpy } = heap().kernels;
    const [address, rank] = [this.work.fill(0, 0, this.total.length).byteOffset, this.total.length];
    axpy(address, share, this.regular.byteOffset, rank);
    axpy(address, share * discFactor(this.side, radius), this.curvature.byteOffset, rank);
    return address;
  }

  /** The address of the strengths that the other sites induce, plus `share` times site j's self term. */
  private feltBy(j: number, share: number): number {
    const { axpy } = heap().kernels;
    const address = this.selfStrengths(this.radii[j], share);
    axpy(address, 1, this.total.byteOffset, this.total.length);
    axpy(address, -1, this.row(j), this.total.length);
    return address;
  }
}
