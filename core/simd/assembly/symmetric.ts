import { addTo, at, both, clear, get, get2, mac, set2, splat, total } from './lanes';

/** y = A x, for a symmetric A of n × n. It reads only the lower triangle, since the time goes into fetching A. */
export function symv(y: usize, a: usize, x: usize, n: i32): void {
  clear(y, n);
  const first = n & 3;
  addTriangle(y, a, x, n, 0, 0, first);
  for (let i = first; i < n; i += 4) {
    const r0 = at(a, i * n);
    const r1 = at(r0, n);
    const r2 = at(r1, n);
    const r3 = at(r2, n);
    const x0 = both(x, i);
    const x1 = both(x, i + 1);
    const x2 = both(x, i + 2);
    const x3 = both(x, i + 3);
    let s0 = splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let j = 0; j + 2 <= i; j += 2) {
      const pair = get2(x, j);
      let entries = get2(r0, j);
      let sum = mac(get2(y, j), entries, x0);
      s0 = mac(s0, entries, pair);
      entries = get2(r1, j);
      sum = mac(sum, entries, x1);
      s1 = mac(s1, entries, pair);
      entries = get2(r2, j);
      sum = mac(sum, entries, x2);
      s2 = mac(s2, entries, pair);
      entries = get2(r3, j);
      set2(y, j, mac(sum, entries, x3));
      s3 = mac(s3, entries, pair);
    }
    addTo(y, i, total(s0));
    addTo(y, i + 1, total(s1));
    addTo(y, i + 2, total(s2));
    addTo(y, i + 3, total(s3));
    addTriangle(y, a, x, n, i & ~1, i, i + 4);
  }
}

/** Adds the entries of the rows [from, to), from the column `left` to the diagonal, and their mirror images. */
function addTriangle(y: usize, a: usize, x: usize, n: i32, left: i32, from: i32, to: i32): void {
  for (let i = from; i < to; i++) {
    let sum = get(a, i * n + i) * get(x, i);
    for (let j = left; j < i; j++) {
      sum += get(a, i * n + j) * get(x, j);
      addTo(y, j, get(a, i * n + j) * get(x, i));
    }
    addTo(y, i, sum);
  }
}
