import type { Body } from '../../geometry/body.ts';
import { heap, withArenaAsync } from '../../simd/heap.ts';
import type { ChargeSystem } from './system.ts';

/** The response is read at about so many feet. */
const READINGS = 200;

/**
 * About 1/σ₁, where σ₁ is the body's first Steklov eigenvalue: a harmonic function with the flux r has an energy of at
 * most ∮ r²/σ₁. It is the radius of a ball, and far more in a tube or across a neck. Here it is the strongest response
 * to a flux that grows along an axis.
 */
export function steklovLength(system: ChargeSystem, body: Body): Promise<number> {
  return withArenaAsync(async (arena) => {
    const { feet, charges } = system;
    const [all, jet] = [Array.from({ length: feet.count }, (_, i) => i), arena.floats(4)];
    const read = all.filter((i) => i % Math.ceil(feet.count / READINGS) === 0);
    const mean = (some: readonly number[], values: readonly number[]): number =>
      some.reduce((sum, i, k) => sum + feet.area(i) * values[k], 0) / some.reduce((sum, i) => sum + feet.area(i), 0);
    const spread = (some: readonly number[], values: readonly number[]): number => {
      const middle = mean(some, values);
      return Math.sqrt(
        mean(
          some,
          values.map((value) => (value - middle) ** 2),
        ),
      );
    };
    let length = body.volume / body.area;
    for (let axis = 0; axis < 3; axis++) {
      const fluxes = all.map((i) => feet.point(i)[axis]);
      const middle = mean(all, fluxes);
      const strengths = arena.copy(fluxes.map((flux, i) => (flux - middle) * feet.area(i)));
      await system.solve(strengths);
      const responses = read.map((i) => {
        const layer = [charges.address, charges.stride, charges.count, ...feet.point(i), strengths.byteOffset];
        heap().kernels.chargeField(jet.byteOffset, ...layer);
        return jet[0];
      });
      length = Math.max(length, spread(read, responses) / spread(all, fluxes));
    }
    return length;
  });
}
