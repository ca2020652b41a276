import { afterAll, describe, expect, it } from 'vitest';
import { createDomain } from '../../core/geometry/domain.ts';
import { addScaled, distance, dot, flatten, pointAt, scale, unit } from '../../core/geometry/vector.ts';
import { mapRegularPart } from '../../core/green/map/map.ts';
import { createEnergy, openSurrogate } from '../../objectives/index.ts';
import { boxRegular } from '../core/green/series.ts';
import { cubes, face, shape } from '../shapes.ts';

const opened = [];
function windows(name, domain, options) {
  opened.push(createEnergy(name, domain, { tolerance: 1e-3, workers: 1, ...options }));
  return opened.at(-1);
}
afterAll(() => Promise.all(opened.map((energy) => energy.close())));

describe('windows on a box', () => {
  const sides = [1.5, 1, 0.8];
  const box = cubes([[0, 0, 0]], { size: sides });
  const sites = [
    [0, 0.45, 0.35],
    [0.8, 0.4, 0.8],
  ];
  const green = (x, y) => boxRegular(sides, x, y) + 1 / (4 * Math.PI * distance(x, y));
  /** A charge just under a flat face, less its image in that face. */
  function selfTerm(site) {
    const buried = addScaled(site, -1e-5, box.nearest(site).normal);
    return boxRegular(sides, buried, buried) - 1 / (8 * Math.PI * 1e-5);
  }

  it.each([[[0.9, 0.6, 0.3]], [[1.5, 0.5, 0.4]]])('agree with images, also from %j', async (from) => {
    const radii = [0.002, 0.004];
    const { energy, errorEstimate, physics, warnings } = await windows('escape', box, { radii, from }).score(
      flatten(sites),
    );
    const [own, between] = [sites.map(selfTerm), green(...sites)];
    expect(Math.abs(energy - (4 * own[0] + 16 * own[1] + 16 * between) / 9)).toBeLessThan(errorEstimate);
    expect(errorEstimate).toBeLessThan(1e-3);
    const rests = [1, 0].map((j) => 1 / (4 * radii[j]) + own[j] - between);
    const shares = rests.map((rest) => rest / (rests[0] + rests[1]));
    const mean = shares[0] * rests[1] + between;
    expect(physics.meanTime / box.volume).toBeCloseTo(mean, 3);
    const pull = shares[0] * green(from, sites[0]) + shares[1] * green(from, sites[1]);
    expect((physics.meanTime - physics.meanTimeFrom) / box.volume).toBeCloseTo(pull, 3);
    expect(warnings).toEqual([]);
  });

  it('warn of a disc that runs over an edge, and widen the estimate', async () => {
    const { warnings, errorEstimate } = await windows('escape', box, { radii: [0.1] }).score(
      Float64Array.of(0.7, 0.03, 0),
    );
    expect(warnings.join()).toContain('sharp edge at site 1');
    expect(errorEstimate).toBeGreaterThan(0.1);
  });

  it('have a surrogate of the time whose gradient is its own and near that of the solver', async () => {
    const energy = windows('escape', box, { radii: [0.05], reactivities: [30], minimize: 'time', from: [1, 0.5, 0.3] });
    const surrogate = await openSurrogate(await energy.surrogate(2), box);
    const [x, gradient, move] = [flatten(sites), new Float64Array(6), [0, 1, -1, 1, 0.5, 0]];
    const { minimised } = await energy.score(x);
    expect(Math.abs(surrogate.evaluate(x, gradient) - minimised.value)).toBeLessThan(0.03);
    gradient.forEach((slope, a) => expect(Math.abs(slope - minimised.gradient[a])).toBeLessThan(0.2));
    const [ahead, behind] = [1e-4, -1e-4].map((t) => surrogate.evaluate(x.map((value, a) => value + t * move[a])));
    expect((ahead - behind) / 2e-4).toBeCloseTo(
      move.reduce((sum, value, a) => sum + value * gradient[a], 0),
      4,
    );
  });

  it('are mapped: best in the middle of a large face, and worst in a corner', async () => {
    const request = { side: 'interior', tolerance: 1e-3, workers: 1 };
    const { min, max, mesh } = await mapRegularPart(box, { ...request, radius: 0.02 });
    expect(Math.abs(min.value - selfTerm([0.75, 0.5, 0]))).toBeLessThan(3e-3);
    max.point.forEach((c, k) => expect(Math.min(c, sides[k] - c)).toBeLessThan(0.02));
    expect(Math.abs(Math.min(...mesh.values) - min.value)).toBeLessThan(0.01);
    await expect(mapRegularPart(box, request)).rejects.toThrow(/--radius/);
  });
});

describe('windows on a mesh of a sphere', () => {
  const withRadius = (radius) => {
    const corner = (patch, u, v) =>
      scale(unit(patch.point(u, v).map((c) => Math.tan((c - 0.5) * (Math.PI / 2)))), radius);
    const patches = cubes([[0, 0, 0]], { cuts: 6, triangles: true }).surface.patches.map((patch) =>
      face([corner(patch, -1, 0), corner(patch, 1, -1), corner(patch, 1, 1)]),
    );
    return createDomain({ name: 'mesh', patches, smooth: false, genus: 0 });
  };
  const [ball, mesh] = [shape('sphere'), withRadius(Math.cbrt((4 * Math.PI) / 3 / withRadius(1).volume))];
  const x = flatten([unit([1, 0.2, 0.3]), unit([-0.4, 1, -0.2])]);

  it.each([
    ['escape', 'meanTime'],
    ['receptors', 'capacitance'],
  ])("give the sphere's figures for %s", async (name, figure) => {
    const [found, exact] = await Promise.all(
      [mesh, ball].map((body) => windows(name, body, { radii: [0.05] }).score(x)),
    );
    expect(Math.abs(found.physics[figure] / exact.physics[figure] - 1)).toBeLessThan(0.01);
    expect(Math.abs(found.energy - exact.energy)).toBeLessThan(found.errorEstimate);
    expect(found.warnings.join()).toContain('smaller than the facets');
  });

  it('feel no crease: the slope is the same on either side of one', async () => {
    const [patch] = mesh.surface.patches;
    const onCrease = patch.point(1, 0);
    const across = unit(addScaled(patch.point(0, 0), -1, onCrease));
    const model = await windows('escape', mesh, { radii: [0.05] }).fullModel(Float64Array.from(onCrease));
    const slopes = [];
    for (const step of [-0.005, 0.005]) {
      const gradient = new Float64Array(3);
      await model.evaluate(Float64Array.from(mesh.nearest(addScaled(onCrease, step, across)).point), gradient);
      slopes.push(dot(pointAt(gradient, 0), across));
    }
    expect(Math.abs(slopes[1] - slopes[0])).toBeLessThan(0.01);
  });
});
