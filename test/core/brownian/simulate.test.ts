import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { createDomain } from '../../../core/geometry/domain.ts';
import { addScaled, flatten, type Vec3 } from '../../../core/geometry/vector.ts';
import { createRandom } from '../../../core/random.ts';
import { createEnergy } from '../../../objectives/index.ts';
import { Directions } from '../../../core/brownian/directions.ts';
import { simulatePaths, type Simulation } from '../../../core/brownian/index.ts';
import { simulateSummary } from '../../../runs/cli/summaries/simulate.ts';
import { simulate } from '../../../runs/index.ts';
import { scratch } from '../../runs/command.ts';
import { box, named, problemOf } from './bodies.ts';
import { capTime, cubeTime, shellTime } from './exact.ts';

const cube = box(1, 1, 1);
const central = { points: [[0.5, 0.5, 0.5]], radius: 0.05, seed: 1, workers: 1, cache: false };
const run = (domain, options) => simulatePaths(domain, { ...options, ...problemOf(domain, options) });

const deviations = ({ value, standardError }: Simulation, exact: number) => Math.abs(value - exact) / standardError;

describe('the reference values', () => {
  it('match the closed form for a trap and the expansion for a small disc', () => {
    expect(shellTime(0.01, 1)).toBeCloseTo(32.733399, 6);
    const a = 0.01;
    const expansion = (Math.PI / (3 * a)) * (1 + (a / Math.PI) * (Math.log(1 / (2 * a)) - 0.3));
    expect(capTime(a) / expansion).toBeCloseTo(1, 4);
  });
});

describe('simulatePaths', () => {
  it('gives the exact time of a central trap, to 0.5% by default', async () => {
    const result = await run(named('sphere'), { ...central, points: [[0, 0, 0]], radius: 0.3 });
    expect(result.standardError / result.value).toBeLessThanOrEqual(0.005);
    expect(result.standardError / result.value).toBeGreaterThan(0.0049);
    expect(deviations(result, shellTime(0.3, 1))).toBeLessThan(3);
  });

  it('shares the paths between unequal traps as the formula does', async () => {
    const points: Vec3[] = [[0.25, 0.25, 0.25], [0.75, 0.75, 0.75]]; // prettier-ignore
    const radii = [0.02, 0.06];
    const energy = createEnergy('capture', cube, { tolerance: 1e-3, radii });
    const { physics } = await energy.score(flatten(points)).finally(() => energy.close());
    const result = await run(cube, { ...central, points, radius: radii, paths: 20_000 });
    expect(deviations(result, physics.meanTime!)).toBeLessThan(3);
    expect(Math.abs(result.shares[0] - physics.shares![0])).toBeLessThan(3 * result.shareErrors[0]);
    expect(result.shares[0] + result.shares[1]).toBeCloseTo(1, 14);
  });

  it('does not depend on units or position', async () => {
    const [size, origin]: [number, Vec3] = [25e-9, [1e-5, -2e-5, 0]];
    const patches = cube.surface.patches.map((patch) => ({
      ...patch,
      point: (u: number, v: number) => addScaled(origin, size, patch.point(u, v)),
    }));
    const points = [addScaled(origin, size, central.points[0])];
    const request = { ...central, points, radius: 0.05 * size, diffusivity: 1e-10, paths: 20_000 };
    const result = await run(createDomain({ ...cube.surface, patches }), request);
    expect(deviations(result, (cubeTime(0.05) * size ** 2) / 1e-10)).toBeLessThan(3);
  });

  it('depends on the seed and not on the number of workers', async () => {
    const request = { ...central, points: [[0.7, 0.5, 0.5]], radius: 0.2, relativeError: 0.03 };
    const one = await run(cube, request);
    expect(await run(cube, { ...request, workers: 2 })).toEqual(one);
    const seeds = [1, 2].map((seed) => run(cube, { ...central, seed, paths: 250 }));
    const [first, second] = await Promise.all(seeds);
    expect(first.paths).toBe(250);
    expect(first.value).not.toBe(second.value);
  });

  it('stops when it is aborted', async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    const onEstimate = () => setTimeout(() => controller.abort(reason));
    const running = run(cube, { ...central, paths: 1e8, signal: controller.signal, onEstimate });
    await expect(running).rejects.toBe(reason);
  });
});

