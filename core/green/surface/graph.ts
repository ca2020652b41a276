import { analyse, tails } from '../../geometry/expansion.ts';
import { gaussRule } from '../../legendre.ts';

/** The wall's height over the point (p₁, p₂) of a plane that is tangent to it, or nearly, at the origin. */
export type Height = (p1: number, p2: number) => number;

/** A height split into slopes·p + ½ pᵀKp + higher terms, so that the last keep their digits as p → 0. */
export interface Graph {
  readonly slopes: readonly [number, number];
  /** K₁₁, K₁₂, K₂₂; negative on a convex body. */
  readonly curvature: readonly [number, number, number];
  readonly curvatureError: number;
  /** Writes the higher terms and their two derivatives into out[0..3). */
  higherTerms(p1: number, p2: number, out: Float64Array): void;
  /** Their coefficients, for p in units of the reach: of p₁ᵏp₂ˡ or, if `polar`, of |p|ᵏ times each wave. */
  readonly taylor: Float64Array;
  readonly polar: boolean;
  /** The fit holds for |p| ≤ reach. */
  readonly reach: number;
  readonly converged: boolean;
}

const n = 12;
const RAYS = 25;

/** Entry k·n + i is the coefficient of xⁱ in Pₖ(slope·x + shift). */
function monomials(slope: number, shift: number): Float64Array {
  const table = new Float64Array(n * n);
  table[0] = 1;
  for (let k = 1; k < n; k++) {
    for (let i = 0; i <= k; i++) {
      const raised = (i > 0 ? slope * table[(k - 1) * n + i - 1] : 0) + shift * table[(k - 1) * n + i];
      table[k * n + i] = ((2 * k - 1) * raised - (k > 1 ? (k - 1) * table[(k - 2) * n + i] : 0)) / k;
    }
  }
  return table;
}

const [CENTRED, ONE_SIDED] = [monomials(1, 0), monomials(2, -1)];

/** A Taylor series in p₁ and p₂, from the interpolant on a square. Heights carry the absolute error `noise`. */
export function fitCartesian(height: Height, reach: number, noise: number): Graph {
  const { nodes } = gaussRule(n);
  const [series, taylor] = [new Float64Array(n * n), new Float64Array(n * n)];
  analyse(
    n,
    series.map((_, i) => height(reach * nodes[Math.floor(i / n)], reach * nodes[i % n])),
    series,
  );
  series.forEach((coefficient, at) => {
    const [k, l] = [Math.floor(at / n), at % n];
    // Coefficients that are only noise are dropped, since a high degree's noise is amplified most in the curvature.
    if (k + l > 4 && Math.abs(coefficient) < noise / 30) return;
    for (let i = k % 2; i <= k; i += 2) {
      for (let j = l % 2; j <= l; j += 2) taylor[i * n + j] += coefficient * CENTRED[k * n + i] * CENTRED[l * n + j];
    }
  });
  const slopes = [taylor[n] / reach, taylor[1] / reach] as const;
  const curvature = [
    (2 * taylor[2 * n]) / reach ** 2,
    taylor[n + 1] / reach ** 2,
    (2 * taylor[2]) / reach ** 2,
  ] as const;
  for (const at of [0, 1, 2, n, n + 1, 2 * n]) taylor[at] = 0;
  // Coefficients that fall slowly betray a wall that is not analytic here, whose curvature is far less accurate.
  const [tail, earlier] = [n - 2, n - 4].map((from) => Math.max(...tails(series, n, from)));
  const small = tail <= 30 * noise && (tail <= 3 * noise || tail < 0.1 * earlier);
  const higherTerms: Graph['higherTerms'] = (p1, p2, out) => {
    const s = p1 / reach;
    const t = p2 / reach;
    out[0] = out[1] = out[2] = 0;
    for (let k = n - 1; k >= 0; k--) {
      let row = 0;
      let slope = 0;
      for (let l = n - 1; l >= 0; l--) {
        slope = slope * t + row;
        row = row * t + taylor[k * n + l];
      }
      out[1] = out[1] * s + out[0];
      out[0] = out[0] * s + row;
      out[2] = out[2] * s + slope;
    }
    out[1] /= reach;
    out[2] /= reach;
  };
  return {
    slopes,
    curvature,
    higherTerms,
    taylor,
    polar: false,
    reach,
    converged: small,
    curvatureError: (10 * noise + (small ? 0 : 1000 * tail)) / reach ** 2,
  };
}

