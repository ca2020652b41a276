import type { Symmetry } from '../geometry/surface.ts';
import { type Motion, motions, NO_SYMMETRY, turn } from '../geometry/symmetry.ts';
import { heap } from '../simd/heap.ts';
import type { HeapMatrix } from './matrix.ts';

/** A real irreducible representation ρ. It gives one block of every operator that commutes with the group. */
export interface Representation {
  readonly dimension: number;
  /** ρ(g)[a·dimension + b] for each motion g. */
  readonly matrices: readonly (readonly number[])[];
}

/**
 * The Fourier transform over a finite group. A vector holds one segment for each motion g; its transform holds the
 * segments Σ ρ(g)ₐᵦ·u_g, ordered by ρ, a, b. The trivial representation comes first.
 */
export class Group {
  readonly motions: readonly Motion[];
  readonly order: number;
  readonly representations: readonly Representation[];
  /** The parts of a transformed vector on which a block acts: its representation, and its first segment. */
  readonly pieces: { block: number; first: number }[] = [];
  /** Orthogonal, order × order. */
  readonly transform: Float64Array;

  constructor(symmetry: Symmetry = NO_SYMMETRY) {
    this.motions = motions(symmetry);
    this.order = this.motions.length;
    const dihedral = symmetry.mirrorAzimuth !== undefined;
    const representations: Representation[] = [];
    const rows: number[] = [];
    for (const parity of symmetry.mirrorZ ? [1, -1] : [1]) {
      for (let k = 0; 2 * k <= symmetry.rotation; k++) {
        const dimension = k === 0 || 2 * k === symmetry.rotation ? 1 : 2;
        for (const sign of dimension === 1 && dihedral ? [1, -1] : [1]) {
          const matrices = this.motions.map(({ turns, mirrored, flipped }) => {
            const [cos, sin] = turn((k * turns) / symmetry.rotation).map((value) => (flipped ? parity * value : value));
            if (dimension === 1) return [mirrored ? sign * cos : cos];
            return mirrored ? [cos, sin, sin, -cos] : [cos, -sin, sin, cos];
          });
          // Each row of ρ gives an independent piece, except that without a mirror the second follows from the first.
          const copies = dihedral ? dimension : 1;
          const block = representations.push({ dimension, matrices }) - 1;
          for (let a = 0; a < copies; a++) this.pieces.push({ block, first: rows.length / this.order + a * dimension });
          for (let entry = 0; entry < copies * dimension; entry++) {
            rows.push(...matrices.map((matrix) => matrix[entry] * Math.sqrt(dimension / this.order)));
          }
        }
      }
    }
    this.representations = representations;
    this.transform = Float64Array.from(rows);
  }
}

/**
 * Transforms each vector of `length` in `from` into `to`, or back with `inverse`.
 * @param transform A group's transform, copied to the kernels' memory.
 */
export function applyTransform(
  transform: Float64Array,
  from: Float64Array,
  to: Float64Array,
  length: number,
  inverse: boolean,
): void {
  const order = Math.sqrt(transform.length);
  if (order === 1) return to.set(from);
  const { kernels, scratch } = heap();
  const segment = length / order;
  const down = inverse ? 1 : order;
  const across = inverse ? order : 1;
  to.fill(0, 0, from.length);
  for (let at = 0; at < 8 * from.length; at += 8 * length) {
    const source = from.byteOffset + at;
    kernels.gemm(
      scratch,
      to.byteOffset + at,
      segment,
      transform.byteOffset,
      down,
      across,
      source,
      segment,
      1,
      order,
      order,
      segment,
      1,
    );
  }
}

/** Up to this many vectors do not pay for packing a block. */
const FEW_VECTORS = 16;
/** From this size a block is slower to fetch than to multiply, so its symmetry is worth using. */
const UNCACHED_ROWS = 150;

/** Writes a block-diagonal matrix times each transformed vector into `out`, and returns that. */
export function multiplyBlocks(
  group: Group,
  blocks: readonly HeapMatrix[],
  spectra: Float64Array,
  out: Float64Array,
  symmetric = false,
): Float64Array {
  const { kernels, scratch } = heap();
  const segment = blocks[0].rows;
  const length = group.order * segment;
  const count = spectra.length / length;
  const [from, to] = [spectra.byteOffset, (count > 1 ? out.fill(0) : out).byteOffset];
  for (const { block, first } of group.pieces) {
    const { data, rows } = blocks[block];
    const at = 8 * first * segment;
    if (count === 1 && symmetric && rows >= UNCACHED_ROWS) kernels.symv(to + at, data.byteOffset, from + at, rows);
    else if (count === 1) kernels.gemv(to + at, data.byteOffset, from + at, rows, rows);
    else if (count <= FEW_VECTORS) kernels.multiplyFewRows(to + at, from + at, length, count, data.byteOffset, rows);
    else kernels.gemm(scratch, to + at, length, from + at, length, 1, data.byteOffset, 1, rows, count, rows, rows, 1);
  }
  return out;
}
