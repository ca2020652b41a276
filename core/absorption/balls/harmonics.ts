import type { Vec3 } from '../../geometry/vector.ts';

// Y(n, m) = √((n − m)!/(n + m)!)·Pₙᵐ(cos θ)·e^(imφ), with no Condon–Shortley phase, so that Pₙ(x·y) = Σ Y(x) conj Y(y).
// A real function Σ c(n, m) Y(n, m) is kept as its complex coefficients with m ≥ 0, degree after degree.

/** Where the real part of the coefficient (n, m) is. The imaginary part follows it. */
export const indexOf = (n: number, m: number): number => n * (n + 1) + 2 * m;

/** How many numbers an expansion up to this degree has. */
export const sizeOf = (degree: number): number => indexOf(degree + 1, 0);

/** Σ a(n, m) conj b(n, m) over every m, which is (2n + 1) times the mean of the product of two parts of degree n. */
export function degreeProduct(a: Float64Array, b: Float64Array, n: number): number {
  const first = indexOf(n, 0);
  let sum = 0;
  for (let at = first + 2; at < sizeOf(n); at++) sum += a[at] * b[at];
  return a[first] * b[first] + 2 * sum;
}

/** α and β of Y(n + 1, m) = α cos θ Y(n, m) − β Y(n − 1, m), in the place of the coefficient (n, m). */
export function recurrenceTable(degree: number): Float64Array {
  const table = new Float64Array(sizeOf(degree));
  for (let n = 0; n <= degree; n++) {
    for (let m = 0; m <= n; m++) {
      const next = Math.sqrt((n + 1) ** 2 - m * m);
      table[indexOf(n, m)] = (2 * n + 1) / next;
      table[indexOf(n, m) + 1] = Math.sqrt(n * n - m * m) / next;
    }
  }
  return table;
}

/** unitⁿ/√((n − m)!(n + m)!), in both places of the coefficient (n, m). */
export function scaleTable(degree: number, unit: number): Float64Array {
  const table = new Float64Array(sizeOf(degree));
  for (let n = 0, axial = 1; n <= degree; axial *= unit / ++n) {
    for (let m = 0, scale = axial; m <= n; scale *= Math.sqrt((n - m) / (n + ++m))) {
      table[indexOf(n, m)] = table[indexOf(n, m) + 1] = scale;
    }
  }
  return table;
}

/** ∮ ν·f·g over the unit sphere with normal ν, for the part of f of degree n and that of g of degree n + 1. */
export function normalMoment(f: Float64Array, g: Float64Array, n: number): Vec3 {
  let [x, y, z] = [0, 0, 0];
  for (let m = 0; m <= n; m++) {
    const [own, above] = [indexOf(n, m), indexOf(n + 1, m)];
    const [re, im] = [f[own], f[own + 1]];
    z += (m === 0 ? 1 : 2) * Math.sqrt((n + 1) ** 2 - m * m) * (re * g[above] + im * g[above + 1]);
    const up = Math.sqrt((n + m + 1) * (n + m + 2));
    x += up * (re * g[above + 2] + im * g[above + 3]);
    y += up * (im * g[above + 2] - re * g[above + 3]);
    if (m === 0) continue;
    const down = Math.sqrt((n - m + 1) * (n - m + 2));
    x -= down * (re * g[above - 2] + im * g[above - 1]);
    y += down * (im * g[above - 2] - re * g[above - 1]);
  }
  const factor = (4 * Math.PI) / ((2 * n + 1) * (2 * n + 3));
  return [factor * x, factor * y, factor * z];
}
