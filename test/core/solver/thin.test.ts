import { expect, it } from 'vitest';
import { bulkGreen } from '../../../core/green/bulk/green.ts';
import { isEnclosed } from '../../../core/solver/tiling.ts';
import { shape } from '../../shapes.ts';
import { shellRegular } from '../green/series.ts';

const at = (radius) => [0.8 * radius, 0.36 * radius, 0.48 * radius];

it('tells a source between facing walls from one beside a single wall', () => {
  const feature = { point: at(0.96), depth: 0.04 };
  expect([0.9, 0.5].map((inner) => isEnclosed(shape('shell', inner), feature))).toEqual([true, false]);
});

it('solves a thin shell within its estimate, and forecasts each set-up', async () => {
  const forecasts = [];
  const { regular, errorEstimate, toleranceMet } = await bulkGreen(shape('shell', 0.85), {
    ...{ source: at(0.92), side: 'interior', tolerance: 1e-3, targets: [], workers: 1 },
    onProgress: (_, seconds) => forecasts.push(seconds),
  });
  expect(toleranceMet).toBe(true);
  expect(Math.abs(regular - shellRegular(0.85, 0.92))).toBeLessThan(errorEstimate);
  expect(forecasts.length).toBeGreaterThan(1);
  expect(Math.min(...forecasts)).toBeGreaterThan(0);
});
