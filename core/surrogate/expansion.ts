import { sharedFloats } from '../geometry/box-tree.ts';
import type { Symmetry } from '../geometry/surface.ts';
import type { Vec3 } from '../geometry/vector.ts';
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
export const shareBlocks = (blocks: readonly HeapMatrix[]): Float64Array[] =>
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

  /** Adds weight·b(xⱼ) to the row at `address`. */
  addPotentials(address: number, x: Float64Array, j: number, weight: number): void {
    const { charges, rank } = this;
    heap().kernels.addChargeRow(address, charges.address, rank, rank, x[3 * j], x[3 * j + 1], x[3 * j + 2], weight);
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
    work.set(multiplyBlocks(this.group, this.blocks, work, rows));
    applyTransform(this.transform, work, rows, this.rank, true);
  }

  /** Sets `jet` to the potential and gradient at xⱼ of the strengths at `address`. */
  field(address: number, x: Float64Array, j: number): void {
    const { charges, rank, jet } = this;
    heap().kernels.chargeField(
      jet.byteOffset,
      charges.address,
      rank,
      rank,
      x[3 * j],
      x[3 * j + 1],
      x[3 * j + 2],
      address,
    );
  }

  /** Sets `jet` to that potential's six second derivatives. */
  curvature(address: number, x: Float64Array, j: number): void {
    const { charges, rank, jet } = this;
    heap().kernels.chargeCurvature(
      jet.byteOffset,
      charges.address,
      rank,
      rank,
      x[3 * j],
      x[3 * j + 1],
      x[3 * j + 2],
      address,
    );
  }

  /** ∇ₓ∇ᵧ of the kernel at each pair of the points, 3N × 3N. */
  mixed(x: Float64Array): Float64Array {
    return withArena((arena) => {
      const { charges, rank } = this;
      const [rows, spectra, mixed] = [
        arena.floats(x.length * rank),
        arena.floats(x.length * rank),
        arena.floats(x.length ** 2),
      ];
      for (let j = 0; j < x.length; j += 3) {
        heap().kernels.chargeGradientRows(
          rows.byteOffset + 8 * j * rank,
          charges.address,
          rank,
          rank,
          x[j],
          x[j + 1],
          x[j + 2],
        );
      }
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
}
