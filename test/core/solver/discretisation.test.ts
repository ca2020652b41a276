import { describe, expect, it, vi } from 'vitest';
import { Tile } from '../../../core/geometry/tile.ts';
import { unfold } from '../../../core/geometry/symmetry.ts';
import { distance, dot, subtract } from '../../../core/geometry/vector.ts';
import { ballRegular } from '../../../core/green/ball.ts';
import { WallValues } from '../../../core/green/bulk/wall-values.ts';
import { Group } from '../../../core/linear/group.ts';
import { gaussRule } from '../../../core/legendre.ts';
import { layPanels } from '../../../core/quadrature/panels.ts';
import { heap, withArenaAsync } from '../../../core/simd/heap.ts';
import { KernelPool } from '../../../core/simd/kernel-pool.ts';
import { directSystem } from '../../../core/equation/direct.ts';
import { iterativeSystem } from '../../../core/equation/iterative.ts';
import { FastSum } from '../../../core/equation/multipole.ts';
import { meanWeights } from '../../../core/equation/system.ts';
import { baseTiles, splitBySize } from '../../../core/solver/tiling.ts';
import { chartPatches } from '../../../geometries/shapes/chart.ts';
import { cubes, shape } from '../../shapes.ts';

const pool = new KernelPool({ workers: 1 });
const gap = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

/** R(y; y) on given tiles, by the direct method or, with an accuracy, the iterative one. */
const regular = (body, side, y, tiles, order, symmetry, accuracy) =>
  withArenaAsync(async (arena) => {
    const request = { pool, arena, body, side, wall: layPanels(arena, tiles, order, new Group(symmetry)) };
    const system = await (accuracy ? iterativeSystem(request, accuracy) : directSystem(request, false));
    return (await new WallValues(system, body, side).field(Float64Array.from(y), Float64Array.of(1))).potential[0];
  });

describe('quadrature rules', () => {
  it.each([1, 2, 7, 20])('integrate degree 2n − 1 exactly with %i points', (n) => {
    const integral = ({ nodes, weights }, power) =>
      nodes.reduce((sum, x, i) => sum + weights[i] * ((1 + x) / 2) ** power, 0);
    expect(integral(gaussRule(n), 2 * n - 1)).toBeCloseTo(1 / n, 14);
    expect(integral(gaussRule(n, true), 2 * n)).toBeCloseTo(2 / (2 * n + 1), 14);
  });
});

describe("Green's identity", () => {
  // The wall values of a harmonic function solve the equation whose data are its normal derivative.
  it.each([
    ['ellipsoid', shape('ellipsoid'), 'interior', [2.5, 1, 1.5], 10, 1e-8],
    ['torus', shape('torus', 1, 0.5), 'interior', [1, 1.5, 1.5], 8, 1e-6],
    ['ellipsoid', shape('ellipsoid'), 'exterior', [0.2, 0.1, 0], 10, 1e-6],
    [
      'L of cubes',
      cubes(
        [
          [0, 0, 0],
          [1, 0, 0],
          [0, 1, 0],
        ],
        { triangles: true },
      ),
      'interior',
      [3, 3, 2],
      6,
      1e-6,
    ],
  ])('holds on the %s (%#)', (_, body, side, pole, order, allowed) =>
    withArenaAsync(async (arena) => {
      const tiles = body.surface.smooth ? baseTiles(body) : body.surface.patches;
      const wall = layPanels(arena, tiles, order, new Group(body.surface.symmetry));
      const system = await directSystem({ pool, arena, body, side, wall }, true);
      const points = Array.from({ length: wall.nodeSet.count }, (_, i) => wall.nodeSet.point(i));
      const exact = points.map((point) => 1 / distance(point, pole));
      const data = arena.copy(
        points.map((point, i) => dot(subtract(pole, point), wall.nodeSet.areaVector(i)) * exact[i] ** 3),
      );
      await system.singleLayer(data);
      const mean = meanWeights(body, wall.nodeSet).reduce((sum, weight, i) => sum + weight * exact[i], 0);
      data.set(data.map((value) => (side === 'interior' ? value + mean : -value)));
      await system.solve(data);
      expect(gap(data, exact)).toBeLessThan(allowed);
    }),
  );

  it('gives the volume potential 1/3 on the unit sphere, by both methods', () =>
    withArenaAsync(async (arena) => {
      const body = shape('ellipsoid', 1, 1, 1);
      const request = {
        pool,
        arena,
        body,
        side: 'interior',
        wall: layPanels(arena, unfold(baseTiles(body), body.surface.symmetry), 6, new Group()),
      };
      for (const { volumePotential } of [await directSystem(request, false), await iterativeSystem(request, 1e-9)]) {
        expect(
          gap(
            volumePotential,
            volumePotential.map(() => 1 / 3),
          ),
        ).toBeLessThan(1e-8);
      }
    }));
});

