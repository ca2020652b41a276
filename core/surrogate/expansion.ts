import { sharedFloats } from '../parallel/shared.ts';
import type { Symmetry } from '../geometry/surface.ts';
import type { Vec3 } from '../geometry/vector.ts';
import { type CurvedField, zeroField } from '../green/regular-part.ts';
import { applyTransform, Group, multiplyBlocks } from '../linear/group.ts';
import { type HeapMatrix, rowProducts } from '../linear/matrix.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import { type Arena, arenaOf, heap, withArena } from '../simd/heap.ts';

/** The symmetric kernel b(x)ᵀ A b(y), where b holds the potentials of fixed charges outside the body. */
export interface ExpansionData {
  /** The charges of one fundamental piece. */
  readonly charges: readonly Vec3[];
  readonly symmetry?: Symmetry;
  /** A, one block for each representation of the symmetry. */
  readonly blocks: readonly Float64Array[];
}

/** Copies of the blocks that workers can share. */
export const shareBlocks = (blocks: readonly Pick<HeapMatrix, 'data'>[]): Float64Array[] =>
  blocks.map(({ data }) => {
    const copy = sharedFloats(data.length);
    copy.set(data);
    return copy;
  });

/** Evaluates such a kernel. A "row" is a vector with one number a charge, in the kernels' memory. */
export class ChargeExpansion {
  readonly rank: number;
  /** The result of the last `field` or `curvature`. */
  readonly jet: Float64Array;
  private readonly group: Group;
  private readonly charges: NodeSet;
  private readonly blocks: readonly HeapMatrix[];
  private readonly transform: Float64Array;

  constructor({ charges, symmetry, blocks }: ExpansionData) {
    const arena = arenaOf(this);
    this.group = new Group(symmetry);
    this.charges = NodeSet.of(arena, charges, this.group.motions);
    this.rank = this.charges.count;
    this.blocks = blocks.map((block) => ({
      data: arena.copy(block),
      rows: Math.sqrt(block.length),
      columns: Math.sqrt(block.length),
    }));
    this.transform = arena.copy(this.group.transform);
    this.jet = arena.floats(6);
  }

  /** Adds weight·b(xⱼ) to the row at `address`. Row j of `kept` gets what `field` would otherwise compute again. */
  addPotentials(address: number, x: Float64Array, j: number, weight: number, kept?: Float64Array): void {
    const { charges, rank } = this;
    const { addChargeRow, addKeptRow } = heap().kernels;
    if (kept)
      addKeptRow(
        address,
        kept.byteOffset + 8 * j * rank,
        charges.address,
        rank,
        x[3 * j],
        x[3 * j + 1],
        x[3 * j + 2],
        weight,
      );
    else addChargeRow(address, charges.address, rank, rank, x[3 * j], x[3 * j + 1], x[3 * j + 2], weight);
  }

  /** The row b(xⱼ) of each point. */
  potentials(arena: Arena, x: Float64Array): Float64Array {
    const rows = arena.floats((x.length / 3) * this.rank);
    for (let j = 0; 3 * j < x.length; j++) this.addPotentials(rows.byteOffset + 8 * j * this.rank, x, j, 1);
    return rows;
  }

  /** Overwrites each row with A times it. `work` is as long as `rows`. */
  multiply(rows: Float64Array, work: Float64Array): void {
    applyTransform(this.transform, rows, work, this.rank, false);
    work.set(multiplyBlocks(this.group, this.blocks, work, rows, true));
    applyTransform(this.transform, work, rows, this.rank, true);
  }

  /** Sets `jet` to the potential and gradient at xⱼ of the strengths at `address`. */
  field(address: number, x: Float64Array, j: number, kept?: Float64Array): void {
    const { charges, rank, jet } = this;
    const { chargeField, keptField } = heap().kernels;
    if (kept)
      keptField(
        jet.byteOffset,
        kept.byteOffset + 8 * j * rank,
        charges.address,
        rank,
        x[3 * j],
        x[3 * j + 1],
        x[3 * j + 2],
        address,
      );
    else this.setJet(chargeField, address, x, j);
  }

  /** Sets `jet` to that potential's six second derivatives. */
  curvature(address: number, x: Float64Array, j: number): void {
    this.setJet(heap().kernels.chargeCurvature, address, x, j);
  }

  private setJet(kernel: (...numbers: number[]) => void, address: number, x: Float64Array, j: number): void {
    const { charges, rank, jet } = this;
    kernel(jet.byteOffset, charges.address, rank, rank, x[3 * j], x[3 * j + 1], x[3 * j + 2], address);
  }

