import type { Patch } from '../../core/geometry/surface.ts';
import { Tile } from '../../core/geometry/tile.ts';
import { cross, distance, subtract, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { wallError } from '../mesh/mesh.ts';
import type { Chart } from '../shapes/chart.ts';
import { type Break, scanCurve } from './breaks.ts';
import { gapCure, LEAST_CREASE, type Sheet, widestGap } from './chart-checks.ts';
import { poleFactor, thetaRange, wrapped } from './chart-symmetry.ts';

/** The lines of constant θ, and of constant φ, along which a formula is pieced together. */
export type Cuts = readonly [readonly Break[], readonly Break[]];

/** Where the scans cross the other angle's range; no two are images under a likely symmetry. */
const LINES = [0.083, 0.219, 0.347, 0.487, 0.631, 0.763, 0.941];
const MOST_CUTS = 100;

/** Whether the normal jumps at a value of the chart's first angle. Curvature turns it too, but less over a shorter step. */
function isCrease(chart: Chart, { at, width }: Pick<Break, 'at' | 'width'>, other: number, step: number): boolean {
  const normal = (side: number, reach: number): Vec3 => {
    const [near, far] = [at + side * reach, at + 2 * side * reach];
    const across = subtract(chart(near, other + 1e-4), chart(near, other - 1e-4));
    const along = subtract(chart(far, other), chart(near, other));
    return unit(side > 0 ? cross(along, across) : cross(across, along));
  };
  const [close, wide] = [1, 4].map((times) =>
    distance(normal(-1, times * (width + step)), normal(1, times * (width + step))),
  );
  return close > LEAST_CREASE && close > wide / 2;
}

/**
 * Finds where a formula is pieced together, as a capsule's is, so that patches can end there. A sharp edge is allowed
 * along such a line, and makes the wall one that is not smooth.
 */
export function findSeams(sheet: Sheet, isRound: boolean): { cuts: Cuts; smooth: boolean } {
  const { name, topology, noise } = sheet;
  const ranges = [thetaRange(topology), 2 * Math.PI];
  const step = Math.max(1e-7, (1e5 * noise) / sheet.size);
  let smooth = true;
  const scan = (axis: number): Break[] => {
    const chart: Chart = axis === 0 ? sheet.chart : (a, b) => sheet.chart(b, a);
    const range = ranges[axis];
    const found = (isRound ? [0] : LINES).flatMap((share) => {
      const other = share * ranges[1 - axis];
      const { breaks, reversal } = scanCurve(
        (t) => chart(t, other),
        range,
        (t) => noise * poleFactor(topology, axis === 0 ? t : other),
      );
      const torn = breaks.find(({ gap, at }) => gap > widestGap(sheet) && (range > Math.PI || Math.sin(at) > 1e-6));
      if (torn)
        throw wallError(
          name,
          `is not closed: it jumps by ${torn.gap.toPrecision(2)}`,
          chart(torn.at, other),
          gapCure(sheet, torn.gap, 'Make the formula continuous.'),
        );
      if (reversal !== undefined) {
        throw wallError(
          name,
          'folds back on itself or intersects itself at a cusp',
          chart(reversal, other),
          'Make the wall run one way, with a rounded rim.',
        );
      }
      if (range > Math.PI && isCrease(chart, { at: 0, width: 0 }, other, step)) smooth = false;
      return breaks.filter(({ at }) => Math.min(at, range - at) > 1e-4).map((cut) => ({ ...cut, other }));
    });
    const coincide = (a: Break, b: Break): boolean => Math.abs(a.at - b.at) <= a.width + b.width;
    const cuts: Break[] = [];
    for (const cut of found.sort((a, b) => a.width - b.width)) {
      const isLine = isRound || found.some((twin) => twin !== cut && coincide(twin, cut));
      if (isCrease(chart, cut, cut.other, step)) {
        const cure = 'Round the edge, lay it along a line of constant angle, or give the body as a mesh.';
        if (!isLine) throw wallError(name, 'is not smooth: it has a sharp edge', chart(cut.at, cut.other), cure);
        smooth = false;
      }
      if (isLine && !cuts.some((known) => coincide(known, cut))) cuts.push(cut);
    }
    if (cuts.length <= MOST_CUTS) return cuts;
    const cure = 'Fit one smooth function to the data, or give the body as a mesh.';
    throw wallError(
      name,
      `is pieced together from more than ${MOST_CUTS} parts, one of which ends`,
      chart(cuts[0].at, 0),
      cure,
    );
  };
  const cuts: Cuts = [scan(0), isRound ? [] : scan(1)];
  return { cuts, smooth };
}

/** The patches that `lay` puts on a chart, split so that no cut runs through one. */
export function cutPatches(chart: Chart, cuts: Cuts, lay: (chart: Chart) => Patch[]): Patch[] {
  if (cuts.flat().length === 0) return lay(chart);
  // The layout does not say which angles a patch spans, so the chart notes what it is asked for.
  let asked = [0, 0];
  const patches = lay((theta, phi) => {
    asked = [theta, phi];
    return chart(theta, phi);
  });
  const anglesAt = (tile: Tile, corner: number): number[] => {
    tile.point(corner, corner);
    return asked;
  };
  const split = (tile: Tile): Tile[] => {
    const [start, end] = [anglesAt(tile, -1), anglesAt(tile, 1)];
    for (const axis of [0, 1] as const) {
      const [low, span] = [Math.min(start[axis], end[axis]), Math.abs(end[axis] - start[axis])];
      for (const { at, width } of cuts[axis]) {
        const offset = wrapped(at - low);
        if (Math.min(offset, span - offset) <= 2 * width + 1e-12) continue;
        return tile.split(axis, (2 * (low + offset - start[axis])) / (end[axis] - start[axis]) - 1).flatMap(split);
      }
    }
    return [tile];
  };
  return patches.flatMap((patch) => split(new Tile(patch)));
}
