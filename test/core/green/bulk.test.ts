import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { distance, dot, scale } from '../../../core/geometry/vector.ts';
import { bulkGreen } from '../../../core/green/bulk/green.ts';
import { cubes, hollowBall, shape } from '../../shapes.ts';
import { ballFormula, boxRegular, shellRegular } from './series.ts';

const green = (domain, source, options) =>
  bulkGreen(domain, { source, side: 'interior', targets: [], tolerance: 1e-8, workers: 1, ...options });
const free = (x, y) => 1 / (4 * Math.PI * distance(x, y));
const gradientOf = (f, at) => at.map((value, c) => (f(at.with(c, value + 1e-5)) - f(at.with(c, value - 1e-5))) / 2e-5);
const [ball, solved] = [shape('sphere'), shape('ellipsoid', 1, 1, 1)];

function expectBounded({ regular, errorEstimate, toleranceMet }, exact, allowed) {
  expect(toleranceMet).toBe(true);
  expect(errorEstimate).toBeLessThan(allowed);
  expect(Math.abs(regular - exact)).toBeLessThan(errorEstimate);
}

describe('the unit ball', () => {
  it.each([
    ['interior', [-0.25, 1 / 3, -0.2], [0.3, -0.4, 0.2]],
    ['exterior', [1.2, 0.9, 0.5], [-0.3, 1.4, 0.2]],
  ])("has the paper's %s closed form, with both gradients", async (side, y, x) => {
    const [target] = (await green(ball, y, { side, targets: [x] })).targets;
    const exact = (a, b) => free(a, b) + ballFormula(side, a, b);
    expect(target.value).toBeCloseTo(exact(x, y), 14);
    expect(
      distance(
        target.gradient,
        gradientOf((at) => exact(at, y), x),
      ),
    ).toBeLessThan(1e-9);
    expect(
      distance(
        target.sourceGradient,
        gradientOf((at) => exact(x, at), y),
      ),
    ).toBeLessThan(1e-9);
  });

  it("is solved to the paper's 5e-12", async () => {
    const [y, targets] = [
      [-0.25, 1 / 3, -0.2],
      [
        [0.3, -0.4, 0.2],
        [0, 0, 0],
      ],
    ];
    const result = await green(solved, y, { targets, tolerance: 1e-12 });
    expectBounded(result, ballFormula('interior', y, y), 1e-12);
    result.targets.forEach(({ point, value }) =>
      expect(value / (free(point, y) + ballFormula('interior', point, y))).toBeCloseTo(1, 11),
    );
  });

  it.each([
    ['interior', [0.1, 0.3, -0.2], [[0.6, 0, 0.8], [0, 0, 1], scale([0.36, 0.48, 0.8], 0.9999)]],
    [
      'exterior',
      [1.6, 0.4, 0.5],
      [
        [0.6, 0, -0.8],
        [3.2, 0.8, 1],
        [300, 2, 1],
      ],
    ],
  ])('is solved at %s targets on the wall, beside it and in line with the source', async (side, y, targets) => {
    const [result, exact] = [await green(solved, y, { side, targets }), await green(ball, y, { side, targets })];
    expectBounded(result, exact.regular, 1e-8);
    expect(distance(result.regularGradient, exact.regularGradient)).toBeLessThan(1e-8);
    result.targets.forEach((target, i) => {
      expect(Math.abs(target.value - exact.targets[i].value)).toBeLessThan(target.errorEstimate);
      expect(distance(target.gradient, exact.targets[i].gradient)).toBeLessThan(1e-6);
      expect(distance(target.sourceGradient, exact.targets[i].sourceGradient)).toBeLessThan(1e-7);
    });
  });

  it('is right near the wall, or says that it is not', async () => {
    const y = scale([0.36, 0.48, 0.8], 0.99);
    const exact = ballFormula('interior', y, y);
    expectBounded(await green(solved, y, { tolerance: 1e-4 }), exact, 1e-4 * exact);
    const starved = await green(solved, y, { maxMemory: 6e7 });
    expect(starved.toleranceMet).toBe(false);
    expect(Math.abs(starved.regular - exact)).toBeLessThan(starved.errorEstimate);
  });
});