it('an iterative solve gives the same answer from any guess, and from a coarser solution in fewer products', () =>
  withArenaAsync(async (arena) => {
    const [body, y] = [shape('ellipsoid'), Float64Array.of(0.3, 0.2, -0.1)];
    const tiles = unfold(baseTiles(body), body.surface.symmetry);
    const at = async (order) => {
      const request = { pool, arena, body, side: 'interior', wall: layPanels(arena, tiles, order, new Group()) };
      return new WallValues(await iterativeSystem(request, 1e-9), body, 'interior');
    };
    const [rough, values] = [await (await at(4)).field(y, Float64Array.of(1)), await at(6)];
    const products = vi.spyOn(FastSum.prototype, 'apply');
    const from = async (solution) => {
      products.mockClear();
      return { ...(await values.field(y, Float64Array.of(1), y, { solution })), cost: products.mock.calls.length };
    };
    const [plain, warm] = [await from(undefined), await from(rough.solution)];
    const poor = [await from(rough.solution.map((_, i) => i)), await from(rough.solution.subarray(1))];
    products.mockRestore();
    for (const { solution } of [warm, ...poor]) expect(gap(solution, plain.solution)).toBeLessThan(1e-8);
    expect(warm.cost).toBeLessThan(plain.cost);
  }));

describe('convergence on the unit sphere', () => {
  const [body, y] = [shape('ellipsoid', 1, 1, 1), [-0.25, 1 / 3, -0.2]];
  const error = async (size, order) => {
    const tiles = body.surface.patches.flatMap((patch) => splitBySize(new Tile(patch), size));
    return Math.abs(
      (await regular(body, 'interior', y, tiles, order, body.surface.symmetry)) -
        ballRegular(1, 'interior', y, y).value,
    );
  };

  it('gains more than a digit with each order', async () => {
    const errors = [await error(1, 4), await error(1, 6), await error(1, 8)];
    expect(errors[1] / errors[0]).toBeLessThan(1e-2);
    expect(errors[2] / errors[1]).toBeLessThan(1e-2);
  });

  it.each([2, 3, 4])('is at least of order p + 1 in the panel size for p = %i', async (order) => {
    expect(Math.log2((await error(0.8, order)) / (await error(0.2, order))) / 2).toBeGreaterThan(order + 1);
  });
});

describe('the routes through the solver', () => {
  const [body, y] = [shape('blob', 0.2, 3, 3), [0.3, 0.2, -0.25]];
  const chart = (theta, phi) => body.surface.patches[0].point((4 * theta) / Math.PI - 1, (6 * phi) / Math.PI - 1);
  const sectors = chartPatches(chart, 'sphere', body.surface.symmetry).flatMap((patch) => new Tile(patch).split(0));

  it.each(['interior', 'exterior'])('agree for every subgroup, and with none (%s)', async (side) => {
    const at = side === 'interior' ? y : [1.2, -0.9, 0.7];
    const whole = await regular(body, side, at, unfold(sectors, body.surface.symmetry), 6);
    const [mirror, flip] = [
      { rotation: 1, mirrorAzimuth: 0, mirrorZ: false },
      { rotation: 1, mirrorZ: true },
    ];
    const pieces = [
      [sectors, body.surface.symmetry],
      [unfold(sectors, mirror), { rotation: 3, mirrorZ: true }],
      [unfold(sectors, flip), { rotation: 3, mirrorAzimuth: Math.PI / 3, mirrorZ: false }],
      [unfold(sectors, { rotation: 3, mirrorZ: true }), mirror],
    ];
    for (const [tiles, symmetry] of pieces)
      expect(await regular(body, side, at, tiles, 6, symmetry)).toBeCloseTo(whole, 13);
    expect(await regular(body, side, at, unfold(sectors, body.surface.symmetry), 6, undefined, 1e-11)).toBeCloseTo(
      whole,
      10,
    );
  });

  it.each([
    ['solid', 1e-4],
    ['solid', 1e-9],
    ['charge', 1e-7],
  ])('sum the %s kernel by multipoles to %d', (kernel, accuracy) =>
    withArenaAsync(async (arena) => {
      const torus = shape('torus', 3e-8, 1e-8);
      const { nodeSet } = layPanels(arena, unfold(baseTiles(torus), torus.surface.symmetry), 7, new Group());
      const n = nodeSet.count;
      const q = arena.copy(
        Array.from(
          { length: n },
          (_, i) => Math.cos(1e8 * nodeSet.point(i)[0]) * (kernel === 'solid' ? 1 : nodeSet.area(i) / 1e-8),
        ),
      );
      const [fast, exact] = [arena.floats(n), arena.floats(n)];
      heap().kernels.addSum(
        0,
        exact.byteOffset,
        nodeSet.address,
        n,
        n,
        nodeSet.address,
        n,
        n,
        q.byteOffset,
        Number(kernel === 'solid'),
      );
      await new FastSum(pool, arena, nodeSet, accuracy).apply({ [kernel]: q }, fast);
      // A difference above rounding shows that expansions were used at all.
      expect(gap(fast, exact)).toBeGreaterThan(1e-14);
      expect(gap(fast, exact)).toBeLessThan(accuracy);
    }),
  );
});
