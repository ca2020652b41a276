// Products and solves with a matrix and its transpose, for so few vectors that packing would not pay.
import { addTo, at, get, set } from './lanes';
import { axpy, dot } from './products';

/** As `gemm`, for a few rows of A, each contiguous. B is contiguous along its rows or along its columns. */
export function thinProduct(
  _scratch: usize,
  c: usize,
  ldc: i32,
  a: usize,
  aRow: i32,
  _aColumn: i32,
  b: usize,
  bRow: i32,
  bColumn: i32,
  m: i32,
  k: i32,
  n: i32,
  alpha: f64,
): void {
  if (bColumn == 1) {
    for (let l = 0; l < k; l++)
      for (let i = 0; i < m; i++) axpy(at(c, i * ldc), alpha * get(a, i * aRow + l), at(b, l * bRow), n);
  } else {
    for (let j = 0; j < n; j++)
      for (let i = 0; i < m; i++) addTo(c, i * ldc + j, alpha * dot(at(a, i * aRow), at(b, j * bColumn), k));
  }
}

/** As `luSolve`, with the transpose of the factored matrix. */
export function luSolveTransposed(
  _scratch: usize,
  a: usize,
  n: i32,
  pivots: usize,
  x: usize,
  step: i32,
  count: i32,
): void {
  for (let i = 0; i < n; i++) {
    for (let r = 0; r < count; r++) {
      const b = at(x, r * step + i);
      set(b, 0, get(b, 0) / get(a, i * n + i));
      axpy(at(b, 1), -get(b, 0), at(a, i * n + i + 1), n - i - 1);
    }
  }
  for (let i = n - 1; i > 0; i--)
    for (let r = 0; r < count; r++) axpy(at(x, r * step), -get(x, r * step + i), at(a, i * n), i);
  for (let r = 0; r < count; r++) {
    const b = at(x, r * step);
    for (let i = n - 1; i >= 0; i--) {
      const pivot = <i32>get(pivots, i);
      const held = get(b, i);
      set(b, i, get(b, pivot));
      set(b, pivot, held);
    }
  }
}
