import { distance, type Vec3 } from '../../geometry/vector.ts';
import { heap, withArena } from '../../simd/heap.ts';
import type { Chunk } from './system.ts';

/** The quadrature's error varies on about this share of a source's depth. */
const WAVE = 1 / 15;

/**
 * How far the nodes are from resolving some weighted sources, as a sum of fluxes times strengths. The wall subtends
 * the whole solid angle at each source, so what the nodes make of that, and of its derivatives, shows their error there.
 * Unlike the value alone, that cannot vanish by chance. It acts on the source and on its near neighbours.
 */
export function aliasing(
  chunks: readonly Chunk[],
  points: readonly Vec3[],
  weights: ArrayLike<number>,
  depth: number,
): number {
  return withArena((arena) => {
    const [ones, jet] = [arena.floats(chunks[0].nodes.count).fill(1), arena.floats(10)];
    return points.reduce((total, point, j) => {
      const sums = [-1, ...Array<number>(9).fill(0)];
      for (const { address, stride, count } of chunks.map(({ nodes }) => nodes)) {
        heap().kernels.layerField(jet.byteOffset, address, stride, count, ...point, ones.byteOffset, 0);
        jet.forEach((value, k) => (sums[k] += value));
      }
      const miss = Math.hypot(...sums.map((sum, k) => sum * (WAVE * depth) ** (k === 0 ? 0 : k < 4 ? 1 : 2)));
      const crowd = points.reduce(
        (sum, other, k) => sum + Math.abs(weights[k]) / (1 + (distance(other, point) / depth) ** 2),
        0,
      );
      return total + Math.abs(weights[j]) * miss * crowd;
    }, 0);
  });
}
