import { expect, test } from 'vitest';
import { sortBasins } from '../../../optimizers/multistart/ranking.ts';

const order = (...scores) => {
  const basins = scores.map(([energy, errorEstimate, toleranceMet]) => ({
    figures: { energy, errorEstimate, toleranceMet },
  }));
  sortBasins(basins);
  return basins.map(({ figures }) => figures.energy);
};

test('a score that missed its tolerance leads only by more than its error', () => {
  expect(order([-1.001, 0.01, false], [-1, 1e-9, true])).toEqual([-1, -1.001]);
  expect(order([-1, 1e-9, true], [-1.1, 0.01, false])).toEqual([-1.1, -1]);
  expect(order([-1, 0.01, false], [-1.001, 0.01, false])).toEqual([-1.001, -1]);
});
