import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { type Profile, revolve } from './chart.ts';

const MAX_WAVES = 32;

/** A tube of radius minor + wave·cos nθ about the circle of radius `major`. */
export function torus([major, minor, wave = 0, n = 0]: readonly number[] = [1, 0.5, 0.05, 4]): Omit<Surface, 'name'> {
  if (!Number.isInteger(n) || n < 0 || n > MAX_WAVES) {
    throw new InputError(`A torus's number of waves must be a whole number from 0 to ${MAX_WAVES}, not ${n}.`);
  }
  if (!(minor > Math.abs(wave))) {
    throw new InputError(`A torus's tube radius must be positive and greater than its wave, not ${minor} and ${wave}.`);
  }
  const profile: Profile = (theta) => {
    const tube = minor + wave * Math.cos(n * theta);
    return [major + tube * Math.cos(theta), tube * Math.sin(theta)];
  };
  const hole = Math.min(...Array.from({ length: 4097 }, (_, i) => profile((Math.PI * i) / 4096)[0]));
  if (!(hole > 0)) {
    throw new InputError(
      `This torus has no hole and intersects itself: make its major radius greater than ${major - hole}.`,
    );
  }
  return { ...revolve(profile, 'torus', true), smooth: true, genus: 1 };
}
