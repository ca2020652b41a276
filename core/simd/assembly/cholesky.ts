// A = L Lᵀ for a large row-major n × n matrix, in steps that threads can share. Right-hand sides are `count` rows, each
// `step` numbers after the last.
import { at, get, set } from './lanes';
import { axpy, dot, gemm } from './products';

const NARROW = 16;
/** Packing pays only when so many rows share it. */
const MANY = 8;

/** x[to..end) −= x[from..to) · L[to..end, from..to)ᵀ */
function subtractKnown(
  scratch: usize,
  l: usize,
  n: i32,
  x: usize,
  step: i32,
  count: i32,
  from: i32,
  to: i32,
  end: i32,
): void {
  gemm(scratch, at(x, to), step, at(x, from), step, 1, at(l, to * n + from), 1, n, count, to - from, end - to, -1);
}

/** Solves with the triangle [from, to) of L, by halves. */
function forward(scratch: usize, l: usize, n: i32, x: usize, step: i32, count: i32, from: i32, to: i32): void {
  if (to - from > NARROW && count >= MANY) {
    const middle = from + ((((to - from) >> 1) + 3) & ~3);
    forward(scratch, l, n, x, step, count, from, middle);
    subtractKnown(scratch, l, n, x, step, count, from, middle, to);
    forward(scratch, l, n, x, step, count, middle, to);
    return;
  }
  for (let i = from; i < to; i++) {
    const inverse = 1 / get(l, i * n + i);
    for (let r = 0, b = x; r < count; r++, b = at(b, step))
      set(b, i, inverse * (get(b, i) - dot(at(l, i * n + from), at(b, from), i - from)));
  }
}

/** Solves with the transpose of that triangle. */
function backward(scratch: usize, l: usize, n: i32, x: usize, step: i32, count: i32, from: i32, to: i32): void {
  if (to - from > NARROW && count >= MANY) {
    const middle = from + ((((to - from) >> 1) + 3) & ~3);
    backward(scratch, l, n, x, step, count, middle, to);
    gemm(
      scratch,
      at(x, from),
      step,
      at(x, middle),
      step,
      1,
      at(l, middle * n + from),
      n,
      1,
      count,
      to - middle,
      middle - from,
      -1,
    );
    backward(scratch, l, n, x, step, count, from, middle);
    return;
  }
  for (let i = to - 1; i >= from; i--) {
    const inverse = 1 / get(l, i * n + i);
    for (let r = 0, b = x; r < count; r++, b = at(b, step)) {
      set(b, i, inverse * get(b, i));
      axpy(at(b, from), -get(b, i), at(l, i * n + from), i - from);
    }
  }
}

/** Overwrites the entries [from, to) of each row b with those of L⁻¹b, which the earlier entries already hold. */
export function choleskyForward(
  scratch: usize,
  l: usize,
  n: i32,
  x: usize,
  step: i32,
  count: i32,
  from: i32,
  to: i32,
): void {
  subtractKnown(scratch, l, n, x, step, count, 0, from, to);
  forward(scratch, l, n, x, step, count, from, to);
}

/** Overwrites each row b with A⁻¹b. */
export function choleskySolve(scratch: usize, l: usize, n: i32, x: usize, step: i32, count: i32): void {
  forward(scratch, l, n, x, step, count, 0, n);
  backward(scratch, l, n, x, step, count, 0, n);
}

/**
 * Factors the diagonal block [from, to), whose rows already hold L in the earlier columns. A negative pivot counts by
 * its size, so the factors of a matrix that is not quite positive can still precondition it.
 */
export function choleskyBlock(scratch: usize, a: usize, n: i32, from: i32, to: i32): void {
  subtractKnown(scratch, a, n, at(a, from * n), n, to - from, 0, from, to);
  for (let i = from; i < to; i++) {
    const row = at(a, i * n);
    forward(scratch, a, n, row, n, 1, from, i);
    set(row, i, sqrt(abs(get(row, i) - dot(at(row, from), at(row, from), i - from))));
  }
}
