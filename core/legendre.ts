/** Fills out[0..n) with P₀(x) … Pₙ₋₁(x), out[n..2n) with their first derivatives and out[2n..3n) with their second. */
export function legendre(n: number, x: number, out: Float64Array): void {
  out[0] = 1;
  out[n] = out[2 * n] = 0;
  for (let k = 1; k < n; k++) {
    const last = out[k - 1];
    out[k] = k === 1 ? x : ((2 * k - 1) * x * last - (k - 1) * out[k - 2]) / k;
    out[n + k] = x * out[n + k - 1] + k * last;
    out[2 * n + k] = x * out[2 * n + k - 1] + (k + 1) * out[n + k - 1];
  }
}

/** A quadrature rule on [−1, 1] and the polynomial interpolation on its nodes. */
export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  /** Row k turns values at the nodes into the coefficient of Pₖ. */
  readonly analysis: Float64Array;
}

const rules = new Map<number, Rule>();

/**
 * The n-point Gauss rule. With `collapsed`, the Gauss–Jacobi rule for integrands that vanish at −1, as a triangle's
 * area element does: the free nodes of Radau's rule. Its one-point case is the centroid.
 */
export function gaussRule(n: number, collapsed = false): Rule {
  const key = collapsed ? -n : n;
  let rule = rules.get(key);
  if (!rule) rules.set(key, (rule = collapsed ? radau(n) : gauss(n)));
  return rule;
}

function newtonRoot(guess: number, step: (x: number) => number): number {
  let x = guess;
  for (let iteration = 0; iteration < 8; iteration++) x -= step(x);
  return x;
}

function gauss(n: number): Rule {
  const m = n + 1;
  const p = new Float64Array(3 * m);
  const rule = { nodes: new Float64Array(n), weights: new Float64Array(n), analysis: new Float64Array(n * n) };
  for (let i = 0; i < n; i++) {
    const x = newtonRoot(-Math.cos((Math.PI * (i + 0.75)) / (n + 0.5)), (at) => {
      legendre(m, at, p);
      return p[n] / p[m + n];
    });
    legendre(m, x, p);
    rule.nodes[i] = x;
    rule.weights[i] = 2 / ((1 - x * x) * p[m + n] ** 2);
    for (let k = 0; k < n; k++) rule.analysis[k * n + i] = (k + 0.5) * rule.weights[i] * p[k];
  }
  return rule;
}

function radau(n: number): Rule {
  const m = n + 2;
  const p = new Float64Array(3 * m);
  const rule = { nodes: new Float64Array(n), weights: new Float64Array(n), analysis: new Float64Array(n * n) };
  for (let i = 0; i < n; i++) {
    const x = newtonRoot(-Math.cos((Math.PI * (i + 1.25)) / (n + 1)), (at) => {
      legendre(m, at, p);
      return (p[n] + p[n + 1]) / (p[m + n] + p[m + n + 1]);
    });
    legendre(m, x, p);
    rule.nodes[i] = x;
    rule.weights[i] = (1 - x) / ((n + 1) * p[n]) ** 2;
  }
  // Each Lagrange polynomial is analysed on the Gauss nodes.
  const plain = gaussRule(n);
  for (let i = 0; i < n; i++) {
    plain.nodes.forEach((x, j) => {
      const value = lagrange(rule.nodes, i, x);
      for (let k = 0; k < n; k++) rule.analysis[k * n + i] += plain.analysis[k * n + j] * value;
    });
  }
  return rule;
}

/** The polynomial that is 1 at nodes[i] and 0 at the others. */
export function lagrange(nodes: ArrayLike<number>, i: number, x: number): number {
  let value = 1;
  for (let j = 0; j < nodes.length; j++) if (j !== i) value *= (x - nodes[j]) / (nodes[i] - nodes[j]);
  return value;
}
