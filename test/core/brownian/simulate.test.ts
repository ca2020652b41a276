import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { createDomain } from '../../../core/geometry/domain.ts';
import { addScaled, flatten, type Vec3 } from '../../../core/geometry/vector.ts';
import { createRandom } from '../../../core/random.ts';
import { createEnergy } from '../../../objectives/index.ts';
import { Directions } from '../../../core/brownian/directions.ts';
import { simulatePaths, type Simulation, type SimulationRequest } from '../../../core/brownian/index.ts';
import { box, named, shell } from './bodies.ts';
import { capTime, cubeTime, faceTime, shellTime } from './exact.ts';

const cube = box(1, 1, 1);
const central: SimulationRequest = {
  objective: 'capture',
  points: [[0.5, 0.5, 0.5]],
  radii: [0.05],
  seed: 1,
  workers: 1,
};

const deviations = ({ meanTime, standardError }: Simulation, exact: number) =>
  Math.abs(meanTime - exact) / standardError;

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
    const result = await simulatePaths(named('sphere'), { ...central, points: [[0, 0, 0]], radii: [0.3] });
    expect(result.standardError / result.meanTime).toBeLessThanOrEqual(0.005);
    expect(result.standardError / result.meanTime).toBeGreaterThan(0.0049);
    expect(deviations(result, shellTime(0.3, 1))).toBeLessThan(3);
  });

  it.each([
    ['a ball', () => named('sphere'), [0.6, 0.48, 0.64], 0.4, () => capTime(0.4)],
    ['an obstacle', () => shell(0.5), [0.3, 0.24, 0.32], 0.4, () => capTime(0.4, 0.5, 1)],
    ['a box, from a point off its wall', () => box(1, 1, 0.5), [0.5, 0.5, 0.1], 0.05, () => faceTime(0.05)],
  ] as const)('gives the time to a disc on %s', async (_, body, point, radius, exact) => {
    const request = { ...central, objective: 'escape', points: [point], radii: [radius], paths: 10_000 } as const;
    expect(deviations(await simulatePaths(body(), request), exact())).toBeLessThan(3);
  });

  it('shares the paths between unequal traps as the formula does', async () => {
    const points: Vec3[] = [[0.25, 0.25, 0.25], [0.75, 0.75, 0.75]]; // prettier-ignore
    const radii = [0.02, 0.06];
    const energy = createEnergy('capture', cube, { tolerance: 1e-3, radii });
    const { physics } = await energy.score(flatten(points)).finally(() => energy.close());
    const result = await simulatePaths(cube, { ...central, points, radii, paths: 20_000 });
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
    const request = { ...central, points, radii: [0.05 * size], diffusivity: 1e-10, paths: 20_000 };
    const result = await simulatePaths(createDomain({ ...cube.surface, patches }), request);
    expect(deviations(result, (cubeTime(0.05) * size ** 2) / 1e-10)).toBeLessThan(3);
  });

  it('depends on the seed and not on the number of workers', async () => {
    const request: SimulationRequest = { ...central, points: [[0.7, 0, 0]], radii: [0.2], relativeError: 0.03 };
    const body = shell(0.3);
    const one = await simulatePaths(body, request);
    expect(await simulatePaths(body, { ...request, workers: 2 })).toEqual(one);
    const seeds = [1, 2].map((seed) => simulatePaths(cube, { ...central, seed, paths: 250 }));
    const [first, second] = await Promise.all(seeds);
    expect(first.paths).toBe(250);
    expect(first.meanTime).not.toBe(second.meanTime);
  });

  it('stops when it is aborted', async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    const onProgress = () => setTimeout(() => controller.abort(reason));
    const running = simulatePaths(cube, { ...central, paths: 1e8, signal: controller.signal, onProgress });
    await expect(running).rejects.toBe(reason);
  });

  it.each<[Partial<SimulationRequest>, RegExp]>([
    [{ points: [] }, /at least one point/],
    [{ points: [[2, 0, 0]] }, /Trap 1 .* outside/],
    [{ points: [[NaN, 0, 0]] }, /finite/],
    [{ radii: [0.6] }, /does not fit: use a radius below 0.5/],
    [{ radii: [0.1, 0.1] }, /2 radii/],
    [{ radii: [0] }, /positive/],
    [{ radii: [1e-12] }, /jumps.*larger radius/],
    [{ points: [[0.5, 0.5, 0.5], [0.5, 0.5, 0.55]] }, /Sites 1 and 2 overlap/], // prettier-ignore
    [{ diffusivity: -1 }, /diffusivity/],
    [{ relativeError: 5 }, /between 0 and 1/],
    [{ paths: 1 }, /at least 2/],
  ])('refuses %j', async (change, message) => {
    const error = await simulatePaths(cube, { ...central, ...change }).catch((reason) => reason);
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
