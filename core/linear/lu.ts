import type { Arena } from '../simd/heap.ts';
import { ranges, type KernelPool } from '../simd/kernel-pool.ts';
import { FLOP_RATE, type HeapMatrix } from './matrix.ts';

/** A square matrix that has been overwritten by its LU factors. */
export interface Factors extends HeapMatrix {
  readonly pivots: Float64Array;
}

/** A larger matrix is shared between threads; smaller ones go to a thread each. */
const SHARED_FROM = 1200;
const PANEL = 256;

const luSeconds = (n: number): number => (2 * n ** 3) / 3 / FLOP_RATE;

export const withPivots = (arena: Arena, matrix: HeapMatrix): Factors => ({
  ...matrix,
  pivots: arena.floats(matrix.rows),
});

/** Factors each matrix in place, with partial pivoting. */
export async function factor(pool: KernelPool, all: readonly Factors[]): Promise<void> {
  const small = all.filter(({ rows }) => rows < SHARED_FROM).sort((a, b) => b.rows - a.rows);
  const columns = ({ data, rows, pivots }: Factors, from: number, to: number): number[] => [
    data.byteOffset,
    rows,
    pivots.byteOffset,
    from,
    to,
  ];
  const seconds = small.reduce((sum, { rows }) => sum + luSeconds(rows), 0);
  await pool.run(
    'luColumns',
    small.map((matrix) => columns(matrix, 0, matrix.rows)),
    seconds,
  );
  for (const matrix of all.filter(({ rows }) => rows >= SHARED_FROM)) {
    const n = matrix.rows;
    for (const [from, to] of ranges(n, PANEL)) {
      await pool.run('luColumns', [columns(matrix, from, to)], 0);
      const updates = ranges(n - to, PANEL).map(([left, right]) => [
        matrix.data.byteOffset,
        n,
        from,
        to,
        to + left,
        to + right,
      ]);
      await pool.run('luUpdate', updates, luSeconds(n - from) - luSeconds(n - to));
    }
  }
}

/** Right-hand sides that a solve overwrites: `count` of them from `address`, each `step` numbers after the last. */
export interface RightHandSides {
  readonly factors: Factors;
  readonly address: number;
  readonly step: number;
  readonly count: number;
}

export async function solve(pool: KernelPool, systems: readonly RightHandSides[]): Promise<void> {
  const calls = systems.flatMap(({ factors: { data, rows, pivots }, address, step, count }) =>
    ranges(count, 128).map(([from, to]) => [
      data.byteOffset,
      rows,
      pivots.byteOffset,
      address + 8 * from * step,
      step,
      to - from,
    ]),
  );
  const flops = systems.reduce((sum, { factors, count }) => sum + 2 * (count + 3) * factors.rows ** 2, 0);
  await pool.run('luSolve', calls, flops / FLOP_RATE);
}

/** Overwrites each square matrix M with the symmetric part of L⁻¹ M R⁻ᵀ. */
export async function solveOnBothSides(
  pool: KernelPool,
  left: readonly Factors[],
  matrices: readonly HeapMatrix[],
  right: readonly Factors[],
): Promise<void> {
  for (const [factors, part] of [
    [right, 1],
    [left, 0.5],
  ] as const) {
    await solve(
      pool,
      matrices.map(({ data, rows }, k) => ({ factors: factors[k], address: data.byteOffset, step: rows, count: rows })),
    );
    for (const matrix of matrices) exchange(matrix, part);
  }
}

/** Moves each entry the given part of the way to its mirror image: 1 transposes, and ½ symmetrises. */
export function exchange({ data, rows }: HeapMatrix, part: number): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) {
      const lower = data[i * rows + j];
      const upper = data[j * rows + i];
      data[i * rows + j] = (1 - part) * lower + part * upper;
      data[j * rows + i] = (1 - part) * upper + part * lower;
    }
  }
}
