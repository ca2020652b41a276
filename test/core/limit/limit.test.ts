import { describe, expect, it } from 'vitest';
import { LATTICES, madelungConstant } from '../../../core/limit/ewald.ts';
import { fitLimit } from '../../../core/limit/fit.ts';

describe('madelungConstant', () => {
  // The Wigner lattices' published energies, in units of the charge squared over the Wigner–Seitz radius.
  it.each([
    ['bcc', -0.895929256],
    ['fcc', -0.895873615],
    ['sc', -0.880059442],
  ] as const)('gives the published value for %s', (lattice, published) => {
    expect(Math.abs(madelungConstant(lattice) - published)).toBeLessThan(1e-9);
  });

  it.each(LATTICES)('does not depend on the splitting for %s', (lattice) => {
    for (const splitting of [1.2, 2, 6]) {
      expect(madelungConstant(lattice, splitting)).toBeCloseTo(madelungConstant(lattice), 11);
    }
  });
});

describe('fitLimit', () => {
  const counts = [10, 20, 50, 100, 200];
  const model = (n: number) => -0.14 * n ** (4 / 3) + 0.02 * n - 0.03 * n ** (2 / 3);
  const noise = [0.01, -0.02, 0.015, 0.005, -0.01];
  const noisy = counts.map((traps, k) => ({ traps, energy: model(traps) + noise[k] }));

  it('recovers the coefficients of exact data', () => {
    const fit = fitLimit(
      counts.map((traps) => ({ traps, energy: model(traps) })),
      1,
    )!;
    [-0.14, 0.02, -0.03].forEach((value, k) => expect(fit.coefficients[k]).toBeCloseTo(value, 10));
  });

  it('agrees with the normal equations, solved by NumPy', () => {
    const fit = fitLimit(noisy, 1)!;
    [-0.140267616, 0.0222421427, -0.0342615904].forEach((value, k) =>
      expect(fit.coefficients[k] / value).toBeCloseTo(1, 6),
    );
    [0.000443133544, 0.00411539241, 0.00922223863].forEach((value, k) =>
      expect(fit.standardErrors![k] / value).toBeCloseTo(1, 6),
    );
    expect(fit.residuals[0].residual).toBeCloseTo(0.0131247283, 8);
  });

  it('needs three values of N, and a fourth for standard errors', () => {
    expect(fitLimit(noisy.slice(0, 2), 1)).toBeUndefined();
    expect(fitLimit([noisy[0], noisy[0], noisy[1]], 1)).toBeUndefined();
    expect(fitLimit(noisy.slice(0, 3), 1)).not.toHaveProperty('standardErrors');
  });

  it.each([
    ['small N', [1, 2, 3, 4, 5, 6, 7, 8], 5, 0, false],
    ['three large N', [2, 10, 50, 200], 5, 0, false],
    ['a narrow range', [100, 110, 120, 130], 5, 0, false],
    ['a thin body', [10, 20, 50, 100], 20, 0, false],
    ['scattered energies', [10, 20, 50, 100], 5, 1, false],
    ['a wide range', [2, 10, 20, 50, 100], 5, 1e-3, true],
  ])('says whether %s can support a limit', (_, counts, area, noise, supported) => {
    const rows = counts.map((traps, k) => ({ traps, energy: -0.2 * traps ** (4 / 3) + noise * (-1) ** k }));
    const fit = fitLimit(rows, 1, area)!;
    expect(fit.supported).toBe(supported);
    expect(fit.residuals.map(({ traps }) => traps)).toEqual(supported ? [10, 20, 50, 100] : counts);
  });

  it('predicts the energy of a cubic lattice in a cube, in any units', () => {
    // m³ traps centred in the cells of a cube of side L are periodic by reflection: p = −2.837297·m⁴/(4πL).
    const side = 25e-9;
    const rows = [1, 2, 3, 4].map((m) => ({ traps: m ** 3, energy: (-2.837297479 * m ** 4) / (4 * Math.PI * side) }));
    const { coefficients, lattices, relativeDifference } = fitLimit(rows, side ** 3)!;
    expect(lattices.map(({ name }) => name)).toEqual(['bcc', 'fcc', 'sc']);
    expect(lattices[2].coefficient / coefficients[0]).toBeCloseTo(1, 8);
    expect(relativeDifference).toBeCloseTo(0.880059442 / 0.895929256 - 1, 8);
  });
});
