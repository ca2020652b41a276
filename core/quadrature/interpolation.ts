import { gaussRule, legendre } from '../legendre.ts';

const polynomials = new Float64Array(3 * 32);

/** Writes the `order` Lagrange polynomials of a panel's rule at x into out[at..]. */
export function lagrangeRow(order: number, collapsed: boolean | undefined, x: number, out: Float64Array, at = 0): void {
  const { analysis } = gaussRule(order, collapsed);
  legendre(order, x, polynomials);
  for (let i = 0; i < order; i++) {
    let sum = 0;
    for (let k = 0; k < order; k++) sum += polynomials[k] * analysis[k * order + i];
    out[at + i] = sum;
  }
}

/** Interpolates from a panel's nodes to the grid us × vs. */
export function gridInterpolator(
  order: number,
  collapsed: boolean | undefined,
  us: ArrayLike<number>,
  vs: ArrayLike<number>,
): (values: ArrayLike<number>, first: number, out: Float64Array) => void {
  const [inU, inV] = [new Float64Array(us.length * order), new Float64Array(vs.length * order)];
  for (let a = 0; a < us.length; a++) lagrangeRow(order, collapsed, us[a], inU, a * order);
  for (let b = 0; b < vs.length; b++) lagrangeRow(order, false, vs[b], inV, b * order);
  return (values, first, out) => {
    out.fill(0);
    for (let i = 0; i < order; i++) {
      for (let b = 0; b < vs.length; b++) {
        let sum = 0;
        for (let j = 0; j < order; j++) sum += inV[b * order + j] * values[first + i * order + j];
        for (let a = 0; a < us.length; a++) out[a * vs.length + b] += inU[a * order + i] * sum;
      }
    }
  };
}

/** Interpolates from a panel's nodes at one order to those at another: for a quadrilateral, and for a triangle. */
export const orderInterpolators = (from: number, to: number): ReturnType<typeof gridInterpolator>[] =>
  [false, true].map((collapsed) =>
    gridInterpolator(from, collapsed, gaussRule(to, collapsed).nodes, gaussRule(to).nodes),
  );
