import { cholesky } from '../linear/dense.ts';
import { solveCholesky } from '../linear/substitution.ts';
import { gaussRule } from '../legendre.ts';

/** A disc of radius 1 on a reflecting plane. */
export interface DiscFunctions {
  /** C, the total flux over 2π when the concentration far away is 1. */
  readonly capacitance: number;
  /** ℓ, the mean of log|x − y| over two points drawn from the flux. */
  readonly logarithm: number;
}

export const PERFECT_DISC: DiscFunctions = { capacitance: 2 / Math.PI, logarithm: Math.log(4) - 1.5 };

/** The flux has a layer of width 1/μ at the rim, which is 1/√μ in t. These many terms resolve it to 3e-8. */
const termsFor = (mu: number): number => 16 * Math.ceil(4 + Math.sqrt(mu) / 8);
/** Beyond the second of these, both functions are their limits plus (A log μ + B)/μ to 1e-7, with A and B from the two. */
const MATCHED_AT = [5e3, 1e4];
/** Sites seldom have more different values of μ than this. */
const REMEMBERED = 4096;

const known = new Map<number, DiscFunctions>();

/** The disc's two functions of μ = κa/D. */
export function reactiveDisc(mu: number): DiscFunctions {
  if (mu === Infinity) return PERFECT_DISC;
  let disc = known.get(mu);
  if (disc) return disc;
  if (known.size >= REMEMBERED) known.clear();
  known.set(mu, (disc = mu > MATCHED_AT[1] ? nearlyPerfect(mu) : solveDisc(mu, termsFor(mu))));
  return disc;
}

function nearlyPerfect(mu: number): DiscFunctions {
  const [low, high] = MATCHED_AT;
  const extend = (key: keyof DiscFunctions): number => {
    const [atLow, atHigh] = MATCHED_AT.map((at) => at * (reactiveDisc(at)[key] - PERFECT_DISC[key]));
    return PERFECT_DISC[key] + (atHigh + ((atHigh - atLow) * Math.log(mu / high)) / Math.log(high / low)) / mu;
  };
  return { capacitance: extend('capacitance'), logarithm: extend('logarithm') };
}

/**
 * Galerkin's method for σ = μ(1 − v), where v = ∫ σ/2π|x − y| dA. With t = √(1 − r²), the flux P₂ₙ(t)/t has the
 * potential λₙP₂ₙ(t), λₙ = πP₂ₙ(0)²/2, so only the product with t couples the terms of v.
 */
export function solveDisc(mu: number, terms: number): DiscFunctions {
  const atZero = new Float64Array(terms + 1).fill(1);
  for (let n = 1; n <= terms; n++) atZero[n] = (-atZero[n - 1] * (2 * n - 1)) / (2 * n);
  // ∫₀¹ P₂ₙ₊₁P₂ₘ dt, from Legendre's equation.
  const overlap = (n: number, m: number): number =>
    n < 0 ? 0 : ((2 * n + 1) * atZero[n] * atZero[m]) / ((2 * n + 1) * (2 * n + 2) - 2 * m * (2 * m + 1));
  const eigenvalue = (n: number): number => (Math.PI / 2) * atZero[n] ** 2;
  const [matrix, potential] = [new Float64Array(terms * terms), new Float64Array(terms)];
  for (let n = 0; n < terms; n++) {
    for (let m = 0; m < terms; m++)
      matrix[n * terms + m] = (mu * ((2 * n + 1) * overlap(n, m) + 2 * n * overlap(n - 1, m))) / (4 * n + 1);
    potential[n] = matrix[n * terms];
    matrix[n * terms + n] += 1 / ((4 * n + 1) * eigenvalue(n));
  }
  if (!cholesky(matrix, terms)) throw new Error(`The disc's equation has no solution for μ = ${mu}.`);
  solveCholesky(matrix, potential);
  const flux = potential.map((value, n) => value / eigenvalue(n));
  return { capacitance: flux[0], logarithm: meanLogarithm(flux) };
}

/** The mean of log|x − y| over two circles is the logarithm of the larger, so ℓ = −∫ Q² dr/r for the share Q within r. */
function meanLogarithm(flux: Float64Array): number {
  const { nodes, weights } = gaussRule(2 * flux.length);
  return nodes.reduce((sum, node, i) => {
    const t = (1 + node) / 2;
    let [even, odd, within] = [1, t, flux[0] * (1 - t)];
    for (let n = 1; n < flux.length; n++) {
      even = ((4 * n - 1) * t * odd - (2 * n - 1) * even) / (2 * n);
      const next = ((4 * n + 1) * t * even - 2 * n * odd) / (2 * n + 1);
      within += (flux[n] * (odd - next)) / (4 * n + 1);
      odd = next;
    }
    return sum - ((weights[i] / 2) * (within / flux[0]) ** 2 * t) / (1 - t * t);
  }, 0);
}
