import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { type Chart, chartPatches, revolve } from './chart.ts';

export function ellipsoid([a, b, c]: readonly number[] = [1.5, 1, 2 / 3]): Omit<Surface, 'name'> {
  if (!(Math.min(a, b, c) > 0))
    throw new InputError(`An ellipsoid's semi-axes must be positive, not ${a}, ${b}, ${c}.`);
  if (a === b) return { ...revolve((t) => [a * Math.sin(t), c * Math.cos(t)], 'sphere', true), smooth: true, genus: 0 };
  const symmetry = { rotation: 2, mirrorAzimuth: 0, mirrorZ: true };
  const chart: Chart = (theta, phi) => [
    a * Math.sin(theta) * Math.cos(phi),
    b * Math.sin(theta) * Math.sin(phi),
    c * Math.cos(theta),
  ];
  return { patches: chartPatches(chart, 'sphere', symmetry), symmetry, smooth: true, genus: 0 };
}

export function sphere([radius]: readonly number[] = [1]): Omit<Surface, 'name'> {
  if (!(radius > 0)) throw new InputError(`A sphere's radius must be positive, not ${radius}.`);
  return { ...ellipsoid([radius, radius, radius]), ballRadius: radius };
}
