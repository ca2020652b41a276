import { cachedByPoint } from '../geometry/point-cache.ts';
import { addScaled, dot, pointAt, subtract, type Vec3 } from '../geometry/vector.ts';
import type { RegularKernel } from '../green/regular-part.ts';
import { arenaOf } from '../simd/heap.ts';
import { ChargeExpansion } from './expansion.ts';
import type { LowRankData } from './fit.ts';
import type { WallGuard } from './wall-guard.ts';

/** Points that are remembered beside the sites and their probes, such as a caller's own targets. */
const SPARE_POINTS = 300;

/**
 * A low-rank model one pair at a time. Differences move one site of many, so what each point induces, and each pair's
 * value, is remembered.
 * @param count The number of sites.
 */
export function lowRankKernel(data: LowRankData, guard: WallGuard, count: number): RegularKernel {
  const { centre, volume } = data;
  const expansion = new ChargeExpansion(data);
  const [row, work] = [0, 1].map(() => arenaOf(expansion).floats(expansion.rank));
  const entryOf = cachedByPoint(8 * count + SPARE_POINTS, (point) => ({
    place: Float64Array.from(point),
    offset: subtract(point, centre),
    strengths: undefined as Float64Array | undefined,
    bySource: new WeakMap<object, ReturnType<RegularKernel>>(),
  }));
  let inRow: object | undefined;
  return (x: Vec3, y: Vec3) => {
    const [target, source] = [entryOf(x), entryOf(y)];
    const known = target.bySource.get(source);
    if (known) return known;
    if (!source.strengths) {
      expansion.addPotentials(row.fill(0).byteOffset, source.place, 0, 1);
      expansion.multiply(row, work);
      source.strengths = row.slice();
    } else if (inRow !== source) row.set(source.strengths);
    inRow = source;
    expansion.field(row.byteOffset, target.place, 0);
    const { jet } = expansion;
    const value = jet[0] + (dot(target.offset, target.offset) + dot(source.offset, source.offset)) / (6 * volume);
    const gradient = addScaled(pointAt(jet.subarray(1), 0), 1 / (3 * volume), target.offset);
    const wall = x[0] === y[0] && x[1] === y[1] && x[2] === y[2] ? guard.at(x) : undefined;
    const pair = wall
      ? { value: value + wall.value, gradient: addScaled(gradient, 0.5, wall.gradient) }
      : { value, gradient };
    target.bySource.set(source, pair);
    return pair;
  };
}
