// A product of rows with rows, where one side has so few that packing the other would cost more than the product.
import { at, get, get2, mac, set, splat, total } from './lanes';

function finish(out: usize, sum: v128, a: usize, b: usize, depth: i32): void {
  set(out, 0, depth % 2 == 1 ? total(sum) + get(a, depth - 1) * get(b, depth - 1) : total(sum));
}

/** c[i·step + j] = (row i of a)·(row j of b), for m rows of a that lie `step` apart and an n × n matrix b. */
export function multiplyFewRows(c: usize, a: usize, step: i32, m: i32, b: usize, n: i32): void {
  // A block past the last row repeats that row.
  for (let j = 0; j < n; j += 3) {
    const j1 = min(j + 1, n - 1);
    const j2 = min(j + 2, n - 1);
    const b0 = at(b, j * n);
    const b1 = at(b, j1 * n);
    const b2 = at(b, j2 * n);
    for (let i = 0; i < m; i += 2) {
      const top = at(a, i * step);
      const bottom = at(a, min(i + 1, m - 1) * step);
      let c00 = splat(0);
      let c01 = c00;
      let c02 = c00;
      let c10 = c00;
      let c11 = c00;
      let c12 = c00;
      for (let l = 0; l + 1 < n; l += 2) {
        const a0 = get2(top, l);
        const a1 = get2(bottom, l);
        let column = get2(b0, l);
        c00 = mac(c00, a0, column);
        c10 = mac(c10, a1, column);
        column = get2(b1, l);
        c01 = mac(c01, a0, column);
        c11 = mac(c11, a1, column);
        column = get2(b2, l);
        c02 = mac(c02, a0, column);
        c12 = mac(c12, a1, column);
      }
      const first = c + (top - a);
      const second = c + (bottom - a);
      finish(at(first, j), c00, top, b0, n);
      finish(at(first, j1), c01, top, b1, n);
      finish(at(first, j2), c02, top, b2, n);
      finish(at(second, j), c10, bottom, b0, n);
      finish(at(second, j1), c11, bottom, b1, n);
      finish(at(second, j2), c12, bottom, b2, n);
    }
  }
}
