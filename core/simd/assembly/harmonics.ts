// Solid harmonics below degree p. A complex number fills the two lanes; (n, m) is at index n² + n + m, |m| ≤ n.
// With Υ = rⁿ Pₙᵐ e^{imφ}/(n+m)! and Θ = (n−m)! Pₙᵐ e^{imφ}/rⁿ⁺¹, 1/|x − y| = Σ conj Υ(y) · Θ(x).
import { add, mac, mul, splat, sub } from './lanes';

export function term(expansion: usize, n: i32, m: i32): usize {
  return expansion + ((<usize>(n * n + n + m)) << 4);
}

/** i·z */
function turned(z: v128): v128 {
  return mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

/** Fills m < 0 from X(n, −m) = (−1)ᵐ conj X(n, m). */
export function mirror(expansion: usize, p: i32): void {
  for (let n = 1; n < p; n++) {
    let signs = f64x2(-1, 1);
    for (let m = 1; m <= n; m++, signs = f64x2.neg(signs)) {
      v128.store(term(expansion, n, -m), mul(signs, v128.load(term(expansion, n, m))));
    }
  }
}

/** conj Υ, for m ≥ 0. */
export function regular(out: usize, p: i32, x: f64, y: f64, z: f64): void {
  const squared = splat(x * x + y * y + z * z);
  let diagonal = f64x2(1, 0);
  for (let m = 0; m < p; m++) {
    let value = diagonal;
    let last = splat(0);
    for (let n = m + 1; n <= p; n++) {
      v128.store(term(out, n - 1, m), value);
      const next = mul(
        sub(mul(splat(<f64>(2 * n - 1) * z), value), mul(squared, last)),
        splat(1 / <f64>(n * n - m * m)),
      );
      last = value;
      value = next;
    }
    diagonal = mul(sub(mul(splat(x), diagonal), mul(splat(y), turned(diagonal))), splat(0.5 / <f64>(m + 1)));
  }
}

/** Θ, for every m. */
export function irregular(out: usize, p: i32, x: f64, y: f64, z: f64): void {
  const inverse = 1 / (x * x + y * y + z * z);
  let diagonal = f64x2(sqrt(inverse), 0);
  for (let m = 0; m < p; m++) {
    let value = diagonal;
    let last = splat(0);
    for (let n = m; n < p; n++) {
      v128.store(term(out, n, m), value);
      const next = sub(
        mul(splat(<f64>(2 * n + 1) * z * inverse), value),
        mul(splat(<f64>(n * n - m * m) * inverse), last),
      );
      last = value;
      value = next;
    }
    diagonal = mul(mac(mul(splat(x), diagonal), splat(y), turned(diagonal)), splat(<f64>(2 * m + 1) * inverse));
  }
  mirror(out, p);
}

/** out(j, k) += signʲ Σ a(n, m) b(n + j, m + k), for k ≥ 0: multipole to local, and local to local. */
export function correlate(out: usize, a: usize, b: usize, p: i32, sign: f64): void {
  let factor = 1.0;
  for (let j = 0; j < p; j++, factor *= sign) {
    for (let k = 0; k <= j; k += 2) {
      let real0 = splat(0);
      let imaginary0 = real0;
      let real1 = real0;
      let imaginary1 = real0;
      let from = a;
      for (let n = 0; n < p - j; n++) {
        let other = term(b, n + j, k - n);
        for (const end = term(a, n, n); from <= end; from += 16, other += 16) {
          const re = v128.load64_splat(from);
          const im = v128.load64_splat(from, 8);
          const first = v128.load(other);
          const second = v128.load(other, 16);
          real0 = mac(real0, re, first);
          imaginary0 = mac(imaginary0, im, first);
          real1 = mac(real1, re, second);
          imaginary1 = mac(imaginary1, im, second);
        }
      }
      const to = term(out, j, k);
      v128.store(to, mac(v128.load(to), splat(factor), add(real0, turned(imaginary0))));
      if (k < j) v128.store(to, mac(v128.load(to, 16), splat(factor), add(real1, turned(imaginary1))), 16);
    }
  }
}

/** out(n, m) += Σ a(k, l) b(n − k, m − l) over k in [from, to), for m ≥ 0: the addition theorem. */
export function convolve(out: usize, a: usize, from: i32, to: i32, b: usize, p: i32): void {
  for (let n = from; n < p; n++) {
    for (let m = 0; m <= n; m++) {
      let real = v128.load(term(out, n, m));
      let imaginary = splat(0);
      for (let k = from; k < min(to, n + 1); k++) {
        for (let l = max(-k, m - n + k); l <= min(k, m + n - k); l++) {
          const other = v128.load(term(b, n - k, m - l));
          real = mac(real, v128.load64_splat(term(a, k, l)), other);
          imaginary = mac(imaginary, v128.load64_splat(term(a, k, l), 8), other);
        }
      }
      v128.store(term(out, n, m), add(real, turned(imaginary)));
    }
  }
}

/** Σ a(n, m) b(n, m) over every m, which is real, from the terms with m ≥ 0. */
export function contract(a: usize, b: usize, p: i32): f64 {
  let axial = splat(0);
  let others = axial;
  for (let n = 0; n < p; n++) {
    axial = mac(axial, v128.load(term(a, n, 0)), v128.load(term(b, n, 0)));
    for (let m = 1; m <= n; m++) others = mac(others, v128.load(term(a, n, m)), v128.load(term(b, n, m)));
  }
  const sum = add(axial, add(others, others));
  return f64x2.extract_lane(sum, 0) - f64x2.extract_lane(sum, 1);
}
