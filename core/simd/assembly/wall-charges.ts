// Sums between charges and the nodes of a wall, with no matrix kept. Node sets are as in laplace.ts, with no gaps
// between their arrays.
import {
  add,
  addTo,
  clear,
  dot3,
  get,
  get2,
  inverseLength,
  mac,
  mul,
  QUARTER_OVER_PI,
  set2,
  splat,
  sub,
  total,
  within,
} from './lanes';
import { axpy } from './products';

/**
 * For the nodes [from, to): adds the flux of m charges of strengths q to `fluxes`, and writes the potential of the
 * fluxes that result, at each charge, to `potentials`.
 */
export function exchangeFluxes(
  scratch: usize,
  from: i32,
  to: i32,
  nodeSet: usize,
  n: i32,
  fluxes: usize,
  charges: usize,
  m: i32,
  q: usize,
  potentials: usize,
): void {
  clear(potentials, m);
  for (let j = from; j < to; j++) {
    const x = splat(get(nodeSet, j));
    const y = splat(get(nodeSet, n + j));
    const z = splat(get(nodeSet, 2 * n + j));
    let gx = splat(0);
    let gy = gx;
    let gz = gx;
    for (let i = 0; i < m; i += 2) {
      const dx = sub(x, get2(charges, i));
      const dy = sub(y, get2(charges, m + i));
      const dz = sub(z, get2(charges, 2 * m + i));
      const inverse = inverseLength(dx, dy, dz);
      set2(scratch, i, inverse);
      const pull = within(i, m, mul(mul(get2(q, i), inverse), mul(inverse, inverse)));
      gx = mac(gx, pull, dx);
      gy = mac(gy, pull, dy);
      gz = mac(gz, pull, dz);
    }
    addTo(
      fluxes,
      j,
      total(gx) * get(nodeSet, 3 * n + j) + total(gy) * get(nodeSet, 4 * n + j) + total(gz) * get(nodeSet, 5 * n + j),
    );
    axpy(potentials, QUARTER_OVER_PI * get(fluxes, j), scratch, m);
  }
}

/** For the charges [from, to), adds their sums over the nodes: of a·d/2r, of area/4πr, and of the solid angle. */
export function addWallSums(
  _: usize,
  from: i32,
  to: i32,
  charges: usize,
  m: i32,
  nodeSet: usize,
  n: i32,
  volumes: usize,
  potentials: usize,
  angles: usize,
): void {
  for (let i = from; i < to; i++) {
    const x = splat(get(charges, i));
    const y = splat(get(charges, m + i));
    const z = splat(get(charges, 2 * m + i));
    let volume = splat(0);
    let potential = volume;
    let angle = volume;
    for (let j = 0; j < n; j += 2) {
      const dx = sub(get2(nodeSet, j), x);
      const dy = sub(get2(nodeSet, n + j), y);
      const dz = sub(get2(nodeSet, 2 * n + j), z);
      const inverse = within(j, n, inverseLength(dx, dy, dz));
      const slant = within(
        j,
        n,
        mul(inverse, dot3(dx, dy, dz, get2(nodeSet, 3 * n + j), get2(nodeSet, 4 * n + j), get2(nodeSet, 5 * n + j))),
      );
      volume = add(volume, slant);
      potential = add(potential, within(j, n, mul(inverse, get2(nodeSet, 6 * n + j))));
      angle = mac(angle, slant, mul(inverse, inverse));
    }
    addTo(volumes, i, total(volume) / 2);
    addTo(potentials, i, QUARTER_OVER_PI * total(potential));
    addTo(angles, i, total(angle));
  }
}
