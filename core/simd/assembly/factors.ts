// LU and Cholesky factors of a row-major n × n matrix, in place.
import { addTo, at, get, set } from './lanes';
import { axpy, dot, gemm } from './products';

const NARROW = 8;
const CHOLESKY_BLOCK = 48;

function swapRows(scratch: usize, a: usize, n: i32, i: i32, j: i32): void {
  const bytes = (<usize>n) << 3;
  memory.copy(scratch, at(a, i * n), bytes);
  memory.copy(at(a, i * n), at(a, j * n), bytes);
  memory.copy(at(a, j * n), scratch, bytes);
}

/** Factors the columns [from, to) with partial pivoting, by halves, so that nearly all the work is matrix products. */
export function luColumns(scratch: usize, a: usize, n: i32, pivots: usize, from: i32, to: i32): void {
  if (to - from > NARROW) {
    const middle = from + ((((to - from) >> 1) + 3) & ~3);
    luColumns(scratch, a, n, pivots, from, middle);
    luUpdate(scratch, a, n, from, middle, middle, to);
    luColumns(scratch, a, n, pivots, middle, to);
    return;
  }
  for (let j = from; j < to; j++) {
    let pivot = j;
    let largest = 0.0;
    for (let i = j; i < n; i++) {
      const size = abs(get(a, i * n + j));
      if (size <= largest) continue;
      largest = size;
      pivot = i;
    }
    set(pivots, j, pivot);
    if (pivot != j) swapRows(scratch, a, n, j, pivot);
    const inverse = 1 / get(a, j * n + j);
    for (let i = j + 1; i < n; i++) {
      const factor = get(a, i * n + j) * inverse;
      set(a, i * n + j, factor);
      for (let l = j + 1; l < to; l++) addTo(a, i * n + l, -factor * get(a, j * n + l));
    }
  }
}

/** Solves the unit lower triangle of rows [from, to) into the columns [left, right). */
function eliminate(scratch: usize, a: usize, n: i32, from: i32, to: i32, left: i32, right: i32): void {
  if (to - from <= NARROW) {
    for (let i = from + 1; i < to; i++) {
      for (let l = from; l < i; l++) axpy(at(a, i * n + left), -get(a, i * n + l), at(a, l * n + left), right - left);
    }
    return;
  }
  const middle = from + ((((to - from) >> 1) + 3) & ~3);
  eliminate(scratch, a, n, from, middle, left, right);
  subtractProduct(scratch, a, n, from, middle, to, left, right);
  eliminate(scratch, a, n, middle, to, left, right);
}

/** A[to..end, left..right] −= A[to..end, from..to] · A[from..to, left..right] */
function subtractProduct(scratch: usize, a: usize, n: i32, from: i32, to: i32, end: i32, left: i32, right: i32): void {
  const lower = at(a, to * n + from);
  const upper = at(a, from * n + left);
  gemm(scratch, at(a, to * n + left), n, lower, n, 1, upper, n, 1, end - to, to - from, right - left, -1);
}

/** Applies the factored columns [from, to) to the columns [left, right). */
export function luUpdate(scratch: usize, a: usize, n: i32, from: i32, to: i32, left: i32, right: i32): void {
  eliminate(scratch, a, n, from, to, left, right);
  subtractProduct(scratch, a, n, from, to, n, left, right);
}

const SOLVE_BLOCK = 64;

/** Solves for `count` right-hand sides of length n, each `step` numbers after the last. */
export function luSolve(scratch: usize, a: usize, n: i32, pivots: usize, x: usize, step: i32, count: i32): void {
  for (let r = 0; r < count; r++) {
    const b = at(x, r * step);
    for (let i = 0; i < n; i++) {
      const pivot = <i32>get(pivots, i);
      const held = get(b, i);
      set(b, i, get(b, pivot));
      set(b, pivot, held);
    }
  }
  // Packing pays only when several right-hand sides share it.
  const block = count < 8 ? n : SOLVE_BLOCK;
  for (let from = 0; from < n; from += block) {
    const to = min(n, from + block);
    gemm(scratch, at(x, from), step, x, step, 1, at(a, from * n), 1, n, count, from, to - from, -1);
    for (let i = from; i < to; i++) {
      for (let r = 0; r < count; r++)
        addTo(x, r * step + i, -dot(at(a, i * n + from), at(x, r * step + from), i - from));
    }
  }
  for (let to = n; to > 0; to -= block) {
    const from = max(0, to - block);
    gemm(scratch, at(x, from), step, at(x, to), step, 1, at(a, from * n + to), 1, n, count, n - to, to - from, -1);
    for (let i = to - 1; i >= from; i--) {
      for (let r = 0; r < count; r++) {
        const b = at(x, r * step + i);
        set(b, 0, (get(b, 0) - dot(at(a, i * n + i + 1), at(b, 1), to - i - 1)) / get(a, i * n + i));
      }
    }
  }
}

/** Puts L with L Lᵀ = A in the lower triangle, and spoils the upper. False if A is not positive definite. */
export function cholesky(scratch: usize, a: usize, n: i32): bool {
  for (let from = 0; from < n; from += CHOLESKY_BLOCK) {
    const to = min(n, from + CHOLESKY_BLOCK);
    const done = at(a, from * n);
    gemm(scratch, at(done, from), n, done, n, 1, done, 1, n, n - from, from, to - from, -1);
    for (let i = from; i < n; i++) {
      for (let j = from; j < min(i + 1, to); j++) {
        const rest = get(a, i * n + j) - dot(at(a, i * n + from), at(a, j * n + from), j - from);
        if (i == j && !(rest > 0)) return false;
        set(a, i * n + j, i == j ? sqrt(rest) : rest / get(a, j * n + j));
      }
    }
  }
  return true;
}
