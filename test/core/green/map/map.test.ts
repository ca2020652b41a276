import { describe, expect, it } from 'vitest';
import { addScaled, distance, pointAt } from '../../../../core/geometry/vector.ts';
import { bulkGreen } from '../../../../core/green/bulk/green.ts';
import { wallGreen } from '../../../../core/green/surface/green.ts';
import { mapRegularPart } from '../../../../core/green/map/map.ts';
import { meshOf } from '../../../../core/green/map/mesh.ts';
import { extremum, fullGrids, resolve, trimmed, valueAt } from '../../../../core/green/map/sheets.ts';
import { shape } from '../../../shapes.ts';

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

  it("meets 1e-6 in the blood cell, whose minimum is a ring about the dimple's centre", async () => {
    const body = shape('bloodcell');
    const { min, toleranceMet } = await mapRegularPart(body, { side: 'interior', tolerance: 1e-6 });
    expect(toleranceMet).toBe(true);
    // Another method: from a bulk source at depth d, G on the wall tends to 1/2πd + H·log 2d/4π + R.
    const fromBulk = async (query) => {
      const [{ point, normal }, depth] = [body.nearest(query), 2e-2];
      const meanCurvature = body.curvature(point).values.reduce((a, b) => a + b) / 2;
      const source = addScaled(point, -depth, normal);
      const { targets } = await bulkGreen(body, { source, side: 'interior', targets: [point], tolerance: 1e-3 });
      return targets[0].value - 1 / (2 * Math.PI * depth) - (meanCurvature * Math.log(2 * depth)) / (4 * Math.PI);
    };
    expect(Math.abs((await fromBulk(min.point)) - min.value)).toBeLessThan(2e-3);
    expect((await fromBulk([0, 0, 0.2])) - min.value).toBeGreaterThan(1e-2);
  });

  it('is the closed form on a ball', async () => {
    const { min, mesh } = await mapRegularPart(shape('sphere'), { side: 'exterior', tolerance: 1e-8 });
    for (const value of [min.value, ...mesh.values]) expect(value).toBeCloseTo(-Math.LN2 / (4 * Math.PI), 14);
  });

  it('gives a window the same self term in any unit of length, and warns when there is no radius', async () => {
    const inUnit = (unit, radius?) =>
      mapRegularPart(shape('ellipsoid', unit, unit, 1.4 * unit), { side: 'interior', tolerance: 1e-3, radius });
    const [one, small, bare] = [
      await inUnit(1, 0.01),
      await inUnit(1e-6, 1e-8),
      await mapRegularPart(shape('sphere', 1e-6), { side: 'interior', tolerance: 1e-3 }),
    ];
    for (const end of ['min', 'max'] as const) {
      expect(Math.abs(1e-6 * small[end].value - one[end].value)).toBeLessThan(one.errorEstimate);
      expect(Math.abs(1e6 * small[end].point[2] - one[end].point[2])).toBeLessThan(1e-3);
    }
    expect([one.warnings, small.warnings]).toEqual([[], []]);
    expect(bare.warnings.join()).toContain('--radius');
  });

  it("gives the sphere's known narrow escape time", async () => {
    // T = V/4aD·[1 + (a/π)·(−log 2a + 3/2 − 9/5)] on the unit sphere.
    const { min } = await mapRegularPart(shape('sphere', 1000), { side: 'interior', tolerance: 1e-8, radius: 10 });
    expect(1000 * min.value).toBeCloseTo((-Math.log(0.02) + 1.5 - 1.8) / (4 * Math.PI), 12);
  });

  it('interpolates a function on a body with no axis, and finds its maximum between the nodes', async () => {
    const body = shape('ellipsoid');
    const f = ([x, y, z]) => ((x / 1.5) * y * z * 1.5) ** 2;
    const sheets = await resolve(fullGrids(body), (points) => points.map(f), 1e-7);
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

  it('trims a grid to the degrees that a function needs', async () => {
    const f = ([x, y]) => Math.sin(2 * x + y);
    const full = await resolve(fullGrids(shape('ellipsoid')), (points) => points.map(f), 1e-6);
    const small = await resolve(
      full.map((sheet) => trimmed(sheet, 5e-7)),
      (points) => points.map(f),
      1e-6,
      0,
    );
    small.forEach((sheet, k) => {
      expect(sheet.series.length).toBeLessThan(0.6 * full[k].series.length);
      expect(Math.max(...sheet.tails)).toBeLessThan(1e-6);
      expect(Math.abs(valueAt(sheet, 1, -0.3) - f(sheet.tile.point(1, -0.3)))).toBeLessThan(1e-6);
    });
  });
});
