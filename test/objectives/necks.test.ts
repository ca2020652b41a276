import { expect, it } from 'vitest';
import { narrowSectors } from '../../core/surrogate/sector.ts';
import { createDomain } from '../../core/geometry/domain.ts';
import { loadDomain } from '../../geometries/index.ts';
import { createEnergy, openSurrogate } from '../../objectives/index.ts';
import { shape } from '../shapes.ts';

it('the surrogate follows a neck that is far thinner than its charges are apart', async () => {
  const profile = (t) => [Math.sin(t) * (0.04 + 1.6 * Math.cos(t) ** 2), 2 * Math.cos(t)];
  const body = await loadDomain({ kind: 'revolution', topology: 'sphere', profile });
  const energy = createEnergy('capture', body, { tolerance: 1e-4, workers: 1 });
  const model = await energy.surrogate(2);
  const objective = await openSurrogate(structuredClone(model), body);
  // Both on one side, so that half of the flux crosses the neck; then one in the neck itself.
  for (const x of [Float64Array.of(0.2, 0, 1.5, -0.2, 0.1, 1.4), Float64Array.of(0, 0, -1.6, 0, 0, 0.02)]) {
    const full = await energy.score(x);
    expect(Math.abs(objective.evaluate(x) / full.energy - 1)).toBeLessThan(2 * model.accuracy);
  }
  await energy.close();

  // Near the wall beside the neck, the guard's width changes from place to place.
  const [x, gradient, step] = [Float64Array.of(0, 0, -1.6, 0.12, 0, 0.6), new Float64Array(6), 1e-6];
  objective.evaluate(x, gradient);
  for (const c of [3, 5]) {
    const slope =
      (objective.evaluate(x.with(c, x[c] + step)) - objective.evaluate(x.with(c, x[c] - step))) / (2 * step);
    expect(gradient[c] / slope).toBeCloseTo(1, 4);
  }
});

it('narrower sectors make up the same wall, and only that of a body of revolution', () => {
  const [shell, ellipsoid] = [shape('shell', 0.9), shape('ellipsoid')];
  const narrowed = narrowSectors(shell, 0.05);
  expect(narrowed.symmetry.rotation).toBeGreaterThan(2 * shell.surface.symmetry.rotation);
  expect(createDomain(narrowed).volume / shell.volume).toBeCloseTo(1, 9);
  expect(narrowSectors(ellipsoid, 0.05)).toBe(ellipsoid.surface);
});