/** A Taylor series in the radius whose coefficients are Fourier series in the angle, from interpolants along rays. */
export function fitPolar(height: Height, reach: number, noise: number): Graph {
  const { nodes, analysis } = gaussRule(n);
  // Row k holds the constant, then cos θ, sin θ, cos 2θ, …
  const series = new Float64Array(n * RAYS);
  for (let ray = 0; ray < RAYS; ray++) {
    const angle = (2 * Math.PI * ray) / RAYS;
    const heights = nodes.map((x) =>
      height((reach * (1 + x) * Math.cos(angle)) / 2, (reach * (1 + x) * Math.sin(angle)) / 2),
    );
    for (let k = 0; k < n; k++) {
      const coefficient = heights.reduce((sum, value, i) => sum + analysis[k * n + i] * value, 0);
      for (let m = 0; m < RAYS; m++) series[k * RAYS + m] += ((m === 0 ? 1 : 2) * coefficient * wave(m, angle)) / RAYS;
    }
  }
  const taylor = new Float64Array(n * RAYS);
  let tail = 0;
  series.forEach((coefficient, at) => {
    const [k, m] = [Math.floor(at / RAYS), at % RAYS];
    if (k >= n - 2 || m >= RAYS - 4) tail = Math.max(tail, Math.abs(coefficient));
    if (Math.abs(coefficient) > noise / 10)
      for (let i = 0; i <= k; i++) taylor[i * RAYS + m] += coefficient * ONE_SIDED[k * n + i];
  });
  const [mean, cos, sin] = [0, 3, 4].map((m) => (2 * taylor[2 * RAYS + m]) / reach ** 2);
  // Any other term below degree three belongs to a cone, or to a wall with no curvature at this point.
  const allowed = [RAYS + 1, RAYS + 2, 2 * RAYS, 2 * RAYS + 3, 2 * RAYS + 4];
  const stray = Math.max(
    ...taylor.subarray(0, 3 * RAYS).map((value, at) => (allowed.includes(at) ? 0 : Math.abs(value))),
  );
  const higherTerms: Graph['higherTerms'] = (p1, p2, out) => {
    const [radius, angle] = [Math.hypot(p1, p2), Math.atan2(p2, p1)];
    let [value, outward, around] = [0, 0, 0];
    for (let m = 0; m < RAYS; m++) {
      let [sum, weighted] = [0, 0];
      for (let i = n - 1; i >= 3; i--) {
        sum = (sum * radius) / reach + taylor[i * RAYS + m];
        weighted = (weighted * radius) / reach + i * taylor[i * RAYS + m];
      }
      if (sum === 0) continue;
      value += sum * wave(m, angle);
      outward += weighted * wave(m, angle);
      if (m > 0) around += sum * Math.ceil(m / 2) * (m % 2 === 1 ? -wave(m + 1, angle) : wave(m - 1, angle));
    }
    out[0] = value * (radius / reach) ** 3;
    out[1] = (radius * (outward * p1 - around * p2)) / reach ** 3;
    out[2] = (radius * (outward * p2 + around * p1)) / reach ** 3;
  };
  return {
    slopes: [taylor[RAYS + 1] / reach, taylor[RAYS + 2] / reach],
    curvature: [mean + cos, sin, mean - cos],
    ...{ higherTerms, taylor, polar: true, reach, converged: tail <= 3 * noise && stray <= 1e4 * noise },
    // At the end of an interval a second derivative amplifies the last coefficient by about n⁴.
    curvatureError: (1e4 * Math.max(tail, noise / 10) + 2 * stray) / reach ** 2,
  };
}

/** 1, cos θ, sin θ, cos 2θ, sin 2θ, … */
const wave = (m: number, angle: number): number =>
  (m === 0 || m % 2 === 1 ? Math.cos : Math.sin)(Math.ceil(m / 2) * angle);
