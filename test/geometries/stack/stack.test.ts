import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDomain } from '../../../core/geometry/domain.ts';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { stackSurface } from '../../../geometries/stack/index.ts';
import { scratch } from '../../runs/command.ts';
import { tiffStack } from './write.ts';

const load = (size, value, options = {}) =>
  createDomain(stackSurface('a.tif', tiffStack(size, value, { codec: 'plain' }), { voxel: [1, 1, 1], ...options }));
const from = (a, b, c) => (x, y, z) => Math.sqrt((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2);
const near = (value, share) => expect.toSatisfy((found) => Math.abs(found / value - 1) < share);

test('a ball in unequal voxels comes back round, in its place and in its unit', async () => {
  const [path, radius] = [join(scratch(), 'ball.TIF'), from(1.43, 1.51, 1.62)];
  const options = { bits: 16, description: 'ImageJ=1.54\nunit=um\nspacing=0.2', tags: { 282: [10, 1], 283: [25, 2] } };
  writeFileSync(
    path,
    tiffStack([30, 40, 17], (x, y, z) => 900 * Number(radius(0.1 * x, 0.08 * y, 0.2 * z) < 1.3), options),
  );
  const domain = await loadDomain(path);
  // The faces of the voxels have 50% more area, and marching cubes alone about 10% more.
  expect(inspectDomain(domain)).toMatchObject({
    ...{ volume: near((4 / 3) * Math.PI * 1.3 ** 3, 0.005), area: near(4 * Math.PI * 1.3 ** 2, 0.01) },
    ...{ centre: [1.43, 1.51, 1.62].map((x) => near(x, 0.003)), genus: 0, repairs: [] },
  });
  const { patches, warnings } = domain.surface;
  // The slices place a pole only to half their spacing.
  expect(Math.max(...patches.map((patch) => Math.abs(radius(...patch.point(0, 0)) - 1.3)))).toBeLessThan(0.2 / 3);
  expect(patches.length).toBeLessThan(1200);
  expect(warnings).toEqual([]);
});

test('a full stack is a box of twelve triangles', () => {
  const box = inspectDomain(load([5, 4, 3], () => 1, { voxel: [1, 2, 3] }));
  expect(box).toMatchObject({ volume: near(360, 1e-12), area: near(314, 1e-12), mesh: { faces: 12 } });
  expect(box.bounds.flat()).toEqual([-0.5, -1, -1.5, 4.5, 7, 7.5].map((x) => expect.closeTo(x, 9)));
});

test("half a ball is closed by a flat disc at the stack's edge", () => {
  const half = load([24, 24, 12], (x, y, z) => from(11.4, 11.7, -0.5)(x, y, z) < 10);
  expect(half.volume).toEqual(near((2000 / 3) * Math.PI, 0.01));
  expect(Object.fromEntries(half.parts.map(({ name, area }) => [name, area]))).toMatchObject({
    cut: near(100 * Math.PI, 0.02),
    membrane: near(200 * Math.PI, 0.02),
  });
  expect(half.surface.warnings).toEqual([expect.stringMatching(/meets the edge/)]);
});

test('a neck of radius 1.6 voxels keeps its cross-section', () => {
  const inNeck = (x, y) => from(7.3, 7.4, 0)(x, y, 0) < 1.6;
  const domain = load([16, 16, 40], (x, y, z) => inNeck(x, y) || from(7.3, 7.4, 32)(x, y, z) < 7);
  const area = (inside, step) => {
    let count = 0;
    for (let x = 4; x < 11; x += step) for (let y = 4; y < 11; y += step) count += Number(inside(x, y));
    return count * step ** 2;
  };
  const sections = [6, 9, 12, 15].map((z) => area((x, y) => domain.contains([x, y, z]), 0.2));
  expect(sections.reduce((a, b) => a + b) / 4).toEqual(near(area(inNeck, 1), 0.05));
});

test('labels choose the body, and what they leave out inside it is an obstacle', () => {
  const cell = (x, y, z) => [4, 7].filter((radius) => from(8.2, 8.4, 8.1)(x, y, z) < radius).length;
  const [cytosol, nucleus, both] = [[1], [2], [1, 2]].map((label) =>
    inspectDomain(load([17, 17, 17], cell, { label })),
  );
  expect([cytosol, nucleus, both].map(({ obstacles }) => obstacles)).toEqual([1, 0, 0]);
  expect(cytosol.volume + nucleus.volume).toEqual(near(both.volume, 1e-6));
  expect(() => load([17, 17, 17], cell)).toThrow(/--label 1,2/);
  expect(() => load([17, 17, 17], cell, { label: [1, 3] })).toThrow(/--label 3.*labels are 1, 2/);
  expect(() => load([17, 17, 17], (x, y) => x + y)).toThrow(/grey levels/);
  expect(() => load([3, 3, 3], () => 0)).toThrow(/only zeros/);
});

test('bodies that touch only along an edge are two pieces', () => {
  const two = (x, y) => x < 4 === y < 4;
  expect(() => load([7, 7, 3], two)).toThrow(/--piece: 1 \(volume 48.*2 \(volume 27/);
  expect(() => load([7, 7, 3], two, { piece: 3 })).toThrow(/no piece 3/);
  expect(inspectDomain(load([7, 7, 3], two, { piece: 2 }))).toMatchObject({
    volume: near(27, 1e-6),
    pieces: [{ chosen: false }, { rank: 2, chosen: true }],
  });
});

test('specks and pinholes are dropped with a word, unless they add up', () => {
  const specked = load([14, 10, 10], (x, y, z) => x < 10 !== (y === 5 && z === 5 && x % 7 === 5));
  expect(specked.volume).toEqual(near(1000, 1e-6));
  expect(specked.surface.repairs).toEqual([expect.stringMatching(/1 speck/), expect.stringMatching(/1 cavity/)]);
  const porous = (x, y, z) => [x, y, z].some((at) => at % 3 !== 1);
  expect(() => load([9, 9, 9], porous)).toThrow(/27 cavities.*--repair/);
  expect(load([9, 9, 9], porous, { repair: true }).volume).toEqual(near(729, 1e-9));
});

test('a wall with many tiny handles needs --repair', () => {
  // A slab with a grid of arches on it, each of five voxels.
  const arches = (x, y, z) => z < 50 || (y % 3 === 0 && (z === 51 ? x % 4 < 3 : z === 50 && x % 2 === 0));
  expect(() => load([32, 24, 54], arches)).toThrow(/64 handles.*--repair/);
  const mended = inspectDomain(load([32, 24, 54], arches, { repair: true }));
  expect(mended).toMatchObject({ genus: 0, repairs: [expect.stringMatching(/median filter.*-0\.24%/)] });
});

test('any cloud of voxels gets a closed wall that does not cross itself, and holds their volume', () => {
  const side = fc.integer({ min: 2, max: 6 });
  const cells = fc.array(fc.nat(9), { minLength: 216, maxLength: 216 });
  fc.assert(
    fc.property(fc.tuple(side, side, side), cells, fc.integer({ min: 3, max: 8 }), (size, noise, level) => {
      const value = (x, y, z) => x + y + z === 0 || noise[x + 6 * y + 36 * z] < level;
      const bytes = tiffStack(size, value, { codec: 'plain' });
      const surface = stackSurface('a.tif', bytes, { piece: 1, voxel: [1, 1, 3] });
      expect(surface.repairs).toEqual([]);
      expect(createDomain(surface).volume).toEqual(near(surface.pieces[0].volume, 0.001));
    }),
    { seed: 1, numRuns: 40, unbiased: true },
  );
});
