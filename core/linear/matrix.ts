import { type Arena, heap } from '../simd/heap.ts';
import { ranges, type KernelPool } from '../simd/kernel-pool.ts';

/** Floating-point operations a second of one core in a matrix product. Costs use it only to choose between methods. */
export const FLOP_RATE = 2e10;

/** A row-major matrix in the kernels' memory. */
export interface HeapMatrix {
  readonly data: Float64Array;
  readonly rows: number;
  readonly columns: number;
}

export const zeros = (arena: Arena, rows: number, columns: number): HeapMatrix => ({
  data: arena.floats(rows * columns),
  rows,
  columns,
});

/** c += alpha·a·bᵀ. Every product here is of rows with rows. */
export async function addProduct(
  pool: KernelPool,
  c: HeapMatrix,
  a: HeapMatrix,
  b: HeapMatrix,
  alpha = 1,
): Promise<void> {
  const depth = a.columns;
  const calls = ranges(a.rows, 128).map(([from, to]) => [
    ...[c.data.byteOffset + 8 * from * c.columns, c.columns],
    ...[a.data.byteOffset + 8 * from * depth, depth, 1, b.data.byteOffset, 1, depth],
    ...[to - from, depth, b.rows, alpha],
  ]);
  await pool.run('gemm', calls, (2 * a.rows * depth * b.rows) / FLOP_RATE);
}

/** Fills a zeroed c with a·aᵀ, from half the products. */
export async function setGram(pool: KernelPool, c: HeapMatrix, a: HeapMatrix): Promise<void> {
  const [{ data, rows: n }, depth] = [c, a.columns];
  const calls = ranges(n, 128).map(([from, to]) => [
    ...[data.byteOffset + 8 * from * n, n],
    ...[a.data.byteOffset + 8 * from * depth, depth, 1, a.data.byteOffset, 1, depth],
    ...[to - from, depth, to, 1],
  ]);
  await pool.run('gemm', calls.reverse(), (depth * n ** 2) / FLOP_RATE);
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) data[j * n + i] = data[i * n + j];
}

/** c += a·b */
export function addPlainProduct(pool: KernelPool, c: HeapMatrix, a: HeapMatrix, b: HeapMatrix): Promise<void> {
  const calls = ranges(b.columns, 128).map(([from, to]) => [
    ...[c.data.byteOffset + 8 * from, c.columns],
    ...[a.data.byteOffset, a.columns, 1, b.data.byteOffset + 8 * from, b.columns, 1],
    ...[a.rows, a.columns, to - from, 1],
  ]);
  return pool.run('gemm', calls, (2 * a.rows * a.columns * b.columns) / FLOP_RATE);
}

/** out[i·n + j] = (row i of a)·(row j of b), on this thread. */
export function rowProducts(out: Float64Array, a: Float64Array, b: Float64Array, depth: number): void {
  const [m, n] = [a.length / depth, b.length / depth];
  const { kernels, scratch } = heap();
  out.fill(0, 0, m * n);
  kernels.gemm(scratch, out.byteOffset, n, a.byteOffset, depth, 1, b.byteOffset, 1, depth, m, depth, n, 1);
}
