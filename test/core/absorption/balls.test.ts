import { describe, expect, test } from 'vitest';
import { absorptionSolver } from '../../../core/absorption/index.ts';
import { parsePart } from '../../../core/geometry/part.ts';
import { loadDomain } from '../../../geometries/index.ts';

async function solved(spec, centres, radii, { tolerance = 1e-7, absorb, ...given } = {}, request = {}) {
  const domain = await loadDomain(spec);
  const solver = await absorptionSolver(domain, {
    ...{ side: 'interior', sites: 'balls', radii, reactivities: radii.map(() => Infinity), diffusivity: 1 },
    ...{ tolerance, workers: 1, ...given },
    absorb: absorb && { part: parsePart(absorb, domain, '--absorb'), reactivity: Infinity },
  });
  try {
    const solution = await solver.solve(Float64Array.from(centres.flat()), request);
    expect(solution.toleranceMet).toBe(true);
    const samples = request.samples && (await solution.sample(Float64Array.from(request.samples.flat())));
    return { ...solution, samples };
  } finally {
    await solver.close();
  }
}

/** The estimate holds, against a value that has an error of its own. */
const expectWithin = (found, { value, errorEstimate = 0 }) =>
  expect(Math.abs(found.value - value)).toBeLessThanOrEqual(found.errorEstimate + errorEstimate);

/** The mean of c − b/r − r²/6 over a < r < 1. */
const shellMean = (a, b, c) => c - (1.5 * b * (1 - a ** 2) + (1 - a ** 5) / 10) / (1 - a ** 3);

describe('a central ball', () => {
  test.each([
    ['sphere', 0.01, Infinity],
    ['sphere', 0.9, 3],
    ['ellipsoid:1,1,1', 0.3, 0.5],
  ])('in %s, of radius %d and reactivity %d', async (spec, a, kappa) => {
    const D = 2;
    const c = 1 / (3 * a) + a ** 2 / 6 + (D * (1 - a ** 3)) / (3 * a ** 2 * kappa);
    const found = await solved(
      spec,
      [[0, 0, 0]],
      [a],
      { reactivities: [kappa], diffusivity: D },
      { targets: [[0, 0.6, 0.8]] },
    );
    expectWithin(found, { value: shellMean(a, 1 / 3, c) / D });
    expectWithin(found.targets[0], { value: (c - 1 / 2) / D });
  });

  test('competes with a wall that absorbs', async () => {
    const a = 0.3;
    const [b, c] = [(a * (1 + a)) / 6, (1 + a + a * a) / 6];
    const found = await solved(
      'sphere',
      [[0, 0, 0]],
      [a],
      { absorb: 'all', tolerance: 1e-4 },
      { targets: [[0.5, 0, 0]] },
    );
    expectWithin(found, { value: shellMean(a, b, c) });
    expect(found.shares[0]).toBeCloseTo((3 * b - a ** 3) / (1 - a ** 3), 4);
    expect(found.targets[0].shares[0]).toBeCloseTo((1 / 0.5 - 1) / (1 / a - 1), 4);
  });
});

// Two reactive balls that touch, a perfect one near the wall, and two small ones.
const CROWD = [
  [0.2, 0, 0],
  [-0.15, 0, 0],
  [0, 0.3, 0.5],
  [0, -0.5, 0],
  [0.1, 0, -0.5],
];
const [RADII, RATES] = [
  [0.2, 0.15, 0.2, 0.05, 0.02],
  [4, 20, Infinity, 1, Infinity],
];
const TARGETS = [
  [0, -0.6, -0.8],
  [-0.4, 0.3, 0.1],
  [0.1, 0, -0.48],
];

test("the sphere's closed form and its tiles agree, in times, shares and pictures", async () => {
  const [exact, tiled] = [
    await solved(
      'sphere',
      CROWD,
      RADII,
      { reactivities: RATES, tolerance: 1e-5 },
      { targets: TARGETS, samples: TARGETS },
    ),
    // With one target, its shares come from a source there and not from a solve for each ball.
    await solved(
      'ellipsoid:1,1,1',
      CROWD,
      RADII,
      { reactivities: RATES, tolerance: 1e-4 },
      { targets: TARGETS.slice(1), sharesAt: 1, samples: TARGETS },
    ),
  ];
  expectWithin(tiled, exact);
  tiled.targets.forEach((target, i) => expectWithin(target, exact.targets[i + 1]));
  exact.shares.forEach((share, j) => expect(tiled.shares[j]).toBeCloseTo(share, 4));
  exact.targets[1].shares.forEach((share, j) => expect(tiled.targets[0].shares[j]).toBeCloseTo(share, 4));
  expect(exact.shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 10);
  expect(exact.targets[2].value).toBeLessThan(1e-5);
  for (const { samples } of [exact, tiled])
    exact.targets.forEach(({ value }, i) => expect(Math.abs(samples[i] - value)).toBeLessThan(5e-3 * exact.value));
});

test('a wall of a box is a mirror, also for a ball that touches it', async () => {
  const half = await solved('box:1,1,1', [[0.75, 0.5, 0.4]], [0.25], { tolerance: 1e-3 });
  const whole = await solved(
    'box:2,1,1',
    [
      [0.75, 0.5, 0.4],
      [1.25, 0.5, 0.4],
    ],
    [0.25, 0.25],
    { tolerance: 1e-3 },
  );
  expectWithin(half, whole);
});

test("a ball in a cube has the time of Hasimoto's lattice", async () => {
  // 1/4πa − 2.837297/4π + a²/3 holds for the whole cube with T continued into the ball; terms in a⁵ are left out.
  const [a, filled] = [0.1, (4 * Math.PI * 0.1 ** 3) / 3];
  const whole = (1 / a - 2.837297479) / (4 * Math.PI) + a ** 2 / 3;
  const found = await solved('box:1,1,1', [[0.5, 0.5, 0.5]], [a], { tolerance: 1e-4 });
  expectWithin(found, { value: (whole - (filled * a ** 2) / 15) / (1 - filled), errorEstimate: 1e-6 });
});

test("the expansion's relative error falls as the cube of the radius", async () => {
  const errors = [];
  for (const a of [0.02, 0.01, 0.005]) {
    const found = await solved('sphere', CROWD.slice(2), [a, 2 * a, a], { tolerance: 1e-10 }, { asymptotic: true });
    errors.push(found.asymptotic / found.value - 1);
  }
  for (const k of [0, 1]) expect(Math.log2(errors[k] / errors[k + 1])).toBeCloseTo(3, 1);
});

test.each([
  ['sphere', 'value'],
  ['sphere', 'target'],
  ['ellipsoid:1.2,1,0.9', 'value'],
])('in %s, the gradient of the %s agrees with differences', async (spec, gradient) => {
  const [centres, step] = [
    [
      [0.3, 0.1, 0],
      [-0.2, 0, 0.1],
    ],
    1e-3,
  ];
  const direction = [0.3, -0.5, 0.4, 0.2, 0.6, -0.3];
  const at = async (t) => {
    const moved = centres.flat().map((value, i) => value + t * direction[i]);
    const found = await solved(
      spec,
      moved,
      [0.25, 0.15],
      { reactivities: [Infinity, 6], diffusivity: 2 },
      { gradient, targets: [[0, -0.5, 0.5]], sharesAt: 0 },
    );
    return { ...found, value: gradient === 'target' ? found.targets[0].value : found.value };
  };
  const slope = (await at(0)).gradient.reduce((sum, part, i) => sum + part * direction[i], 0);
  expect(((await at(step)).value - (await at(-step)).value) / (2 * step * slope)).toBeCloseTo(1, 4);
});
