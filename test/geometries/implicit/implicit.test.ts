import { describe, expect, test } from 'vitest';
import { unfold } from '../../../core/geometry/symmetry.ts';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { turned } from '../solids.ts';

const { exp, hypot, log, max, PI } = Math;
const around = (half) => [
  [-half, -half, -half],
  [half, half, half],
];
const implicit = (level, bounds = around(2)) => ({ kind: 'implicit', level, bounds, resolution: 20 });
const torus = (x, y, z) => (hypot(x, y) - 1) ** 2 + z * z - 0.25;
const tilted = (level) => (x, y, z) => level(...turned([x - 0.05, y, z + 0.02], 0.4, 0.7));
const BALL = (4 * PI) / 3;

describe('has the exact volume of', () => {
  test.each([
    ['an ellipsoid', implicit('(x/1.5)^2 + y^2 + (1.5*z)^2 - 1'), BALL, { genus: 0, symmetry: { order: 8 } }],
    ['a ball that touches its bounds', implicit('x^2 + y^2 + z^2 - 1', around(1)), BALL, { repairs: [] }],
    ['a body lost in its bounds', implicit('(x - 3)^2 + y^2 + 4*z^2 - 1', around(300)), BALL / 2, {}],
    [
      'a level that is positive inside',
      implicit('1 - x^2 - y^2 - z^2'),
      BALL,
      { repairs: [expect.stringMatching(/positive/)] },
    ],
    [
      'a capsule along x',
      implicit('hypot(max(0, abs(x) - 1), y, z) - 0.5'),
      (2 * PI) / 3,
      { patches: 16, symmetry: { order: 8 } },
    ],
    ['a torus', implicit(torus), PI ** 2 / 2, { genus: 1, symmetry: { mirrorZ: true } }],
    [
      'a tilted torus of 25 nm',
      implicit((...point) => tilted(torus)(...point.map((x) => x / 25e-9)), around(5e-8)),
      (PI ** 2 / 2) * 25e-9 ** 3,
      { genus: 1 },
    ],
    [
      'a thin shell',
      implicit('(x^2 + y^2 + z^2 - 1)*(x^2 + y^2 + z^2 - 0.81)'),
      BALL * 0.271,
      { genus: 0, obstacles: 1 },
    ],
    [
      'a cell with a cavity smaller than the grid',
      implicit((x, y, z) => (hypot(x, y, z) - 1) * (hypot(x - 0.43, y, z) - 0.02)),
      BALL * (1 - 8e-6),
      { obstacles: 1 },
    ],
  ])('%s', async (_, definition, volume, summary) => {
    const found = inspectDomain(await loadDomain(definition));
    expect(found.volume / volume).toBeCloseTo(1, 11);
    expect(found).toMatchObject({ smooth: true, ...summary });
  });
});

test('the patches of a body of genus 2 lie on the level set and close up', async () => {
  const hoop = (x, y, z) => exp(-8 * ((hypot(x, y) - 0.8) ** 2 + z * z));
  const level = (x, y, z) => -log(hoop(x - 0.95, y, z) + hoop(x + 0.95, y, z)) / 8 - 0.12;
  const { surface } = await loadDomain(implicit(level, around(3)));
  expect(surface.genus).toBe(2);
  expect(surface.patches.length).toBeLessThan(30);
  for (const patch of surface.patches) expect(Math.abs(level(...patch.point(0.3, -0.7)))).toBeLessThan(1e-14);
  // The check on users' patches shares no code with the layout: it finds gaps, overlaps, creases and the genus.
  const checked = await loadDomain({ kind: 'patches', patches: unfold(surface.patches, surface.symmetry) });
  expect(inspectDomain(checked)).toMatchObject({ genus: 2, smooth: true, repairs: [] });
});

test('only the wall of a cavity is an obstacle', async () => {
  const { surface } = await loadDomain(implicit((x, y, z) => max(hypot(x, y, z) - 1, 0.3 - hypot(x - 0.4, y, z))));
  for (const patch of surface.patches) expect(patch.obstacle).toBe(hypot(...patch.point(0, 0)) < 0.9);
});

test.each([
  [implicit(torus, around(1.2)), /not closed: its bounds cut the body near/],
  [implicit('x^2 + y^2 + z^2 + 1'), /no wall within its bounds/],
  [implicit('sqrt(x) + y^2 + z^2 - 1'), /level is NaN at \(-2, /],
  [implicit('((x - 1)^2 + y^2 + z^2)*((x + 1)^2 + y^2 + z^2) - 0.7'), /2 separate bodies/],
  [implicit('((x - 1)^2 + y^2 + z^2)*((x + 1)^2 + y^2 + z^2) - 1'), /intersects itself/],
  [implicit('max(abs(x), abs(y), abs(z)) - 1'), /sharp edge/],
  [implicit('min(hypot(x - 0.2, y, z), hypot(x + 0.2, y, z)) - 1'), /sharp edge/],
  [
    implicit('x', [
      [-1, 1],
      [-1, 1],
      [-1, 1],
    ]),
    /"bounds" .* two opposite corners/,
  ],
  [{ ...implicit('(x - 0.1)^2 + y^2 + z^2 - 1'), symmetry: { mirrors: ['x'] } }, /declared symmetry/],
])('refuses a faulty level set (%#)', (definition, message) => expect(loadDomain(definition)).rejects.toThrow(message));
