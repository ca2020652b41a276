import { heap, withArena } from '../simd/heap.ts';

/** The m × n product of a (m × k) and b (k × n), all row-major. */
export function matmul(a: Float64Array, b: Float64Array, m: number, k: number, n: number): Float64Array {
  return withArena((arena) => {
    const { kernels, scratch } = heap();
    const [left, right, out] = [arena.copy(a), arena.copy(b), arena.floats(m * n)];
    kernels.gemm(scratch, out.byteOffset, n, left.byteOffset, k, 1, right.byteOffset, n, 1, m, k, n, 1);
    return out.slice();
  });
}

/**
 * Overwrites the lower triangle of the n × n matrix `a` with L, where L Lᵀ = a, and spoils the upper triangle.
 * If `a` is not positive definite, returns false and leaves it as it was.
 */
export function cholesky(a: Float64Array, n: number): boolean {
  return withArena((arena) => {
    const copy = arena.copy(a);
    const definite = heap().kernels.cholesky(heap().scratch, copy.byteOffset, n) !== 0;
    if (definite) a.set(copy);
    return definite;
  });
}
