import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { type Chart, chartPatches, revolve } from './chart.ts';

const MAX_DEGREE = 24;

/** The θ factor of the orthonormal Yₗᵐ for m ≥ 0, with the Condon–Shortley phase. */
function polarFactor(l: number, m: number, theta: number): number {
  const [sin, cos] = [Math.sin(theta), Math.cos(theta)];
  let [value, previous] = [Math.sqrt(1 / (4 * Math.PI)), 0];
  for (let k = 1; k <= m; k++) value *= -Math.sqrt(1 + 0.5 / k) * sin;
  const ratio = (k: number): number => Math.sqrt((k * k - m * m) / (4 * k * k - 1));
  for (let k = m + 1; k <= l; k++) [value, previous] = [(cos * value - ratio(k - 1) * previous) / ratio(k), value];
  return value;
}

/** Radius 1 + amplitude·Re Yₗᵐ. */
export function blob([amplitude, l, order]: readonly number[] = [0.3, 6, 4]): Omit<Surface, 'name'> {
  const m = Math.abs(order);
  if (!Number.isInteger(l) || !Number.isInteger(m) || m > l || l > MAX_DEGREE) {
    throw new InputError(`A blob needs whole numbers with |m| ≤ l ≤ ${MAX_DEGREE}, not l = ${l} and m = ${order}.`);
  }
  // Re Yₗ⁻ᵐ = (−1)ᵐ Re Yₗᵐ
  const bump = (theta: number): number => (order < 0 ? (-1) ** m : 1) * amplitude * polarFactor(l, m, theta);
  const bumps = Array.from({ length: 4097 }, (_, i) => bump((Math.PI * i) / 4096));
  const deepest = Math.max(...bumps.map((value) => (m === 0 ? -value : Math.abs(value))));
  if (!(deepest < 1)) {
    const limit = Math.abs(amplitude / deepest).toPrecision(3);
    throw new InputError(`This blob's radius is not positive everywhere: keep the amplitude's size below ${limit}.`);
  }
  const chart: Chart = (theta, phi) => {
    const radius = 1 + bump(theta) * Math.cos(m * phi);
    return [
      radius * Math.sin(theta) * Math.cos(phi),
      radius * Math.sin(theta) * Math.sin(phi),
      radius * Math.cos(theta),
    ];
  };
  const mirrorZ = (l + m) % 2 === 0;
  if (m === 0) {
    const profile = (theta: number): [number, number] => [chart(theta, 0)[0], chart(theta, 0)[2]];
    return { ...revolve(profile, 'sphere', mirrorZ), smooth: true, genus: 0 };
  }
  const symmetry = { rotation: m, mirrorAzimuth: 0, mirrorZ };
  return { patches: chartPatches(chart, 'sphere', symmetry), symmetry, smooth: true, genus: 0 };
}
