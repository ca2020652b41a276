import { expect, test } from 'vitest';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';

const { sin, cos, hypot, PI } = Math;
const inspect = async (patches) => inspectDomain(await loadDomain({ kind: 'patches', patches }));

/** The faces of [−1, 1]³, three of which face inward. */
const CUBE = [0, 1, 2].flatMap((axis) =>
  [1, -1].map((side) => (u, v) => [0, 1, 2].map((c) => [side, u, v][(c + 3 - axis) % 3])),
);
const mapped = (move) => CUBE.map((face) => (u, v) => move(face(u, v)));
const ball = (radius) => mapped((point) => point.map((x) => (radius * x) / hypot(...point)));

test('turns patches outward, and finds that they meet smoothly', async () => {
  const found = await inspect(ball(1));
  expect(found.volume).toBeCloseTo((4 * PI) / 3, 12);
  expect(found).toMatchObject({ smooth: true, genus: 0, repairs: [expect.stringMatching(/Flipped 3 patches/)] });
});

test('patches need not meet corner to corner, or at the same speed', async () => {
  const [first, ...others] = ball(1);
  const halves = [
    (u, v) => first(-0.3 + 0.7 * u, Math.tan((v * PI) / 4)),
    { point: (u, v) => first(0.7 + 0.3 * u, v) },
  ];
  expect((await inspect([...halves, ...others])).volume).toBeCloseTo((4 * PI) / 3, 12);
});

test('one patch may close on itself, with poles or with a hole', async () => {
  const tube = (major) => (u, v) => {
    const angle = major ? PI * v : (PI * v) / 2;
    return [(major + cos(angle)) * cos(PI * u), (major + cos(angle)) * sin(PI * u), sin(angle)];
  };
  const [sphere, torus] = [await inspect([tube(0)]), await inspect([tube(3)])];
  expect([sphere.genus, torus.genus, sphere.smooth, torus.smooth]).toEqual([0, 1, true, true]);
  expect(sphere.volume).toBeCloseTo((4 * PI) / 3, 12);
  expect(torus.volume).toBeCloseTo(6 * PI ** 2, 11);
});

test('finds edges and obstacles', async () => {
  const found = await inspect([...ball(0.5), ...CUBE]);
  expect(found.volume).toBeCloseTo(8 - PI / 6, 12);
  expect(found).toMatchObject({ smooth: false, obstacles: 1 });
});

test.each([
  [CUBE.slice(1), /not closed: it has 1 hole/],
  [[(u, v) => [1 + 1e-6, u, v], ...CUBE.slice(1)], /not closed/],
  [[...CUBE, CUBE[0]], /non-manifold/],
  [[...CUBE, ...ball(1.2)], /overlap/],
  [[(u) => [u, NaN, 0]], /patch 0 gives \[.*NaN, 0\] at u = /],
  [[], /"patches" is \[\]/],
])('refuses patches that are not a wall (%#)', (patches, message) => expect(inspect(patches)).rejects.toThrow(message));