describe('simulate', () => {
  const options = { ...central, domain: 'box:1,1,1' };

  it('names what it measures, and keeps a folder with the survival curve', async () => {
    const out = scratch();
    const result = await simulate({
      ...options,
      radius: 0.2,
      from: [0.1, 0.1, 0],
      absorb: 'x >= 1',
      times: 0.2,
      paths: 200,
      out,
    });
    expect(result).toMatchObject({
      meanTimeFrom: expect.any(Number),
      sharesFrom: result.shares,
      inputs: { times: [0.2] },
    });
    expect(result).not.toHaveProperty('meanTime');
    expect(result.shares).toHaveLength(2);
    expect(simulateSummary(result).join()).toMatch(/from the point[^]*part[^]*still free/);
    expect(readdirSync(out, { recursive: true })).toContain(join('figures', 'survival.svg'));
  });

  it('moves a window onto the wall, and gives the formula beside the paths', async () => {
    const outside = { domain: 'sphere', objective: 'receptors', points: [[0, 0, 0.995]], radius: 0.1 };
    const { capacitance, standardError, formula, points, warnings } = await simulate({
      ...options,
      ...outside,
      paths: 20_000,
    });
    expect(points[0][2]).toBeCloseTo(1, 9);
    expect(warnings).toEqual([expect.stringContaining('moved onto the wall')]);
    expect(Math.abs(capacitance - formula.capacitance)).toBeLessThan(3 * standardError);
  });

  it.each([
    [{ points: undefined, radius: undefined }, /Nothing absorbs/],
    [{ points: [[2, 0, 0]] }, /Trap 1 .* outside/],
    [{ objective: 'escape' }, /not on the wall/],
    [{ radius: 0.6 }, /does not fit/],
    [{ radius: [0.1, 0.1] }, /2 values for 1 site\./],
    [{ radius: 1e-12 }, /jumps.*larger radius/],
    [{ reactivity: 1e-12 }, /jumps.*reactivity/],
    [{ points: [[0.5, 0.5, 0.5], [0.5, 0.5, 0.55]] }, /1 and 2 overlap/], // prettier-ignore
    [{ from: [0.5, 0.5, 0.52] }, /inside ball 1/],
    [{ from: [0.5, 0.5, 2] }, /outside the body/],
    [{ absorb: 'z > 2' }, /is empty/],
    [{ absorb: 'neck' }, /no part called "neck"/],
    [{ times: [-1] }, /negative/],
    [{ times: 1, objective: 'receptors' }, /not timed/],
    [{ relativeError: 5 }, /between 0 and 1/],
    [{ paths: 1 }, /from 2/],
  ])('refuses %j', async (change, message) => {
    const error = await simulate({ ...options, ...change }).catch((reason) => reason);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

it('draws isotropic unit directions', () => {
  const directions = new Directions();
  directions.seed(createRandom(1));
  const ray = new Float64Array(6);
  const count = 200_000;
  const moments = [0, 0, 0, 0, 0];
  for (let k = 0; k < count; k++) {
    directions.draw(ray);
    const [x, y, z] = ray.subarray(3);
    [x + y + z, x * y + y * z, x * x - 1 / 3, z ** 4 - 1 / 5, directions.uniform() - 0.5].forEach(
      (value, j) => (moments[j] += value / count),
    );
  }
  expect(Math.hypot(...ray)).toBeCloseTo(1, 14);
  for (const moment of moments) expect(Math.abs(moment)).toBeLessThan(3 / Math.sqrt(count));
});
