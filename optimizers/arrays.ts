/** Three sums, one for each coordinate, so that no addition waits for the one before. Lengths are multiples of 3. */
export function inner(a: Float64Array, b: Float64Array): number {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let i = 0, n = a.length; i < n; i += 3) {
    x += a[i] * b[i];
    y += a[i + 1] * b[i + 1];
    z += a[i + 2] * b[i + 2];
  }
  return x + y + z;
}

/** a += s·b, and then a·c, in one pass. */
export function accumulateInner(a: Float64Array, s: number, b: Float64Array, c: Float64Array): number {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let i = 0, n = a.length; i < n; i += 3) {
    x += (a[i] += s * b[i]) * c[i];
    y += (a[i + 1] += s * b[i + 1]) * c[i + 1];
    z += (a[i + 2] += s * b[i + 2]) * c[i + 2];
  }
  return x + y + z;
}

export const magnitude = (a: Float64Array): number => Math.sqrt(inner(a, a));

/** a += s·b */
export function accumulate(a: Float64Array, s: number, b: Float64Array): void {
  for (let i = 0; i < a.length; i++) a[i] += s * b[i];
}

/** out = s·a */
export function rescale(out: Float64Array, s: number, a: Float64Array): void {
  for (let i = 0; i < a.length; i++) out[i] = s * a[i];
}

/** out = M·v, for a square row-major M. */
export function multiply(out: Float64Array, matrix: Float64Array, v: Float64Array): void {
  const n = v.length;
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let k = 0, at = i * n; k < n; k++, at++) sum += matrix[at] * v[k];
    out[i] = sum;
  }
}

/** The longest of the sites' moves. */
export function longestMove(step: Float64Array): number {
  let most = 0;
  for (let i = 0; i < step.length; i += 3) {
    most = Math.max(most, step[i] * step[i] + step[i + 1] * step[i + 1] + step[i + 2] * step[i + 2]);
  }
  return Math.sqrt(most);
}

/** Adds s·v·vᵀ to the diagonal 3 × 3 block of site j in a matrix of order n. */
export function addToBlock(matrix: Float64Array, n: number, j: number, s: number, v: ArrayLike<number>): void {
  for (let a = 0; a < 3; a++) for (let b = 0; b < 3; b++) matrix[(3 * j + a) * n + 3 * j + b] += s * v[a] * v[b];
}

/** Adds s·w·wᵀ, where w is v at one site and, if there is another, −v there. */
export function addDyad(
  matrix: Float64Array,
  n: number,
  { site, other }: { readonly site: number; readonly other?: number },
  s: number,
  v: ArrayLike<number>,
): void {
  addToBlock(matrix, n, site, s, v);
  if (other === undefined) return;
  addToBlock(matrix, n, other, s, v);
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b < 3; b++) {
      matrix[(3 * site + a) * n + 3 * other + b] -= s * v[a] * v[b];
      matrix[(3 * other + a) * n + 3 * site + b] -= s * v[a] * v[b];
    }
  }
}
