import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { InputError } from '../../core/errors.ts';
import { add, flatten, scale, toPoints } from '../../core/geometry/vector.ts';
import { createRandom } from '../../core/random.ts';
import { createEnergy, openSurrogate } from '../../objectives/index.ts';
import { shellRegular } from '../core/green/series.ts';
import { cubes, hollowBall, mapped, shape } from '../shapes.ts';
import { expectDerivatives, expectMoves } from './derivatives.ts';

const opened = [];
function capture(domain, options = {}) {
  opened.push(createEnergy('capture', domain, { tolerance: 1e-7, workers: 1, ...options }));
  return opened.at(-1);
}
afterAll(() => Promise.all(opened.map((energy) => energy.close())));

const [ball, ellipsoid] = [shape('sphere'), shape('ellipsoid')];
const x = flatten([
  [0.3, 0.1, -0.2],
  [-0.4, 0.3, 0.1],
  [0, -0.5, 0.15],
]);
const radii = [0.01, 0.02, 0.015];

describe('derivatives against differences', () => {
  it.each([
    ['closed form', shape('sphere', 1.3)],
    ['solver', ellipsoid],
  ])('of the full model: %s', async (_, domain) => {
    await expectDerivatives(await capture(domain, { radii }).fullModel(x), x, 1e-5, 1e-8);
  });

  it('of the low-rank model', async () => {
    await expectDerivatives(
      await openSurrogate(await capture(ellipsoid, { radii }).surrogate(3), ellipsoid),
      x,
      1e-4,
      1e-6,
    );
  });

  it('of the repulsion that guards a flat wall', async () => {
    const box = cubes([[0, 0, 0]]);
    const objective = await openSurrogate(await capture(box).surrogate(2), box);
    await expectDerivatives(
      objective,
      flatten([
        [0.5, 0.4, 0.07],
        [0.4, 0.6, 0.7],
      ]),
      1e-5,
      1e-4,
    );
  });

  it.each([
    ['closed form', ball],
    ['low-rank model', ellipsoid],
  ])('of removing and inserting a trap: %s', async (_, domain) => {
    await expectMoves(capture(domain), domain, x);
  });
});

describe('the surrogate', () => {
  it.each([
    ['torus', shape('torus')],
    ['blob', shape('blob')],
    ['box', cubes([[0, 0, 0]], { size: [2, 1, 1] })],
  ])('is as accurate as it says on the %s, and never attracts a trap to the wall', async (_, domain) => {
    const [energy, random] = [capture(domain, { tolerance: domain.surface.smooth ? 1e-6 : 1e-3 }), createRandom(4)];
    const model = await energy.surrogate(4);
    const [four, one] = [
      await openSurrogate(structuredClone(model), domain),
      await openSurrogate(await energy.surrogate(1), domain),
    ];
    const sites = flatten(Array.from({ length: 4 }, () => domain.sample(random, 1.8 * model.clearance)));
    const full = (await energy.score(sites)).energy;
    expect(Math.abs(four.evaluate(sites) - full)).toBeLessThan(
      model.accuracy * Math.max(Math.abs(full), 1 / domain.length),
    );
    for (let i = 0; i < 200; i++) {
      const { point, normal } = domain.nearest(domain.sampleWall(random));
      const heights = [0.05, 0.3, 0.7, -0.1].map((depth) =>
        one.evaluate(flatten([add(point, scale(normal, -depth * model.clearance))])),
      );
      if (heights[2] === Infinity || domain.contains(add(point, scale(normal, 0.1 * model.clearance)))) continue;
      expect(heights[0]).toBeGreaterThan(heights[1]);
      expect(heights[3]).toBe(Infinity);
    }
  });
});

it('has a surrogate that follows the full model up to the wall, for traps that are held there', async () => {
  const [body, exact] = [shape('ellipsoid', 1, 1, 1), capture(ball)];
  const model = await capture(body, { held: true }).surrogate(2);
  const objective = await openSurrogate(model, body);
  for (const share of [0.7, 0.3, 0.05]) {
    const depth = share * model.clearance;
    const sites = flatten([scale([0.36, 0.48, 0.8], 1 - depth), [0.1, -0.3, 0.2]]);
    const error = objective.evaluate(sites) - (await exact.score(sites)).energy;
    expect(Math.abs(error) * 8 * Math.PI * depth).toBeLessThan(0.06);
    if (share > 0.1) await expectDerivatives(objective, sites, 1e-6, 1e-6);
  }
});

it('fits a surrogate around an obstacle', async () => {
  const shell = hollowBall(0.35);
  const model = await capture(shell).surrogate(1);
  const error = (await openSurrogate(model, shell)).evaluate(Float64Array.of(0, 0, 0.68)) - shellRegular(0.35, 0.68);
  expect(Math.abs(error)).toBeLessThan(model.accuracy / shell.length);
});

it('fits a surrogate across a narrow slit', async () => {
  // A U whose arms are 0.02 apart.
  const squeeze = ([a, b, c]) => [a, b <= 1 ? b : b <= 2 ? 1 + 0.02 * (b - 1) : b - 0.98, c];
  const folded = mapped(
    cubes([
      [0, 0, 0],
      [1, 0, 0],
      [2, 0, 0],
      [0, 1, 0],
      [0, 2, 0],
      [1, 2, 0],
      [2, 2, 0],
    ]),
    squeeze,
  );
  const [energy, sites] = [
    capture(folded, { tolerance: 1e-2 }),
    flatten([
      [2.4, 0.5, 0.5],
      [1.6, 1.5, 0.5],
    ]),
  ];
  const [model, full] = [await energy.surrogate(2), await energy.score(sites)];
  expect(Math.abs((await openSurrogate(model, folded)).evaluate(sites) - full.energy)).toBeLessThan(
    model.accuracy / folded.length,
  );
});