describe('other bodies', () => {
  it.each([
    ['interior', [1.05, 0.1, 0.15], [0.2, 0.85, -0.1]],
    ['exterior', [0.05, 0, 0.3], [1, 0.5, 1.1]],
  ])('are reciprocal: the torus, %s', async (side, y, x) => {
    const torus = shape('torus');
    const [[forth], [back]] = [
      (await green(torus, y, { side, targets: [x], tolerance: 1e-6 })).targets,
      (await green(torus, x, { side, targets: [y], tolerance: 1e-6 })).targets,
    ];
    expect(Math.abs(forth.value - back.value)).toBeLessThan(forth.errorEstimate + back.errorEstimate);
    expect(distance(forth.sourceGradient, back.gradient)).toBeLessThan(1e-6);
  });

  it('have no flux through the wall', async () => {
    const blob = shape('blob');
    const walls = [
      [1, 1, 1],
      [0, -1, 0.2],
    ].map((point) => blob.nearest(point));
    const { targets } = await green(blob, [0.2, 0.1, 0.1], {
      targets: walls.map(({ point }) => point),
      tolerance: 1e-6,
    });
    targets.forEach(({ gradient }, i) => expect(Math.abs(dot(gradient, walls[i].normal))).toBeLessThan(1e-4));
  });

  it.each([
    [false, 1e-3],
    [true, 1e-3],
    [false, 1e-6],
  ])('match an Ewald sum: a box (triangles %s) at %d', async (triangles, tolerance) => {
    const [size, y, x] = [
      [2, 1, 1.5],
      [0.5, 0.4, 0.9],
      [1.7, 0.8, 0.3],
    ];
    const result = await green(cubes([[0, 0, 0]], { size, triangles }), y, { targets: [x], tolerance });
    expectBounded(result, boxRegular(size, y, y), tolerance);
    expect(Math.abs(result.targets[0].value - free(x, y) - boxRegular(size, x, y))).toBeLessThan(
      result.targets[0].errorEstimate,
    );
  });

  it('bound their error at a re-entrant edge', async () => {
    const [bent, y] = [
      cubes([
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ]),
      [1.4, 0.5, 0.5],
    ];
    const fine = await green(bent, y, { tolerance: 3e-5 });
    expect(fine.toleranceMet).toBe(true);
    for (const tolerance of [1e-2, 1e-3]) expectBounded(await green(bent, y, { tolerance }), fine.regular, tolerance);
  });

  it('match the series of a spherical shell, whose core the exterior ignores', async () => {
    const shell = hollowBall(0.3);
    expectBounded(
      await green(shell, scale([0.36, 0.48, 0.8], 0.65), { tolerance: 1e-6 }),
      shellRegular(0.3, 0.65),
      1e-6,
    );
    const outside = { side: 'exterior', tolerance: 1e-6 };
    expectBounded(await green(shell, [2, 0, 0], outside), (await green(ball, [2, 0, 0], outside)).regular, 1e-6);
    await expect(green(shell, [0.1, 0, 0], outside)).rejects.toThrow(/inside the body/);
  });
});

describe('resources', () => {
  it('reads a stored set-up back to the same bits, and rebuilds a cut one', async () => {
    const [entries, hits] = [new Map(), []];
    const store = {
      async readInto(key, parts) {
        let rest = entries.get(key);
        hits.push(rest?.length === parts.reduce((sum, { length }) => sum + length, 0));
        for (const part of hits.at(-1) ? parts : []) {
          part.set(rest.subarray(0, part.length));
          rest = rest.subarray(part.length);
        }
        return hits.at(-1);
      },
      write: async (key, parts) => void entries.set(key, Buffer.concat(parts)),
    };
    const run = () => green(shape('ellipsoid'), [0.1, 0, 0], { store, tolerance: 1e-10 });
    const first = await run();
    expect(await run()).toEqual(first);
    expect(hits).toContain(true);
    for (const [key, bytes] of entries) entries.set(key, bytes.subarray(8));
    expect(await run()).toEqual(first);
  });

  it.each([
    [[2, 0, 0], {}, /outside the body/],
    [[0.6, 0, 0.8], {}, /--on-surface/],
    [[0, 0, 0], { targets: [[0, 0, 0]] }, /coincides/],
    [
      [0, 0, 0],
      {
        targets: [
          [0, 0, 0.5],
          [0, 0, 1.1],
        ],
      },
      /Target 2 .* outside/,
    ],
    [[0, 0, 0], { maxMemory: 1e5, onProgress: () => expect.unreachable() }, /needs about .* GB .*--max-memory/],
  ])('refuses %j with %j', async (source, options, message) => {
    const error = await green(solved, source, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});
