import { heap, withArenaAsync } from '../simd/heap.ts';
import type { Hypersingular } from './system.ts';

/** The iteration ends when the energy still to be gained is about this share of what the bubbles have gained. */
const SETTLED = 5e-3;
/**
 * What the quadratics miss is 0.05 of what they gain over the hats where the solution is smooth, and up to 0.5 where
 * sharp edges decide. The solution is carried on by this share of that step.
 */
const EXTRAPOLATION = 0.2;
const MAX_ITERATIONS = 60;

const dot = (a: Float64Array, b: Float64Array): number => heap().kernels.dot(a.byteOffset, b.byteOffset, a.length);
const addTo = (a: Float64Array, factor: number, b: Float64Array): void =>
  void heap().kernels.axpy(a.byteOffset, factor, b.byteOffset, b.length);

/** Solves for the hats alone, in place, and leaves the residual of that on every function. */
export async function startWithHats(system: Hypersingular, u: Float64Array, residual: Float64Array): Promise<void> {
  const { vertexCount } = system.mesh;
  await withArenaAsync(async (arena) => {
    const load = arena.copy(u);
    await system.solveHats(u.fill(0, vertexCount));
    await system.apply(u, residual);
    for (let i = 0; i < u.length; i++) residual[i] = load[i] - residual[i];
  });
}

/**
 * Goes on from `startWithHats` by conjugate gradients, preconditioned by the hats' factors and the bubbles' diagonal.
 * Returns by how much load·u has grown, and about how much is left.
 */
export function addBubbles(
  system: Hypersingular,
  u: Float64Array,
  residual: Float64Array,
): Promise<{ gain: number; left: number }> {
  return withArenaAsync(async (arena) => {
    const [{ diagonal }, { vertexCount }] = [system, system.mesh];
    const [search, image, smoothed] = [0, 1, 2].map(() => arena.floats(u.length));
    const hats = u.slice();
    let [gain, before] = [0, Infinity];
    for (let iteration = 0; ; iteration++) {
      smoothed.set(residual);
      await system.solveHats(smoothed);
      for (let i = vertexCount; i < u.length; i++) smoothed[i] /= diagonal[i];
      const left = dot(residual, smoothed);
      if (!(left > SETTLED * gain) || iteration === MAX_ITERATIONS) {
        // The residual then vanishes on the hats, which are most of u, and so load·u is stationary.
        addTo(u, 1, smoothed.subarray(0, vertexCount));
        for (let i = 0; i < u.length; i++) u[i] += EXTRAPOLATION * (u[i] - hats[i]);
        return { gain: (1 + EXTRAPOLATION) * gain, left };
      }
      for (let i = 0; i < u.length; i++) search[i] = smoothed[i] + (left / before) * search[i];
      await system.apply(search, image);
      const step = left / dot(search, image);
      addTo(u, step, search);
      addTo(residual, -step, image);
      [gain, before] = [gain + step * left, left];
    }
  });
}
