// Vector and matrix products on row-major arrays.
import { add, addTo, at, both, get, get2, mac, set, set2, splat, total } from './lanes';

export function dot(a: usize, b: usize, n: i32): f64 {
  let s0 = splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let i = 0;
  for (; i + 8 <= n; i += 8) {
    const p = at(a, i);
    const q = at(b, i);
    s0 = mac(s0, v128.load(p), v128.load(q));
    s1 = mac(s1, v128.load(p, 16), v128.load(q, 16));
    s2 = mac(s2, v128.load(p, 32), v128.load(q, 32));
    s3 = mac(s3, v128.load(p, 48), v128.load(q, 48));
  }
  for (; i + 2 <= n; i += 2) s0 = mac(s0, get2(a, i), get2(b, i));
  const sum = total(add(add(s0, s1), add(s2, s3)));
  return i < n ? sum + get(a, i) * get(b, i) : sum;
}

/** y += alpha·x */
export function axpy(y: usize, alpha: f64, x: usize, n: i32): void {
  const factor = splat(alpha);
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    const p = at(y, i);
    const q = at(x, i);
    v128.store(p, mac(v128.load(p), factor, v128.load(q)));
    v128.store(p, mac(v128.load(p, 16), factor, v128.load(q, 16)), 16);
  }
  for (; i < n; i++) addTo(y, i, alpha * get(x, i));
}

/** y = A x, for A of m × n. */
export function gemv(y: usize, a: usize, x: usize, m: i32, n: i32): void {
  let i = 0;
  // Four rows share each load of x.
  for (; i + 4 <= m; i += 4) {
    const r0 = at(a, i * n);
    const r1 = at(r0, n);
    const r2 = at(r1, n);
    const r3 = at(r2, n);
    let s0 = splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let j = 0;
    for (; j + 2 <= n; j += 2) {
      const pair = get2(x, j);
      s0 = mac(s0, get2(r0, j), pair);
      s1 = mac(s1, get2(r1, j), pair);
      s2 = mac(s2, get2(r2, j), pair);
      s3 = mac(s3, get2(r3, j), pair);
    }
    set(y, i, total(s0));
    set(y, i + 1, total(s1));
    set(y, i + 2, total(s2));
    set(y, i + 3, total(s3));
    if (j < n) for (let k = i; k < i + 4; k++) addTo(y, k, get(a, k * n + j) * get(x, j));
  }
  for (; i < m; i++) set(y, i, dot(at(a, i * n), x, n));
}

/** C += A B with no packing, for small sizes. m and n are even; A(i, l) is a[i·rowStep + l·columnStep]. */
export function smallProduct(
  c: usize,
  a: usize,
  rowStep: i32,
  columnStep: i32,
  b: usize,
  m: i32,
  k: i32,
  n: i32,
): void {
  const down = (<usize>rowStep) << 3;
  const across = (<usize>columnStep) << 3;
  const width = (<usize>n) << 3;
  for (let i = 0; i < m; i += 2) {
    let j = 0;
    for (; j + 4 <= n; j += 4) {
      const out = at(c, i * n + j);
      let c00 = v128.load(out);
      let c01 = v128.load(out, 16);
      let c10 = v128.load(out + width);
      let c11 = v128.load(out + width, 16);
      for (let l = 0, p = at(a, i * rowStep), q = at(b, j); l < k; l++, p += across, q += width) {
        const a0 = v128.load64_splat(p);
        const a1 = v128.load64_splat(p + down);
        const b0 = v128.load(q);
        const b1 = v128.load(q, 16);
        c00 = mac(c00, a0, b0);
        c01 = mac(c01, a0, b1);
        c10 = mac(c10, a1, b0);
        c11 = mac(c11, a1, b1);
      }
      v128.store(out, c00);
      v128.store(out, c01, 16);
      v128.store(out + width, c10);
      v128.store(out + width, c11, 16);
    }
    if (j == n) continue;
    let top = get2(c, i * n + j);
    let bottom = get2(c, (i + 1) * n + j);
    for (let l = 0; l < k; l++) {
      const row = get2(b, l * n + j);
      top = mac(top, both(a, i * rowStep + l * columnStep), row);
      bottom = mac(bottom, both(a, (i + 1) * rowStep + l * columnStep), row);
    }
    set2(c, i * n + j, top);
    set2(c, (i + 1) * n + j, bottom);
  }
}

