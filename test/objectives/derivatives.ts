import { expect } from 'vitest';
import { openSurrogate } from '../../objectives/index.ts';

/** Compares an objective's gradient and Hessian with central differences along one direction. */
export async function expectDerivatives(objective, x, step, allowed) {
  const direction = x.map((_, i) => Math.sin(1 + 3 * i));
  const at = async (t) => {
    const gradient = new Float64Array(x.length);
    const energy = await objective.evaluate(
      x.map((value, i) => value + t * direction[i]),
      gradient,
    );
    return { energy, gradient };
  };
  const along = (row) => direction.reduce((sum, value, i) => sum + value * row[i], 0);
  const [ahead, behind, { gradient }] = [await at(step), await at(-step), await at(0)];
  expect(Math.abs((ahead.energy - behind.energy) / (2 * step) - along(gradient))).toBeLessThan(allowed);
  const hessian = new Float64Array(x.length ** 2).fill(NaN);
  await objective.hessian(x, hessian);
  gradient.forEach((_, i) => {
    const difference = (ahead.gradient[i] - behind.gradient[i]) / (2 * step);
    expect(Math.abs(difference - along(hessian.subarray(i * x.length)))).toBeLessThan(20 * allowed);
  });
}

/** Removing the last site, and putting it back, must each change the energy as the objective predicts. */
export async function expectMoves(energy, body, x) {
  const open = async (count) => openSurrogate(await energy.surrogate(count), body);
  const [all, fewer, rest] = [await open(x.length / 3), await open(x.length / 3 - 1), x.subarray(0, -3)];
  const change = all.evaluate(x) - fewer.evaluate(rest);
  expect(all.removalEnergies(x).at(-1)).toBeCloseTo(change, 8);
  expect(fewer.insertionEnergies(rest, [[...x.subarray(-3)]])[0]).toBeCloseTo(change, 8);
}
