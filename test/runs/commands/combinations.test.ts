import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, energy, inspect, optimize, solve } from '../../../dist/runs/index.js';
import { cuboid } from '../../geometries/solids.ts';
import { scratch } from '../command.ts';

const QUIET = { domain: 'sphere', workers: 1, cache: false };

test('columns apply to the targets as to the sites', async () => {
  const cwd = scratch({ 'sites.csv': '0.5,0,0\n', 'targets.csv': '0.7,0,0.1\n' });
  const files = { points: join(cwd, 'sites.csv'), targets: join(cwd, 'targets.csv') };
  const { points, targets } = await solve({ ...QUIET, ...files, radius: 0.1, columns: [3, 2, 1] });
  expect([points[0], targets[0].point]).toEqual([
    [0, 0, 0.5],
    [0.1, 0, 0.7],
  ]);
});

test('a search with fixed sites starts from its own result', async () => {
  const options = { ...QUIET, fixed: [[0, 0, 0.5]], starts: 1 };
  const first = await optimize({ ...options, traps: 2 });
  const again = await optimize({ ...options, start: first.points });
  expect(again.traps).toBe(2);
  expect(again.energy).toBeCloseTo(first.energy, 10);
});

test('a fixed window that is moved onto the wall draws a warning', async () => {
  const windows = { objective: 'escape', radius: 0.05, fixed: [[0, 0, 0.995]] };
  const { warnings } = await optimize({ ...QUIET, ...windows, traps: 1, starts: 2 });
  expect(warnings.join()).toMatch(/moved onto the wall, by up to 0\.005/);
});

test('a tolerance that a memory limit puts out of reach names the limit', async () => {
  const options = { ...QUIET, domain: 'box:1,1,1', points: [[0.3, 0.4, 0.45]], maxMemory: 0.18 };
  const [loose, tight] = [await energy(options), await energy({ ...options, tolerance: 1e-12 })];
  expect(loose).toMatchObject({ status: 'done', warnings: [] });
  expect(tight).toMatchObject({ status: 'unconverged', warnings: [expect.stringContaining('--max-memory 0.18')] });
});

test('an averaging error above the tolerance is explained, with its effect on the time', async () => {
  const window = { objective: 'escape', points: [[0.5, 0.03, 0]], radius: 0.05 };
  const { status, errorEstimate, bindingRate, warnings } = await energy({ ...QUIET, domain: 'box:1,1,1', ...window });
  expect(status).toBe('done');
  const [, percent] = /above the tolerance.*mean time by about ([\d.]+)%/.exec(warnings.join());
  // For one window, 1/K = 1/4a + p.
  expect(percent / (100 * errorEstimate * bindingRate)).toBeCloseTo(1, 0.7);
});

test.each([
  ['outer', 1, false, { 'file:outer': 1, outer: 6, all: 6 }],
  ['outer', 6, false, { outer: 6, all: 6 }],
  ['all', 2, false, { 'file:all': 2, outer: 6, all: 6 }],
  ['obstacles', 1, false, { 'file:obstacles': 1, outer: 6, all: 6 }],
  ['holes', 2, false, { holes: 2, outer: 6, all: 6 }],
  ['holes', 2, true, { 'file:holes': 2, holes: 1, outer: 6, all: 6 }],
])(
  'a group called %s on %i faces of a cube, open: %s, stays apart from the built-in part',
  async (name, count, open, areas) => {
    const { vertices, faces } = cuboid();
    const lines = faces
      .slice(0, open ? 5 : 6)
      .map((face, f) => `g ${f < count ? name : 'default'}\nf ${face.map((k) => k + 1).join(' ')}`);
    const cwd = scratch({ 'cube.obj': [...vertices.map((point) => `v ${point.join(' ')}`), ...lines, ''].join('\n') });
    const { parts, warnings } = await inspect({ domain: join(cwd, 'cube.obj'), repair: open });
    expect(Object.fromEntries(parts.map((part) => [part.name, Number(part.area.toFixed(9))]))).toEqual(areas);
    expect(warnings.join().includes(`"file:${name}"`)).toBe(`file:${name}` in areas);
  },
);

test.each([
  ['escape', 'meanTime'],
  ['receptors', 'capacitance'],
])('a race for the best %s ranks its optimisers by %s', async (objective, field) => {
  const race = { traps: 2, optimizers: ['multistart-newton'], seeds: 2, budget: 200 };
  const result = await compare({ ...QUIET, ...race, objective, radius: 0.05, minimize: 'time' });
  expect(result.optimizers[0].best).toBe(result[field]);
  expect(result.optimizers[0].median).toBeCloseTo(result[field], 8);
});

test.each([
  ['z >= 1', [1, 0.4, 1]],
  ['z >= 0 and z < 0.1', [1, 0.4, 0]],
  ['z > 0 and z < 0.1', [1, 0, 0.1]],
])(
  'within %s, a face that lies on the limit is allowed only if the comparison includes it',
  async (within, nearest) => {
    const target = [1, 0.4, 0.3];
    const energy = ([site]) => site.reduce((sum, at, a) => sum + (at - target[a]) ** 2, 0);
    const objective = { sites: 'surface', energy };
    const { points, converged } = await optimize({
      ...QUIET,
      domain: 'box:2,1,1',
      objective,
      within,
      traps: 1,
      starts: 8,
    });
    expect(points[0]).toEqual(nearest.map((at) => expect.closeTo(at, 6)));
    expect(converged).toBe(true);
  },
);

test.each([[[-1, 0.4, 2]], [[-1, -1, 2]]])('a site drawn toward %j stops at the rim of a face', async (target) => {
  const energy = ([site]) => site.reduce((sum, at, a) => sum + (at - target[a]) ** 2, 0);
  const options = { ...QUIET, domain: 'box:2,1,1', objective: { sites: 'surface', energy }, traps: 1, starts: 2 };
  const { points, converged } = await optimize({ ...options, within: 'top' });
  expect(points[0]).toEqual([0, Math.max(0, target[1]), 1].map((at) => expect.closeTo(at, 6)));
  expect(converged).toBe(true);
});
