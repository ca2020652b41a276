import type { Symmetry } from '../../core/geometry/surface.ts';
import { distance, type Vec3 } from '../../core/geometry/vector.ts';
import { startingAt } from '../mesh/elements.ts';
import type { Chart, Profile, Topology } from '../shapes/chart.ts';
import { cycled, likelyMirrors, meridianNormal, mirrored, rotated, rotationOrder, UP } from './motions.ts';

/** A chart that follows its symmetry as `chartPatches` asks. A rotation of Infinity marks a body of revolution. */
export interface SymmetricChart {
  readonly chart: Chart;
  readonly symmetry: Symmetry;
}

/** Enough points that a bump a twentieth of a radian wide, which would break the symmetry, is seen. */
const SAMPLES = 6000;
const TURN = 2 * Math.PI;

export const thetaRange = (topology: Topology): number => (topology === 'sphere' ? Math.PI : TURN);

/** How much rounding may grow toward a pole, as it does in √(1 − cos²θ). Such errors lie along the wall, not across it. */
export const poleFactor = (topology: Topology, theta: number): number =>
  topology === 'sphere' ? 1 / Math.max(1e-8, Math.sin(theta)) : 1;

/** Users' functions are only asked for values in their stated range. */
export const wrapped = (angle: number): number =>
  angle >= 0 && angle <= TURN ? angle : angle - TURN * Math.floor(angle / TURN);

const orderOf = ({ rotation, mirrorZ, mirrorAzimuth }: Symmetry): number =>
  rotation * (mirrorZ ? 2 : 1) * (mirrorAzimuth === undefined ? 1 : 2);

export const revolved =
  (profile: Profile): Chart =>
  (t, phi) => {
    const [r, z] = profile(t);
    return [r * Math.cos(phi), r * Math.sin(phi), z];
  };

export const profileOf =
  (chart: Chart): Profile =>
  (t) => {
    const [x, y, z] = chart(t, 0);
    return [Math.hypot(x, y), z];
  };

/** The symmetry that the parametrisation shows to within `slack`, after any swap, reversal or shift of its angles. */
export function findSymmetry(given: Chart, topology: Topology, slack: number): SymmetricChart {
  // An additive sequence, with steps from the plastic number, spreads the samples evenly.
  const agree = (first: Chart, second: Chart): boolean => {
    for (let k = 1; k <= SAMPLES; k++) {
      const [theta, phi] = [
        thetaRange(topology) * ((k * 0.7548776662466927) % 1),
        TURN * ((k * 0.5698402909980532) % 1),
      ];
      if (distance(first(theta, phi), second(theta, phi)) > slack * poleFactor(topology, theta)) return false;
    }
    return true;
  };

  const withMirrorZ = (chart: Chart): { chart: Chart; mirrorZ: boolean } => {
    const level = (topology === 'sphere' ? [Math.PI / 2] : likelyMirrors(1)).find((middle) =>
      agree(
        (theta, phi) => chart(2 * middle - theta, phi),
        (theta, phi) => mirrored(chart(theta, phi), UP),
      ),
    );
    const shifted: Chart = (theta, phi) => chart(theta + (level ?? 0), phi);
    return { chart: topology === 'torus' && level ? shifted : chart, mirrorZ: level !== undefined };
  };

  const withMirror = (chart: Chart, rotation: number): { chart: Chart; mirrorAzimuth?: number } => {
    for (const middle of likelyMirrors(rotation)) {
      const reach = ([x, y]: Vec3): number => Math.hypot(x, y);
      const [x, y] = [0.5, 1.5, 2.5]
        .map((theta) => chart(theta, middle))
        .reduce((a, b) => (reach(a) > reach(b) ? a : b));
      const measured = Math.atan2(y, x);
      const step = Math.PI / (4 * rotation);
      const azimuth =
        Math.abs(measured - step * Math.round(measured / step)) < 1e-9
          ? step * Math.round(measured / step) + 0
          : measured;
      const normal = meridianNormal(azimuth);
      if (
        agree(
          (theta, phi) => chart(theta, 2 * middle - phi),
          (theta, phi) => mirrored(chart(theta, phi), normal),
        )
      ) {
        return {
          chart: azimuth === middle ? chart : (theta, phi) => chart(theta, phi - azimuth + middle),
          mirrorAzimuth: azimuth,
        };
      }
    }
    return { chart };
  };

  const describe = (chart: Chart): SymmetricChart => {
    const rotation = rotationOrder((angle) =>
      agree(
        (theta, phi) => chart(theta, phi + angle),
        (theta, phi) => rotated(chart(theta, phi), angle),
      ),
    );
    const level = withMirrorZ(chart);
    const upright =
      rotation === Infinity ? { chart: level.chart, mirrorAzimuth: 0 } : withMirror(level.chart, rotation);
    return {
      chart: upright.chart,
      symmetry: { rotation, mirrorAzimuth: upright.mirrorAzimuth, mirrorZ: level.mirrorZ },
    };
  };

  const swaps: Chart[] = topology === 'torus' ? [given, (theta, phi) => given(phi, theta)] : [given];
  return swaps
    .flatMap((chart): Chart[] => [chart, (theta, phi) => chart(theta, -phi)])
    .map(describe)
    .reduce((best, next) => (orderOf(next.symmetry) > orderOf(best.symmetry) ? next : best));
}

/** The group of the mirrors x → −x, y → −y and z → −z, or of some of them. */
function coordinateMirrors([x, y, z]: readonly boolean[]): Symmetry {
  return { rotation: x && y ? 2 : 1, mirrorAzimuth: y ? 0 : x ? Math.PI / 2 : undefined, mirrorZ: z };
}

/**
 * For a chart whose angles turn about x or y: the coordinate mirrors of the body, if they are more than `known`.
 * `layout` names the same mirrors as the chart sees them, for `chartPatches`.
 */
export function findSidewaysMirrors(
  given: Chart,
  topology: Topology,
  slack: number,
  known: Symmetry,
): (SymmetricChart & { layout: Symmetry }) | undefined {
  const renamed =
    (chart: Chart, shift: number): Chart =>
    (theta, phi) =>
      cycled(chart(theta, phi), shift);
  for (const shift of orderOf(known) < 8 ? [1, 2] : []) {
    const { chart, symmetry } = findSymmetry(renamed(given, shift), topology, slack);
    const { rotation, mirrorAzimuth = NaN, mirrorZ } = symmetry;
    const isMirror = (azimuth: number): boolean =>
      rotation === Infinity || Math.abs(Math.sin(rotation * (azimuth - mirrorAzimuth))) < 1e-12;
    const mirrors = [isMirror(Math.PI / 2), isMirror(0), mirrorZ];
    const layout = coordinateMirrors(mirrors);
    if (orderOf(layout) <= orderOf(known)) continue;
    const upright = rotation === Infinity ? revolved(profileOf(chart)) : chart;
    return { chart: renamed(upright, 3 - shift), symmetry: coordinateMirrors(startingAt(mirrors, 3 - shift)), layout };
  }
  return undefined;
}
