import { InputError } from '../../core/errors.ts';
import type { Patch, Surface } from '../../core/geometry/surface.ts';
import { ellipsoid } from './ellipsoid.ts';
import { type Profile, sectorCount } from './chart.ts';

/** Beyond this ratio of length to radius, or its inverse, the wall needs more patches than a solve can hold. */
const MOST_SLENDER = 1000;

/**
 * The half sector 0 ≤ φ ≤ π/rotation of the surface that a profile on [0, 1] sweeps about z. It faces out where the
 * profile runs from north to south; one that starts at the south pole is `upward`.
 */
function band(profile: Profile, rotation: number, part: string, upward = false): Patch {
  return {
    parts: [part],
    collapsed: profile(0)[0] === 0,
    point: (u, v) => {
      const [r, z] = profile((1 + u) / 2);
      const phi = ((upward ? 1 - v : 1 + v) * Math.PI) / (2 * rotation);
      return [r * Math.cos(phi), r * Math.sin(phi), z];
    },
  };
}

function checkSizes(shape: string, radius: number, length: number): void {
  if (!(radius > 0 && length > 0))
    throw new InputError(`A ${shape}'s radius and length must be positive, not ${radius} and ${length}.`);
  if (Math.max(radius / length, length / radius) > MOST_SLENDER) {
    throw new InputError(
      `A ${shape}'s radius and length must be within a factor of ${MOST_SLENDER} of each other, not ${radius} and ${length}.`,
    );
  }
}

/** 0 ≤ z ≤ length, with the parts `top`, `side` and `bottom`. */
export function cylinder([radius, length]: readonly number[] = []): Omit<Surface, 'name'> {
  checkSizes('cylinder', radius, length);
  const rotation = sectorCount(radius, length + 2 * radius);
  const patches = [
    band((t) => [t * radius, length], rotation, 'top'),
    band((t) => [radius, (1 - t) * length], rotation, 'side'),
    band((t) => [t * radius, 0], rotation, 'bottom', true),
  ];
  return { patches, symmetry: { rotation, mirrorAzimuth: 0, mirrorZ: false }, smooth: false, genus: 0 };
}

/** A cylinder with |z| ≤ length/2, the part `side`, between two hemispheres, `caps`. The curvature jumps where they meet. */
export function capsule([radius, length]: readonly number[] = []): Omit<Surface, 'name'> {
  if (length === 0 && radius > 0) {
    const ball = ellipsoid([radius, radius, radius]);
    return { ...ball, patches: ball.patches.map((patch) => ({ ...patch, parts: ['caps'] })) };
  }
  checkSizes('capsule', radius, length);
  const rotation = sectorCount(radius, length + Math.PI * radius);
  const cap: Profile = (t) => [radius * Math.sin((t * Math.PI) / 2), length / 2 + radius * Math.cos((t * Math.PI) / 2)];
  const patches = [band(cap, rotation, 'caps'), band((t) => [radius, ((1 - t) * length) / 2], rotation, 'side')];
  return { patches, symmetry: { rotation, mirrorAzimuth: 0, mirrorZ: true }, smooth: true, genus: 0 };
}
