import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { optimize, simulate, solve, study } from '../../../dist/runs/index.js';
import { answer, essence, narrowcap, readJson, scratch } from '../command.ts';

const QUIET = { domain: 'sphere', workers: 1, cache: false };
const PAIR = [
  [0.3, 0, 0],
  [-0.3, 0, 0],
];

describe('solve', () => {
  test.each([
    [{ points: PAIR, radius: 0.31 }, /overlap/],
    [{ points: [[0.8, 0, 0]], radius: 0.21 }, /does not fit/],
    [{}, /Nothing absorbs/],
    [{ points: PAIR }, /radius/],
    [{ absorb: 'neck' }, /Its parts are/],
    [{ absorb: 'z > 2' }, /z > 2/],
    [{ points: PAIR, radius: 0.1, from: [0.35, 0, 0] }, /inside ball 1/],
    [{ points: PAIR, radius: 0.1, targets: [[2, 0, 0]] }, /Target 1/],
    [{ points: PAIR, radius: 0.1, absorb: 'all', reactivity: [1, 2] }, /one for the part/],
  ])('refuses %j', async (options, says) => {
    const { InputError } = await import('../../../dist/core/errors.js');
    const refused = solve({ ...QUIET, ...options });
    await expect(refused).rejects.toThrow(says);
    await expect(refused).rejects.toBeInstanceOf(InputError);
  });

  test('agrees with Brownian paths for reactive balls beside an absorbing end', async () => {
    const problem = {
      ...QUIET,
      domain: 'box:2,1,1',
      points: [
        [0.7, 0.5, 0.5],
        [1.4, 0.3, 0.6],
      ],
      radius: [0.2, 0.1],
      absorb: 'x < 1e-9',
      reactivity: [5, 50, 2],
    };
    const paths = 5000;
    const [exact, walked] = [await solve(problem), await simulate({ ...problem, paths })];
    expect(walked.standardError).toBeLessThan(0.02 * exact.meanTime);
    expect(Math.abs(walked.meanTime - exact.meanTime)).toBeLessThan(4 * walked.standardError);
    exact.shares.forEach((share, j) =>
      expect(Math.abs(walked.shares[j] - share)).toBeLessThan(4 * Math.sqrt((share * (1 - share)) / paths)),
    );
  });

  test('saves its fields, and ends with status 3 on a tolerance below rounding', async () => {
    const cwd = scratch({ 'p.csv': '0,0,0\n' });
    const { status, stdout } = await narrowcap(
      cwd,
      'solve --domain sphere --points p.csv --radius 0.5 --tol 1e-17 --out run --json',
    );
    expect(status).toBe(3);
    expect(JSON.parse(stdout)).toMatchObject({ toleranceMet: false, asymptotic: expect.closeTo(1 / 1.5 - 0.6, 10) });
    expect(existsSync(join(cwd, 'run', 'report.html'))).toBe(true);
    const { wall, absorbers } = readJson(cwd, 'run', 'fields.json');
    for (const time of wall.values) expect(time).toBeCloseTo(1 / 1.5 + 0.25 / 6 - 0.5, 3);
    for (const flux of absorbers[0].values) expect(flux).toBeCloseTo(1 / Math.PI, 6);
  });
});

describe('--finite-size', () => {
  const exact = { ...QUIET, finiteSize: true, starts: 2 };

  test.each([
    [{ radius: [0.2, 0.3], reactivity: [5, 50], diffusivity: 3 }, 'meanTime'],
    [{ radius: 0.15, from: [0.7, 0, 0], within: 'x < 0.1' }, 'meanTimeFrom'],
  ])("with %j it reports solve's time, at a minimum of %s", async ({ within, ...physics }, time) => {
    const best = await optimize({ ...exact, ...physics, within, traps: 2 });
    expect(best).toMatchObject({ status: 'done', isLocalMinimum: true, inputs: { tolerance: 1e-6 } });
    const at = (points) => solve({ ...QUIET, ...physics, points });
    const there = await at(best.points);
    expect(best[time] / there[time]).toBeCloseTo(1, 6);
    expect(best.finiteSize.asymptotic / there.asymptotic).toBeCloseTo(1, 6);
    for (const spread of [0.99, 1.01]) {
      const moved = best.points.map(([x, y, z]) => [Math.min(spread * x, within ? 0.1 : 1), spread * y, spread * z]);
      expect((await at(moved))[time]).toBeGreaterThan(there[time]);
    }
  });

  test('large balls come to rest against each other', async () => {
    const [best] = (await study({ ...exact, traps: [2], radius: 0.46, tolerance: 1e-4 })).results;
    expect(best).toMatchObject({ converged: true, activeConstraints: [{ kind: 'overlap' }] });
    for (const point of best.points) expect(Math.hypot(...point)).toBeCloseTo(0.46, 3);
  });

  test('a receptor goes as far from a fixed one as it may, and is pushed on as the capacitance grows', async () => {
    const physics = { objective: 'receptors', radius: 0.3, tolerance: 1e-3 };
    const best = await optimize({ ...exact, ...physics, traps: 1, fixed: [[0, 0, 1]], within: 'z > 0.4', starts: 1 });
    expect(best.converged).toBe(true);
    expect(best.points[1][2]).toBeCloseTo(0.4, 6);
    // What is minimised is N²/4πC, and the multiplier is its slope along z.
    const at = async (z) => {
      const { capacitance } = await solve({
        ...QUIET,
        ...physics,
        points: [
          [0, 0, 1],
          [Math.sqrt(1 - z * z), 0, z],
        ],
      });
      return 1 / (Math.PI * capacitance);
    };
    const [lower, higher] = [await at(0.35), await at(0.45)];
    expect(((lower + higher) / 2) * Math.PI * best.capacitance).toBeCloseTo(1, 2);
    expect((higher - lower) / 0.1 / best.activeConstraints[0].multiplier).toBeCloseTo(1, 1);
  });

  test('shards merge into the result of a whole run', async () => {
    const [cwd, line] = [
      scratch(),
      'optimize --domain sphere --traps 2 --radius 0.1 --finite-size --starts 2 --workers 1',
    ];
    for (const i of [1, 2]) await answer(cwd, `${line} --shard ${i}/2 --out s${i}`);
    const [merged, whole] = [await answer(cwd, 'merge s1 s2'), await optimize({ ...exact, traps: 2, radius: 0.1 })];
    expect(essence(merged)).toEqual(essence(whole));
  });

  test.each([
    [{}, /give --radius/],
    [{ radius: 0.1, minimize: 'energy' }, /minimises the time/],
    [{ radius: 0.1, objective: 'own.js' }, /capture, escape or receptors/],
  ])('refuses %j', (options, says) => expect(optimize({ ...exact, traps: 2, ...options })).rejects.toThrow(says));
});
