import { type KernelPool, ranges } from '../simd/kernel-pool.ts';
import { FLOP_RATE, type HeapMatrix } from './matrix.ts';

/** Columns that are finished at a time, and rows in one call. One thread does each panel's diagonal block. */
const [PANEL, ROWS] = [96, 128];

/** Overwrites the lower triangle of a positive definite matrix A with L, where A = L Lᵀ. The upper is spoilt. */
export async function factorPositive(pool: KernelPool, { data, rows: n }: HeapMatrix): Promise<void> {
  const matrix = [data.byteOffset, n];
  for (const [from, to] of ranges(n, PANEL)) {
    await pool.run('choleskyBlock', [[...matrix, from, to]], 0);
    const calls = ranges(n - to, ROWS).map(([top, bottom]) => [
      ...[...matrix, data.byteOffset + 8 * (to + top) * n, n, bottom - top],
      ...[from, to],
    ]);
    await pool.run('choleskyForward', calls, ((n - to) * (to - from) * (to + from)) / FLOP_RATE);
  }
}

/** Overwrites the first entries b of each row with A⁻¹b or, if `halfway`, with L⁻¹b. */
export function solvePositive(
  pool: KernelPool,
  lower: HeapMatrix,
  { data, rows, columns }: HeapMatrix,
  halfway = false,
): Promise<void> {
  const n = lower.rows;
  const calls = ranges(rows, ROWS).map(([from, to]) => [
    ...[lower.data.byteOffset, n, data.byteOffset + 8 * from * columns, columns, to - from],
    ...(halfway ? [0, n] : []),
  ]);
  return pool.run(
    halfway ? 'choleskyForward' : 'choleskySolve',
    calls,
    ((halfway ? 1 : 2) * rows * n ** 2) / FLOP_RATE,
  );
}
