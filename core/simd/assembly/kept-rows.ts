// `addChargeRow` and `chargeField` for a point that needs both. Its row of 1/r is kept between them, since the root and
// the division are most of either. The node set has no gaps between its arrays.
import {
  add,
  addWithin,
  get2,
  inverseLength,
  mac,
  mul,
  QUARTER_OVER_PI,
  set,
  setWithin,
  splat,
  sub,
  total,
  within,
} from './lanes';

/** row += strength × the charge kernel, with 1/r written to `kept`. */
export function addKeptRow(
  row: usize,
  kept: usize,
  nodeSet: usize,
  n: i32,
  x: f64,
  y: f64,
  z: f64,
  strength: f64,
): void {
  const factor = splat(strength * QUARTER_OVER_PI);
  for (let j = 0; j < n; j += 2) {
    const inverse = inverseLength(
      sub(get2(nodeSet, j), splat(x)),
      sub(get2(nodeSet, n + j), splat(y)),
      sub(get2(nodeSet, 2 * n + j), splat(z)),
    );
    setWithin(kept, j, n, inverse);
    addWithin(row, j, n, mul(factor, inverse));
  }
}

/** out[0..4): the potential at x of charges q on the node set, and its gradient. */
export function keptField(out: usize, kept: usize, nodeSet: usize, n: i32, x: f64, y: f64, z: f64, q: usize): void {
  let value = splat(0);
  let gx = value;
  let gy = value;
  let gz = value;
  for (let j = 0; j < n; j += 2) {
    const inverse = within(j, n, get2(kept, j));
    const potential = within(j, n, mul(get2(q, j), inverse));
    const pull = mul(potential, mul(inverse, inverse));
    value = add(value, potential);
    gx = mac(gx, pull, sub(get2(nodeSet, j), splat(x)));
    gy = mac(gy, pull, sub(get2(nodeSet, n + j), splat(y)));
    gz = mac(gz, pull, sub(get2(nodeSet, 2 * n + j), splat(z)));
  }
  set(out, 0, QUARTER_OVER_PI * total(value));
  set(out, 1, QUARTER_OVER_PI * total(gx));
  set(out, 2, QUARTER_OVER_PI * total(gy));
  set(out, 3, QUARTER_OVER_PI * total(gz));
}