  /** The potential of the strengths at `address` at every point, with second derivatives if `curved`. */
  fieldAt(address: number, x: Float64Array, curved: boolean): CurvedField {
    const [field, { jet }] = [zeroField(x.length / 3), this];
    for (let j = 0; j < field.potential.length; j++) {
      this.field(address, x, j);
      field.potential[j] = jet[0];
      for (let c = 0; c < 3; c++) field.gradient[3 * j + c] = jet[1 + c];
      if (!curved) continue;
      this.curvature(address, x, j);
      field.local.set(jet, 6 * j);
    }
    return field;
  }

  /** The gradient at each point of the potential of each row of `strengths`: three rows a point. */
  slopes(x: Float64Array, strengths: Float64Array): Float64Array {
    return withArena((arena) => {
      const slopes = arena.floats((x.length * strengths.length) / this.rank);
      rowProducts(slopes, this.gradients(arena, x), strengths, this.rank);
      return slopes.slice();
    });
  }

  /** ∇ₓ∇ᵧ of the kernel at each pair of the points, 3N × 3N. */
  mixed(x: Float64Array): Float64Array {
    return withArena((arena) => {
      const { rank } = this;
      const rows = this.gradients(arena, x);
      const [spectra, mixed] = [arena.floats(rows.length), arena.floats(x.length ** 2)];
      applyTransform(this.transform, rows, spectra, rank, false);
      rowProducts(mixed, spectra, multiplyBlocks(this.group, this.blocks, spectra, rows), rank);
      return mixed.slice();
    });
  }

  /** The kernel between each place (a row) and each point. */
  matrix(places: Float64Array, x: Float64Array): Float64Array {
    return withArena((arena) => {
      const [images, matrix] = [this.potentials(arena, x), arena.floats((places.length * x.length) / 9)];
      this.multiply(images, arena.floats(images.length));
      rowProducts(matrix, this.potentials(arena, places), images, this.rank);
      return matrix.slice();
    });
  }

  /** The kernel between each place and itself. */
  diagonal(places: Float64Array): Float64Array {
    return withArena((arena) => {
      const { rank } = this;
      const rows = this.potentials(arena, places);
      const spectra = arena.floats(rows.length);
      applyTransform(this.transform, rows, spectra, rank, false);
      multiplyBlocks(this.group, this.blocks, spectra, rows);
      const { dot } = heap().kernels;
      return Float64Array.from({ length: places.length / 3 }, (_, i) =>
        dot(spectra.byteOffset + 8 * i * rank, rows.byteOffset + 8 * i * rank, rank),
      );
    });
  }

  /** The three rows ∇b(xⱼ) of each point. */
  private gradients(arena: Arena, x: Float64Array): Float64Array {
    const { charges, rank } = this;
    const rows = arena.floats(x.length * rank);
    for (let j = 0; j < x.length; j += 3)
      heap().kernels.chargeGradientRows(
        rows.byteOffset + 8 * j * rank,
        charges.address,
        rank,
        rank,
        x[j],
        x[j + 1],
        x[j + 2],
      );
    return rows;
  }
}

/** The strengths A b(xⱼ) that each of `count` sites induces, kept so that their weights can be chosen afterwards. */
export class InducedRows {
  /** A row a site. */
  readonly rows: Float64Array;
  private readonly potentials: Float64Array;
  private readonly work: Float64Array;
  private readonly total: Float64Array;
  private readonly between: Float64Array;

  constructor(
    private readonly expansion: ChargeExpansion,
    private readonly count: number,
  ) {
    const arena = arenaOf(this);
    [this.rows, this.potentials, this.work, this.total] = [count, count, count, 1].map((rows) =>
      arena.floats(rows * expansion.rank),
    );
    this.between = arena.floats(count * count);
  }

  place(x: Float64Array): void {
    const { expansion, potentials, rows } = this;
    potentials.fill(0);
    for (let j = 0; j < this.count; j++)
      expansion.addPotentials(potentials.byteOffset + 8 * j * expansion.rank, x, j, 1);
    rows.set(potentials);
    expansion.multiply(rows, this.work);
  }

  /** The kernel between every two sites. */
  matrix(): Float64Array {
    rowProducts(this.between, this.potentials, this.rows, this.expansion.rank);
    return this.between;
  }

  address(j: number): number {
    return this.rows.byteOffset + 8 * j * this.expansion.rank;
  }

  /** The address of the rows' weighted sum. */
  sum(weights: Float64Array): number {
    const address = this.total.fill(0).byteOffset;
    for (let j = 0; j < this.count; j++) heap().kernels.axpy(address, weights[j], this.address(j), this.total.length);
    return address;
  }
}
