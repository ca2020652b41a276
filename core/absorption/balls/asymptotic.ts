import { gmres } from '../../linear/gmres.ts';
import { withArenaAsync } from '../../simd/heap.ts';
import type { Ball, Scattering } from './scattering.ts';

/**
 * K = 1ᵀM⁻¹1 of the small-trap formula, with M = diag(L) + 𝒢. Iteration needs a few of the wall's solves, where the
 * matrix would need one for each ball.
 * @param points Has a point source at each ball's centre.
 */
export function pointConductance(
  { expansions, reflection }: Pick<Scattering, 'expansions' | 'reflection'>,
  balls: readonly Ball[],
  accuracy: number,
): Promise<number> {
  const { firsts, spheres, size } = expansions;
  const leading = balls.map(({ radius, resistance }) => (1 + resistance) / (4 * Math.PI * radius));
  return withArenaAsync(async (arena) => {
    // The unknowns are Lⱼ times the charges.
    const [levels, multipoles, locals] = [arena.floats(balls.length).fill(1), arena.floats(size), arena.floats(size)];
    const operator = async (x: Float64Array, out: Float64Array): Promise<void> => {
      x.forEach((level, j) => (multipoles[firsts[j]] = level / (leading[j] * 4 * Math.PI * spheres[j].radius)));
      await expansions.addTranslations(locals.fill(0), multipoles);
      await reflection.addLocals(locals, multipoles);
      x.forEach((level, j) => (out[j] = level + locals[firsts[j]]));
    };
    await gmres(operator, levels, accuracy);
    return levels.reduce((sum, level, j) => sum + level / leading[j], 0);
  });
}
