import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { NO_SYMMETRY } from '../../core/geometry/symmetry.ts';
import { distance, pointAt } from '../../core/geometry/vector.ts';
import { type Chart, chartPatches, revolve, type Topology } from '../shapes/chart.ts';
import { closeSheet, measureSheet, refusePointedPoles, refuseSelfCrossing, type Sheet } from './chart-checks.ts';
import { findSidewaysMirrors, findSymmetry, profileOf, revolved, thetaRange, wrapped } from './chart-symmetry.ts';
import { type Fields, showValues } from './fields.ts';
import { cutPatches, findSeams } from './seams.ts';

const ANGLES = ['theta', 'phi'];
const TOPOLOGIES: readonly Topology[] = ['sphere', 'torus'];

interface ChartOptions {
  readonly useSymmetry: boolean;
  /** Every ray from one point meets the wall once, so it cannot cross itself. */
  readonly starShaped?: boolean;
}

/** Checks a chart, finds its symmetry and its seams, and lays patches on it. */
export function chartedSurface(given: Sheet, { useSymmetry, starShaped }: ChartOptions): Surface {
  const closed = closeSheet(given);
  const { name, topology } = closed;
  const periodic: Chart = (theta, phi) =>
    closed.chart(topology === 'torus' ? wrapped(theta) : Math.max(0, Math.min(Math.PI, theta)), wrapped(phi));
  const slack = 1e-13 * closed.size + 100 * closed.noise;
  const upright = findSymmetry(periodic, topology, slack);
  const isRound = upright.symmetry.rotation === Infinity;
  if (isRound) refuseAxisCrossing({ ...closed, chart: upright.chart });
  if (!isRound && !starShaped) refuseSelfCrossing({ ...closed, chart: periodic }, false);
  const sideways = findSidewaysMirrors(periodic, topology, slack, upright.symmetry);
  const chart = sideways?.chart ?? (isRound ? revolved(profileOf(upright.chart)) : upright.chart);
  const sheet = { ...closed, chart };
  if (isRound && !starShaped) refuseSelfCrossing(sheet, true);
  const { cuts, smooth } = findSeams(sheet, isRound);
  if (topology === 'sphere') refusePointedPoles(sheet);

  const found = isRound ? revolve(profileOf(chart), topology, upright.symmetry.mirrorZ) : (sideways ?? upright);
  const [symmetry, layout] = useSymmetry
    ? [found.symmetry, sideways?.layout ?? found.symmetry]
    : [NO_SYMMETRY, NO_SYMMETRY];
  const patches = cutPatches(chart, cuts, (watched) => chartPatches(watched, topology, layout));
  return { name, patches, symmetry, smooth, genus: topology === 'torus' ? 1 : 0 };
}

/** A body of revolution may reach its axis only at its two poles. */
function refuseAxisCrossing({ name, chart, topology, theta, size }: Sheet): void {
  const count = 2000;
  const step = thetaRange(topology) / count;
  const reach = (t: number): number => Math.hypot(...chart(t, 0).slice(0, 2));
  const reaches = Array.from({ length: count + 1 }, (_, k) => reach(k * step));
  reaches.forEach((value, k) => {
    const [before, after] = [reaches.at(k > 0 ? k - 1 : -2)!, reaches[(k % count) + 1]];
    if ((topology === 'sphere' && k % count === 0) || !(value <= before && value < after)) return;
    let [low, high] = [(k - 1) * step, (k + 1) * step];
    while (high - low > 1e-13) {
      const third = (high - low) / 3;
      if (reach(low + third) < reach(high - third)) high -= third;
      else low += third;
    }
    if (reach(low) > 1e-9 * size) return;
    throw new InputError(
      `${name} intersects itself on the z axis at z = ${Number(chart(low, 0)[2].toPrecision(6))}, where ${showValues([theta], [low])}. ` +
        `Keep the radius positive${topology === 'sphere' ? ' between the poles' : ''}.`,
    );
  });
}

/** The stated topology or, without one, that of a torus if θ = 0 and θ = π are not points. */
function readTopology(fields: Fields, chart: Chart): Topology {
  if (fields.get('topology') !== undefined) return fields.choice('topology', TOPOLOGIES);
  const width = (theta: number): number => distance(chart(theta, 1), chart(theta, 3));
  return Math.min(width(0), width(Math.PI)) > 1e-3 * width(1.5) ? 'torus' : 'sphere';
}

export function radialSurface(fields: Fields, useSymmetry: boolean): Surface {
  const radius = fields.scalar('radius', ANGLES);
  const chart: Chart = (theta, phi) => {
    const r = radius(theta, phi);
    if (!(r > 0 && r < Infinity)) {
      throw new InputError(
        `${fields.name}: the radius is ${Number(r.toPrecision(6))} at ${showValues(ANGLES, [theta, phi])}. It must be positive and finite in every direction.`,
      );
    }
    return [r * Math.sin(theta) * Math.cos(phi), r * Math.sin(theta) * Math.sin(phi), r * Math.cos(theta)];
  };
  return chartedSurface(measureSheet(fields.name, chart, 'sphere', 'theta'), { useSymmetry, starShaped: true });
}

export function parametricSurface(fields: Fields, useSymmetry: boolean): Surface {
  const point = fields.list('point', ANGLES, ['x', 'y', 'z']);
  const chart: Chart = (theta, phi) => pointAt(point(theta, phi), 0);
  return chartedSurface(measureSheet(fields.name, chart, readTopology(fields, chart), 'theta'), { useSymmetry });
}

export function revolutionSurface(fields: Fields, useSymmetry: boolean): Surface {
  const profile = fields.list('profile', ['t'], ['r', 'z']);
  const chart = revolved((t) => profile(t) as [number, number]);
  return chartedSurface(measureSheet(fields.name, chart, readTopology(fields, chart), 't'), { useSymmetry });
}
