import type { Patch, Symmetry } from '../../core/geometry/surface.ts';
import { NO_SYMMETRY } from '../../core/geometry/symmetry.ts';
import { cross, distance, dot, scale, subtract, add, type Vec3 } from '../../core/geometry/vector.ts';

/** θ runs from pole to pole over [0, π] on a sphere, and once round the tube over [0, 2π) on a torus. */
export type Topology = 'sphere' | 'torus';
export type Chart = (theta: number, phi: number) => Vec3;
/** (r, z) of a body of revolution about z. */
export type Profile = (t: number) => readonly [number, number];

/**
 * Outward-facing patches for one fundamental piece of a closed chart, of either orientation.
 *
 * The chart must follow the symmetry: φ → φ + 2π/rotation is the rotation, φ → 2·mirrorAzimuth − φ the mirror through
 * the axis, and θ → π − θ (sphere) or θ → −θ (torus) the mirror z → −z.
 */
export function chartPatches(chart: Chart, topology: Topology, symmetry: Symmetry = NO_SYMMETRY): Patch[] {
  const thetaRange = (topology === 'sphere' ? Math.PI : 2 * Math.PI) / (symmetry.mirrorZ ? 2 : 1);
  const phiRange = (2 * Math.PI) / symmetry.rotation / (symmetry.mirrorAzimuth === undefined ? 1 : 2);
  const [rows, columns] = [thetaRange, phiRange].map((range) => Math.ceil(range / (Math.PI / 2) - 1e-9));
  const [dTheta, dPhi] = [thetaRange / rows, phiRange / columns];
  const outward = signedVolume(chart, topology) > 0 ? 1 : -1;
  const patches: Patch[] = [];
  for (let i = 0; i < rows; i++) {
    // A pole is always the edge u = −1, so the southern patches run backwards.
    const direction = topology === 'sphere' && i === 1 ? -1 : 1;
    for (let j = 0; j < columns; j++) {
      const [theta, phi] = [(i + 0.5) * dTheta, (symmetry.mirrorAzimuth ?? 0) + (j + 0.5) * dPhi];
      patches.push({
        collapsed: topology === 'sphere',
        point: (u, v) => chart(theta + (direction * u * dTheta) / 2, phi + (direction * outward * v * dPhi) / 2),
      });
    }
  }
  return patches;
}

/** The volume of a coarse polyhedron on the chart: positive when ∂θ × ∂φ points outward. */
function signedVolume(chart: Chart, topology: Topology): number {
  const n = 24;
  const at = (i: number, j: number): Vec3 =>
    chart(((topology === 'sphere' ? 1 : 2) * Math.PI * i) / n, (2 * Math.PI * j) / n);
  const origin = at(0, 0);
  let sum = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
      sum += dot(subtract(scale(add(a, c), 0.5), origin), cross(subtract(c, a), subtract(d, b))) / 6;
    }
  }
  return sum;
}

/** Fewer sectors waste the symmetry; more make patches too narrow at the poles. */
const [FEWEST_SECTORS, MOST_SECTORS] = [4, 32];
/** Chords that measure a profile; its length is needed only roughly. */
const PROFILE_CHORDS = 64;

/** The order of rotation at which a half sector is about as wide as a quarter of the profile is long, so that patches are nearly square. */
export const sectorCount = (widest: number, profileLength: number): number =>
  Math.min(MOST_SECTORS, Math.max(FEWEST_SECTORS, 2 * Math.round((2 * Math.PI * widest) / profileLength)));

/** The patches and symmetry of a body of revolution. With `mirrorZ`, the profile must follow `chartPatches`' rule. */
export function revolve(
  profile: Profile,
  topology: Topology,
  mirrorZ: boolean,
): { patches: Patch[]; symmetry: Symmetry } {
  const chart: Chart = (t, phi) => {
    const [r, z] = profile(t);
    return [r * Math.cos(phi), r * Math.sin(phi), z];
  };
  const points = Array.from({ length: PROFILE_CHORDS + 1 }, (_, i) =>
    chart(((topology === 'sphere' ? 1 : 2) * Math.PI * i) / PROFILE_CHORDS, 0),
  );
  const length = points.slice(1).reduce((sum, point, i) => sum + distance(point, points[i]), 0);
  const widest = Math.max(...points.map(([r]) => Math.abs(r)));
  const symmetry = { rotation: sectorCount(widest, length), mirrorAzimuth: 0, mirrorZ };
  return { patches: chartPatches(chart, topology, symmetry), symmetry };
}