describe('properties', () => {
  const options = { seed: 11, numRuns: 3 };
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const reference = capture(ellipsoid).score(x);

  it('scales like 1/length, from femtometres to kilometres', async () => {
    for (const length of [1e-15, 25e-9, 3e3]) {
      const { energy, gradient, toleranceMet } = await capture(
        shape('ellipsoid', 1.5 * length, length, (2 * length) / 3),
      ).score(x.map((value) => value * length));
      expect(toleranceMet).toBe(true);
      expect(energy * length).toBeCloseTo((await reference).energy, 11);
      expect(gradient[0] * length ** 2).toBeCloseTo((await reference).gradient[0], 10);
    }
  });

  it('is unchanged by a rigid motion, which also hides the symmetry', () =>
    fc.assert(
      fc.asyncProperty(between(0.2, 3), between(-1e3, 1e3), async (angle, shift) => {
        const motion = ([a, b, c]) => [
          b * Math.cos(angle) - c * Math.sin(angle) + shift,
          b * Math.sin(angle) + c * Math.cos(angle),
          a - 7,
        ];
        const moved = await capture(mapped(ellipsoid, motion), { tolerance: 1e-4 }).score(
          flatten(toPoints(x).map(motion)),
        );
        expect(Math.abs(moved.energy - (await reference).energy)).toBeLessThan(moved.errorEstimate);
      }),
      { ...options, numRuns: 2 },
    ));

  it('is unchanged by relabelling traps with their radii', async () => {
    const original = await capture(ellipsoid, { radii, tolerance: 1e-5 }).score(x);
    await fc.assert(
      fc.asyncProperty(fc.shuffledSubarray([0, 1, 2], { minLength: 3 }), async (order) => {
        const relabelled = capture(ellipsoid, { radii: order.map((j) => radii[j]), tolerance: 1e-5 });
        const { energy, physics } = await relabelled.score(flatten(order.map((j) => toPoints(x)[j])));
        expect(energy).toBeCloseTo(original.energy, 13);
        expect(physics.shares).toEqual(order.map((j) => expect.closeTo(original.physics.shares[j], 13)));
      }),
      options,
    );
  });
});

describe('physical outputs', () => {
  it('give the exact mean time of one central trap to second order', async () => {
    const a = 0.01;
    // The mean of (a² − r²)/6 + (1/a − 1/r)/3 over the shell a < r < 1.
    const exact = (((1 - a ** 3) * (a * a + 2 / a)) / 6 - (1 - a ** 5) / 10 - (1 - a * a) / 2) / (1 - a ** 3);
    const { physics, warnings } = await capture(ball, { radii: [a], diffusivity: 2 }).score(new Float64Array(3));
    expect(Math.abs(2 * physics.meanTime - exact)).toBeLessThan(a * a);
    expect(physics.decayRate * physics.meanTime).toBeCloseTo(1, 14);
    expect(warnings).toEqual([]);
  });

  it('agree between the solver and the closed form for unequal traps', async () => {
    const [solved, exact] = [
      await capture(shape('ellipsoid', 1, 1, 1), { radii }).score(x),
      await capture(ball, { radii }).score(x),
    ];
    expect(Math.abs(solved.energy - exact.energy)).toBeLessThan(solved.errorEstimate);
    expect(solved.physics.meanTime).toBeCloseTo(exact.physics.meanTime, 7);
    expect(solved.physics.shares).toEqual(exact.physics.shares.map((share) => expect.closeTo(share, 9)));
  });

  it('warn of traps that are large or close', async () => {
    const { warnings } = await capture(ball, { radii: [0.2] }).score(
      flatten([
        [0.5, 0, 0],
        [0, 0, 0],
      ]),
    );
    expect(warnings).toEqual([
      expect.stringMatching(/1 and 2 are only/),
      expect.stringMatching(/radii from the wall/),
      expect.stringMatching(/large/),
    ]);
  });
});

describe('bad input', () => {
  it.each([
    [
      [
        [1, 0, 0],
        [0, 0, 0],
      ],
      undefined,
      /Trap 2 .* outside/,
    ],
    [[[1.5, 0, 0]], undefined, /on the wall/],
    [
      [
        [1, 0, 0],
        [1, 0, 0],
      ],
      undefined,
      /coincide/,
    ],
    [
      [
        [1, 0, 0],
        [1.1, 0, 0],
      ],
      [0.1],
      /overlap/,
    ],
    [[[1.45, 0, 0]], [0.1], /does not fit/],
    [[[1, 0, 0]], [0.1, 0.2], /2 radii for 1/],
  ])('is refused: %j with radii %j', async (points, given, message) => {
    const error = await capture(shape('torus', 1, 0.5), { radii: given })
      .score(flatten(points))
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it('is refused before any work if the traps cannot fit', () => {
    const check = (count, radius) => () => capture(shape('torus', 1, 0.5), { radii: [radius] }).checkCount(count);
    expect(check(1, 0.51)).toThrow(/1 trap of radius 0.51 does not fit/);
    expect(check(200, 0.2)).toThrow(/do not fit/);
    expect(check(2001, 1e-3)).toThrow(/from 1 to 2000/);
    expect(check(1, 0.49)).not.toThrow();
  });
});
