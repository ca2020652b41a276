import { add, addTo, addWithin, at, both, dot3, get2, mac, mul, splat, sub, total, within } from './lanes';

/** A cell is named by a number's exponent and the first six bits of its mantissa. */
const DROPPED_BITS = 46;

/**
 * The weight times Σ φ(s) between site j and the sites [from, to), where s is their distance squared. Its gradient is
 * added to `pulls`. That and `sites` hold the arrays x y z, each `stride` numbers after the last. `cubics` holds four
 * coefficients for each cell from the one that begins at `least`, in powers of s less the cell's beginning.
 */
export function addTablePairs(
  pulls: usize,
  sites: usize,
  stride: i32,
  cubics: usize,
  least: f64,
  j: i32,
  from: i32,
  to: i32,
  weight: f64,
): f64 {
  const x = both(sites, j);
  const y = both(sites, stride + j);
  const z = both(sites, 2 * stride + j);
  const table = cubics - ((<usize>(reinterpret<u64>(least) >> DROPPED_BITS)) << 5);
  const factor = splat(2 * weight);
  let sum = splat(0);
  let gx = sum;
  let gy = sum;
  let gz = sum;
  for (let k = from; k < to; k += 2) {
    const dx = sub(get2(sites, k), x);
    const dy = sub(get2(sites, stride + k), y);
    const dz = sub(get2(sites, 2 * stride + k), z);
    const s = within(k, to, dot3(dx, dy, dz, dx, dy, dz));
    const cells = i64x2.shr_u(f64x2.pmax(splat(least), s), DROPPED_BITS);
    const t = sub(s, i64x2.shl(cells, DROPPED_BITS));
    const one = table + ((<usize>i32x4.extract_lane(cells, 0)) << 5);
    const other = table + ((<usize>i32x4.extract_lane(cells, 2)) << 5);
    const a = v128.load64_lane(at(other, 1), both(one, 1), 1);
    const b = mul(t, v128.load64_lane(at(other, 2), both(one, 2), 1));
    const c = mul(mul(t, t), v128.load64_lane(at(other, 3), both(one, 3), 1));
    const tail = add(b, c);
    const mean = add(a, tail);
    sum = add(sum, within(k, to, mac(v128.load64_lane(other, both(one, 0), 1), t, mean)));
    const pull = within(k, to, mul(factor, add(mean, add(tail, c))));
    const px = mul(pull, dx);
    const py = mul(pull, dy);
    const pz = mul(pull, dz);
    gx = sub(gx, px);
    gy = sub(gy, py);
    gz = sub(gz, pz);
    addWithin(pulls, k, to, px);
    addWithin(at(pulls, stride), k, to, py);
    addWithin(at(pulls, 2 * stride), k, to, pz);
  }
  addTo(pulls, j, total(gx));
  addTo(pulls, stride + j, total(gy));
  addTo(pulls, 2 * stride + j, total(gz));
  return weight * total(sum);
}
