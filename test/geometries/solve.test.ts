import { expect, test } from 'vitest';
import { loadDomain } from '../../geometries/index.ts';
import { createEnergy } from '../../objectives/index.ts';
import { cuboid, triangulated, turned } from './solids.ts';

const { sin, cos, exp, sqrt, PI } = Math;

async function score(spec, points, tolerance) {
  const energy = createEnergy('capture', await loadDomain(spec), { tolerance, workers: 1 });
  try {
    return await energy.score(Float64Array.from(points.flat()));
  } finally {
    await energy.close();
  }
}

function expectWithinEstimate(found, exact, tolerance) {
  expect(found.toleranceMet).toBe(true);
  expect(Math.abs(found.energy - exact)).toBeLessThan(Math.min(tolerance, found.errorEstimate + 1e-12));
}

/** R(y; y) in a box: the time integral of the heat kernel, a product of three sums of images, less 1/V and the free kernel. */
function boxRegularPart(sides, point) {
  const volume = sides[0] * sides[1] * sides[2];
  const images = (side, x, t) => {
    let sum = 0;
    for (let k = -60; k <= 60; k++) sum += exp(-((k * side) ** 2) / t) + exp(-((k * side + x) ** 2) / t);
    return sum;
  };
  // Trapezoids in log t; the free kernel's slow tail, to infinity, is summed with the rest.
  let total = 0;
  for (let s = -30; s < 60; s += 0.1) {
    const t = exp(s);
    const free = (4 * PI * t) ** -1.5;
    total +=
      0.1 *
      t *
      (t > 30
        ? -free
        : free * (sides.reduce((product, side, c) => product * images(side, point[c], t), 1) - 1) - 1 / volume);
  }
  return total;
}

/** R(y; y) at radius s between reflecting spheres of radii a and 1, as a series in spherical harmonics. */
function shellRegularPart(a, s) {
  const volume = (4 * PI * (1 - a ** 3)) / 3;
  const integral =
    (s ** 3 - a ** 3) / (3 * s) +
    (1 - s * s) / 2 +
    ((2 * PI) / volume) * ((1 - a ** 5) / 15 + (a ** 3 * (1 - a * a)) / 3);
  let total = (s * s) / (6 * volume) + a ** 3 / (3 * volume * s) - integral / volume;
  for (let l = 1; l < 200; l++) {
    const [ratio, q] = [l / (l + 1), a ** (2 * l + 1)];
    total += (s ** (2 * l) / ratio + (2 * q) / s + (ratio * (a / s) ** (2 * l + 1)) / s) / (4 * PI * (1 - q));
  }
  return total;
}

test('a tilted box of twelve triangles agrees with the sum of images', async () => {
  const [sides, point] = [
    [2, 1, 1.2],
    [0.7, 0.45, 0.5],
  ];
  const { vertices, faces } = triangulated(cuboid(sides));
  const mesh = { kind: 'mesh', vertices: vertices.map((vertex) => turned(vertex, 0.5, 1)), faces };
  expectWithinEstimate(await score(mesh, [turned(point, 0.5, 1)], 1e-3), boxRegularPart(sides, point), 1e-3);
});

test('a spherical shell, as a level set with a cavity, agrees with its series', async () => {
  const shell = {
    kind: 'implicit',
    level: '(x^2 + y^2 + z^2 - 1)*(x^2 + y^2 + z^2 - 0.09)',
    bounds: [
      [-2, -2, -2],
      [2, 2, 2],
    ],
    resolution: 20,
  };
  expectWithinEstimate(await score(shell, [[0.36, 0.48, 0.25]], 1e-6), shellRegularPart(0.3, 0.65), 1e-6);
});

test('a ball seen from off its centre, as a radial formula, agrees with the closed form', async () => {
  const radius = (theta) => 0.3 * cos(theta) + sqrt(1 - (0.3 * sin(theta)) ** 2);
  const d = 0.2 ** 2 + 0.3 ** 2;
  const exact = (1 / (1 - d) - Math.log(1 - d) + d) / (4 * PI) - 7 / (10 * PI);
  expectWithinEstimate(await score({ kind: 'radial', radius }, [[0.2, 0, 0]], 1e-8), exact, 1e-8);
});

test('a torus as a level set agrees with the same torus as a profile', async () => {
  const points = [
    [1.05, 0, 0.1],
    [-0.5, 0.9, 0],
  ];
  const { energy } = await score({ kind: 'revolution', profile: ['1 + cos(t)/2', 'sin(t)/2'] }, points, 1e-8);
  const level = {
    kind: 'implicit',
    level: '(hypot(x, y) - 1)^2 + z^2 - 1/4',
    bounds: [
      [-2, -2, -1],
      [2, 2, 1],
    ],
    resolution: 20,
  };
  expectWithinEstimate(await score(level, points, 1e-6), energy, 1e-6);
});
