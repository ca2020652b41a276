import { describe, expect, it } from 'vitest';
import { withArena } from '../../../core/simd/heap.ts';
import { converge } from '../../../core/solver/convergence.ts';

const run = (errorAt, allowed, { floor = 0, affordable = () => true } = {}) =>
  converge(
    Array.from({ length: 40 }, (_, k) => k + 1),
    {
      measure: async (k) => 1 + errorAt(k),
      compare: (fine, coarse) => [{ change: Math.abs(fine - coarse), floor, allowed }],
      affordable,
      least: () => 3,
    },
  );

describe('the error estimate of converge', () => {
  it.each([
    ['fast geometric', (k) => 0.02 ** k],
    ['slow geometric', (k) => 0.75 ** k],
    ['alternating', (k) => (-0.4) ** k],
    ['algebraic', (k) => k ** -3],
  ])('holds for %s convergence', async (_, errorAt) => {
    const { value, errors, toleranceMet } = await run(errorAt, 1e-3);
    expect(toleranceMet).toBe(true);
    expect(Math.abs(value - 1)).toBeLessThan(errors[0]);
  });

  it('is flagged when no finer resolution is affordable', async () => {
    expect(await run((k) => 0.1 ** k, 1e-9, { affordable: (k) => k <= 4 })).toMatchObject({
      resolution: 4,
      toleranceMet: false,
    });
  });

  it('keeps its last result, flagged, when memory runs out', async () => {
    const starved = (limit) => run((k) => (k > limit ? withArena((arena) => arena.floats(2 ** 29)) : 0.1 ** k), 1e-9);
    expect(await starved(3)).toMatchObject({ resolution: 3, toleranceMet: false });
    await expect(starved(1)).rejects.toThrow(/4 GiB/);
  });

  it('stops when only noise is left', async () => {
    const noisy = (k) => 0.01 ** k + 1e-11 * (-1) ** k;
    expect(await run(noisy, 1e-12, { floor: 1e-13 })).toMatchObject({ resolution: 9, toleranceMet: false });
  });

  it('goes on after one chance agreement', async () => {
    const errors = [1e-4, 1e-6, 5e-9, 3.5e-9, 8e-10, 1e-10, 1e-11];
    expect(await run((k) => errors[k - 1], 1e-9, { floor: 4e-11 })).toMatchObject({ toleranceMet: true });
  });

  it('goes on when slow changes are already within the tolerance', async () => {
    const errors = [4e-10, 4.9e-9, 2.4e-9, 3e-10, 1e-11, 1e-12];
    expect(await run((k) => errors[k - 1], 2.4e-9, { floor: 2e-11 })).toMatchObject({ toleranceMet: true });
  });

  it('stops at the rounding floor instead of refining for ever', async () => {
    expect(await run((k) => 0.01 ** k, 1e-12, { floor: 1e-9 })).toMatchObject({ resolution: 6, toleranceMet: false });
  });
});
