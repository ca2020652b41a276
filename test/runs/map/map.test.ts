import { describe, expect, it } from 'vitest';
import { distance, pointAt } from '../../../core/geometry/vector.ts';
import { shapeTiles } from '../../../core/solver/tiling.ts';
import { wallGreen } from '../../../core/wall-source/index.ts';
import { mapRegularPart } from '../../../runs/map/index.ts';
import { meshOf } from '../../../runs/map/mesh.ts';
import { extremum, resolve } from '../../../runs/map/sheets.ts';
import { shape } from '../../shapes.ts';

describe('a map of the regular part', () => {
  it('puts the interior minimum of a prolate spheroid on its equator, and agrees with a single source', async () => {
    const body = shape('ellipsoid', 1, 1, Math.SQRT2);
    const { min, max, mesh, errorEstimate, toleranceMet } = await mapRegularPart(body, {
      side: 'interior',
      tolerance: 1e-4,
    });
    expect(toleranceMet).toBe(true);
    expect(min.point[2]).toBeCloseTo(0, 6);
    expect(distance(max.point, [0, 0, Math.SQRT2])).toBeLessThan(1e-6);
    const vertex = Math.floor(0.7 * mesh.values.length);
    const single = await wallGreen(body, {
      source: pointAt(mesh.vertices, vertex),
      side: 'interior',
      targets: [],
      tolerance: 1e-6,
    });
    expect(Math.abs(mesh.values[vertex] - single.regular)).toBeLessThan(errorEstimate);
  });

  it('is the closed form on a ball', async () => {
    const { min, mesh } = await mapRegularPart(shape('sphere'), { side: 'exterior', tolerance: 1e-8 });
    for (const value of [min.value, ...mesh.values]) expect(value).toBeCloseTo(-Math.LN2 / (4 * Math.PI), 14);
  });

  it('interpolates a function on a body with no axis, and finds its maximum between the nodes', async () => {
    const body = shape('ellipsoid');
    const f = ([x, y, z]) => ((x / 1.5) * y * z * 1.5) ** 2;
    const sheets = await resolve(body, shapeTiles(body), f, 1e-7);
    const { sheet, u, v } = extremum(sheets, -1, 1e-9);
    expect(
      distance(
        sheet.tile.point(u, v),
        [1.5, 1, 2 / 3].map((axis) => axis / Math.sqrt(3)),
      ),
    ).toBeLessThan(1e-5);
    const { vertices, values } = meshOf(body, sheets);
    expect(Math.max(...values.map((value, i) => Math.abs(value - f(pointAt(vertices, i)))))).toBeLessThan(1e-7);
  });
});
