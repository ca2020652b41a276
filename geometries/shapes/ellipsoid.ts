import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { type Chart, chartPatches, revolve } from './chart.ts';

export function ellipsoid([a, b, c]: readonly number[] = [1.5, 1, 2 / 3]): Omit<Surface, 'name'> {
  if (!(Math.min(a, b, c) > 0))
    throw new InputError(`An ellipsoid's semi-axes must be positive, not ${a}, ${b}, ${c}.`);
  if (a === b) return { ...revolve((t) => [a * Math.sin(t), c * Math.cos(t)], 'sphere', true), smooth: true, genus: 0 };
  const symmetry = { rotation: 2, mirrorAzimuth: 0, mirrorZ: true };
  // An octant may have its pole on any axis. Its patches are least skewed when the other two axes are most alike.
  const unlike = (p: number, q: number): number => Math.max(p / q, q / p);
  const skews = [unlike(a, b) / 1.01, unlike(b, c), unlike(c, a)];
  const shift = skews.indexOf(Math.min(...skews));
  const chart: Chart = (theta, phi) => {
    const unit = [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
    return [a * unit[(3 - shift) % 3], b * unit[(4 - shift) % 3], c * unit[(5 - shift) % 3]];
  };
  return { patches: chartPatches(chart, 'sphere', symmetry), symmetry, smooth: true, genus: 0 };
}

export function sphere([radius]: readonly number[] = [1]): Omit<Surface, 'name'> {
  if (!(radius > 0)) throw new InputError(`A sphere's radius must be positive, not ${radius}.`);
  return { ...ellipsoid([radius, radius, radius]), ballRadius: radius };
}
