import type { Domain } from '../geometry/body.ts';
import type { Patch, Surface } from '../geometry/surface.ts';
import type { Vec3 } from '../geometry/vector.ts';

/** Below this rank a fit is quick on the body's own sectors. */
const LARGE_RANK = 2500;
/** A piece stays about this many spacings wide where the body is widest. Narrower, its charges crowd toward the axis. */
const PIECE_WIDTH = 2.8;
const MOST_SECTORS = 32;
const ROUNDING = 1e-9;

/**
 * The wall of a body of revolution in more and narrower sectors, or any other wall as it is. A thin layer needs a high
 * rank, and k times as many sectors make its fit k² times cheaper and its evaluation k times.
 */
export function narrowSectors({ surface, rotationAxes, area, length }: Domain, spacing: number): Surface {
  const { symmetry, patches, smooth } = surface;
  const isRound = rotationAxes.length === 3 || rotationAxes.some(([x, y]) => Math.hypot(x, y) < ROUNDING);
  if (!smooth || !isRound || area / spacing ** 2 < LARGE_RANK) return surface;
  if (symmetry?.mirrorAzimuth === undefined || symmetry.rotation < 2) return surface;
  const { mirrorAzimuth, rotation } = symmetry;
  const [cos, sin] = [Math.cos(mirrorAzimuth), Math.sin(mirrorAzimuth)];
  const azimuth = ([x, y]: Vec3): number => Math.atan2(y * cos - x * sin, x * cos + y * sin);
  const radius = ([x, y]: Vec3): number => Math.hypot(x, y);
  const samples = patches.flatMap((patch) => [-1, 0, 1].flatMap((u) => [-1, 0, 1].map((v) => patch.point(u, v))));
  const isInWedge = (point: Vec3): boolean =>
    radius(point) < ROUNDING * length ||
    Math.abs(azimuth(point) - Math.PI / (2 * rotation)) < Math.PI / (2 * rotation) + ROUNDING;
  const widest = samples.reduce((most, point) => Math.max(most, radius(point)), 0);
  const wanted = Math.round((Math.PI * widest) / (PIECE_WIDTH * spacing * rotation));
  const factor = Math.min(wanted, Math.floor(MOST_SECTORS / rotation));
  if (factor < 2 || !samples.every(isInWedge)) return surface;
  const squeezed = (patch: Patch): Patch => ({
    ...{ collapsed: patch.collapsed, obstacle: patch.obstacle },
    point(u, v) {
      const point = patch.point(u, v);
      const [r, angle] = [radius(point), mirrorAzimuth + azimuth(point) / factor];
      return [r * Math.cos(angle), r * Math.sin(angle), point[2]];
    },
  });
  return { ...surface, patches: patches.map(squeezed), symmetry: { ...symmetry, rotation: factor * rotation } };
}
