import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { namedSurface } from '../../../geometries/shapes/index.ts';
import { shape } from '../../shapes.ts';

describe('named shapes', () => {
  it.each([
    ['sphere', [2], (32 * Math.PI) / 3],
    ['ellipsoid', [], (4 * Math.PI) / 3],
    ['ellipsoid', [1, 1, 3], 4 * Math.PI],
    ['torus', [], 2 * Math.PI ** 2 * (0.25 + 0.05 ** 2 / 2)],
    ['shell', [0.85], ((4 * Math.PI) / 3) * (1 - 0.85 ** 3)],
    ['shell', [2, 3], ((4 * Math.PI) / 3) * 19],
    ['cylinder', [0.5, 3], 0.75 * Math.PI],
    ['cylinder', [4, 0.25], 4 * Math.PI],
    ['capsule', [0.5, 2], (2 * Math.PI) / 3],
    ['capsule', [2, 0], (32 * Math.PI) / 3],
    ['teardrop', [-1], (4 * Math.PI) / 3],
    ['bloodcell', [], 2 * Math.PI * 1.38581994 ** 3 * (0.207 / 3 + (2 * 2.003) / 15 - (8 * 1.123) / 105)],
    // ∮ Y³ vanishes for odd l, and ∮ (Re Y)² is 1, or ½ when m > 0.
    ['blob', [0.3, 3, 0], (4 * Math.PI) / 3 + 0.09],
    ['blob', [0.3, 5, -3], (4 * Math.PI) / 3 + 0.045],
    ['blob', [], (4 * Math.PI) / 3 + 0.045],
  ])('%s:%j has its exact volume', (name, numbers, volume) => {
    expect(shape(name, ...numbers).volume / volume).toBeCloseTo(1, 12);
  });

  it.each([-1.1, -0.6, 0.5])('teardrop:%d has that curvature at its pole, and satisfies the implicit equation', (H) => {
    const body = shape('teardrop', H);
    expect(body.curvature([0, 0, 1.01]).values).toEqual([expect.closeTo(H, 4), expect.closeTo(H, 4)]);
    const [x, y, z] = body.nearest([0.7, 0.5, -0.4]).point;
    const [radius, rho] = [Math.hypot(x, y, z), Math.hypot(x, y, z - 1)];
    expect(H * rho + (2 * (1 - z)) / rho - H * radius + ((1 + H) * z) / radius - 1).toBeCloseTo(0, 12);
  });

  it.each([
    ['ellipsoid', [1, 0, 1], /positive/],
    ['ellipsoid', [1, 2], /ellipsoid\[:a,b,c\]/],
    ['sphere', [-1], /positive/],
    ['torus', [1, 1.2], /intersects/],
    ['torus', [1, 0.5, 0.6, 3], /greater than its wave/],
    ['torus', [1, 0.5, 0.1, 2.5], /whole number/],
    ['blob', [5, 6, 4], /not positive/],
    ['blob', [0.3, 2, 4], /\|m\| ≤ l/],
    ['shell', [1], /0 < b < R/],
    ['shell', [2, 1], /inner radius first/],
    ['cylinder', [1, 0], /positive/],
    ['capsule', [-1, 2], /positive/],
    ['capsule', [1, 1e6], /within a factor/],
    ['teardrop', [-2], /greater than -1.17157/],
    ['teardrop', [], /teardrop:H/],
  ])('refuses %s:%j', (name, numbers, message) => {
    expect(() => namedSurface(name, numbers)).toThrow(InputError);
    expect(() => namedSurface(name, numbers)).toThrow(message);
  });
});