// A packed strip of B stays in the first-level cache, and a packed block of A in the second.
const DEPTH = 256;
const HEIGHT = 128;
const WIDTH = 1024;

/** Copies `count` lines of length `depth` into strips of four, interleaved and padded with zeros. */
function pack(out: usize, source: usize, lineStep: i32, depthStep: i32, count: i32, depth: i32, factor: f64): void {
  for (let line = 0; line < ((count + 3) & ~3); line++) {
    let to = at(out, (line & ~3) * depth + (line & 3));
    let from = at(source, line * lineStep);
    const step = (<usize>depthStep) << 3;
    if (line < count) for (let l = 0; l < depth; l++, to += 32, from += step) store<f64>(to, factor * load<f64>(from));
    else for (let l = 0; l < depth; l++, to += 32) store<f64>(to, 0);
  }
}

function addRow(c: usize, left: v128, right: v128): void {
  v128.store(c, add(v128.load(c), left));
  v128.store(c, add(v128.load(c, 16), right), 16);
}

/** A 4 × 4 block of C, held in eight registers. */
function microKernel(c: usize, ldc: i32, a: usize, b: usize, depth: i32): void {
  let c00 = splat(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  const end = a + ((<usize>depth) << 5);
  do {
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    c00 = mac(c00, factor, b0);
    c01 = mac(c01, factor, b1);
    factor = v128.load64_splat(a, 8);
    c10 = mac(c10, factor, b0);
    c11 = mac(c11, factor, b1);
    factor = v128.load64_splat(a, 16);
    c20 = mac(c20, factor, b0);
    c21 = mac(c21, factor, b1);
    factor = v128.load64_splat(a, 24);
    c30 = mac(c30, factor, b0);
    c31 = mac(c31, factor, b1);
    a += 32;
    b += 32;
  } while (a < end);
  addRow(c, c00, c01);
  addRow(at(c, ldc), c10, c11);
  addRow(at(c, 2 * ldc), c20, c21);
  addRow(at(c, 3 * ldc), c30, c31);
}

/** C += alpha·A B, for C of m × n. A and B are given by their steps between rows and between columns. */
export function gemm(
  scratch: usize,
  c: usize,
  ldc: i32,
  a: usize,
  aRow: i32,
  aColumn: i32,
  b: usize,
  bRow: i32,
  bColumn: i32,
  m: i32,
  k: i32,
  n: i32,
  alpha: f64,
): void {
  const edge = scratch;
  const packedA = at(edge, 16);
  const packedB = at(packedA, HEIGHT * DEPTH);
  for (let j0 = 0; j0 < n; j0 += WIDTH) {
    const width = min(WIDTH, n - j0);
    for (let l0 = 0; l0 < k; l0 += DEPTH) {
      const depth = min(DEPTH, k - l0);
      pack(packedB, at(b, l0 * bRow + j0 * bColumn), bColumn, bRow, width, depth, 1);
      for (let i0 = 0; i0 < m; i0 += HEIGHT) {
        const height = min(HEIGHT, m - i0);
        pack(packedA, at(a, i0 * aRow + l0 * aColumn), aRow, aColumn, height, depth, alpha);
        for (let j = 0; j < width; j += 4) {
          for (let i = 0; i < height; i += 4) {
            const out = at(c, (i0 + i) * ldc + j0 + j);
            const whole = i + 4 <= height && j + 4 <= width;
            if (!whole) memory.fill(edge, 0, 128);
            microKernel(whole ? out : edge, whole ? ldc : 4, at(packedA, i * depth), at(packedB, j * depth), depth);
            if (whole) continue;
            for (let r = 0; r < min(4, height - i); r++) axpy(at(out, r * ldc), 1, at(edge, 4 * r), min(4, width - j));
          }
        }
      }
    }
  }
}
