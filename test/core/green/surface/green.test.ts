import { afterAll, describe, expect, it } from 'vitest';
import { addScaled, AXES, distance, dot, scale, subtract, unit } from '../../../../core/geometry/vector.ts';
import { heap, withArena } from '../../../../core/simd/heap.ts';
import { Solver } from '../../../../core/solver/solver.ts';
import { fitFrame, meanCurvatureOf } from '../../../../core/green/surface/frame.ts';
import { wallGreen } from '../../../../core/green/surface/green.ts';
import { regularOn } from '../../../../core/green/surface/regular.ts';
import { Singularity } from '../../../../core/green/surface/singularity.ts';
import { singularityAt, solveSources } from '../../../../core/green/surface/source.ts';
import { cubes, shape } from '../../../shapes.ts';
import { ballFormula, prolateGreen } from '../series.ts';

const FOUR_PI = 4 * Math.PI;
const green = (domain, side, source, tolerance, targets = []) =>
  wallGreen(domain, { source, side, targets, tolerance });
const onSphere = { interior: Math.LN2 / FOUR_PI - 9 / (20 * Math.PI), exterior: -Math.LN2 / FOUR_PI };

describe('closed forms', () => {
  it("beats the paper's 1e-9 on the sphere", async () => {
    const { regular, errorEstimate, toleranceMet } = await green(
      shape('ellipsoid', 1, 1, 1),
      'interior',
      [0.3, 0.5, 0.4],
      1e-10,
    );
    expect(toleranceMet).toBe(true);
    expect(Math.abs(regular - onSphere.interior)).toBeLessThan(errorEstimate);
    expect(errorEstimate).toBeLessThan(1e-10);
  });

  it.each([
    ['interior', [0, 0, 1], 0.7],
    ['exterior', [0.01, 0.02, 1], 1.4],
  ])('gives G and both gradients on the sphere, %s, from a pole or beside it', async (side, near, radius) => {
    const targets = [[0.6, 0, -0.8], [0, 0.6, 0.8], scale([0.48, 0.36, 0.8], radius)];
    const [result, exact] = [
      await green(shape('ellipsoid', 1, 1, 1), side, near, 1e-6, targets),
      await green(shape('sphere'), side, near, 1e-6, targets),
    ];
    expect(exact.regular).toBeCloseTo(onSphere[side], 15);
    expect(Math.abs(result.regular - exact.regular)).toBeLessThan(result.errorEstimate);
    result.targets.forEach(({ point, value, errorEstimate, gradient, sourceGradient }, i) => {
      const formula = 1 / (FOUR_PI * distance(point, unit(near))) + ballFormula(side, point, unit(near));
      expect(exact.targets[i].value).toBeCloseTo(formula, 13);
      expect(Math.abs(value - formula)).toBeLessThan(errorEstimate);
      expect(distance(gradient, exact.targets[i].gradient)).toBeLessThan(1e-4);
      expect(distance(sourceGradient, exact.targets[i].sourceGradient)).toBeLessThan(1e-5);
    });
  });

  it.each([-1.1, -0.4, 0.5])('gives the teardrop H = %d, whose pole is not analytic', async (H) => {
    const { regular, errorEstimate, toleranceMet, meanCurvature } = await green(
      shape('teardrop', H),
      'exterior',
      [0, 0, 1],
      1e-8,
    );
    expect(toleranceMet).toBe(true);
    expect(meanCurvature).toBeCloseTo(H, 8);
    expect(Math.abs(regular - (H * Math.LN2 - 1 - H) / FOUR_PI)).toBeLessThan(errorEstimate);
  });

  it('matches the prolate spheroidal series', async () => {
    const [b, q] = [Math.SQRT2, 0.7];
    const y = [Math.sqrt(1 - q * q), 0, b * q];
    const result = await green(shape('ellipsoid', 1, 1, b), 'exterior', y, 1e-8, [
      [1.7, 0.4, -0.9],
      [0.5, 0.8, 1.3],
    ]);
    for (const { point, value } of result.targets)
      expect(Math.abs(value - prolateGreen(1, b, point, y, 150))).toBeLessThan(1e-8);
    // Along the normal, G less its singular terms is R + O(ε), which Richardson's rule extrapolates.
    const H = (b * (q * q - 3)) / (2 * (2 - q * q) ** 1.5);
    const [far, middle, near] = [0.1, 0.05, 0.025].map((e) => {
      const x = addScaled(y, e, unit([y[0], 0, y[2] / 2]));
      return prolateGreen(1, b, x, y, 800) - 2 / (FOUR_PI * e) + (H * Math.log(2 * e)) / FOUR_PI;
    });
    expect(result.meanCurvature).toBeCloseTo(H, 10);
    expect(Math.abs(result.regular - (8 * near - 6 * middle + far) / 3)).toBeLessThan(1e-4);
  });
});

describe('identities', () => {
  it.each([
    ['torus', 'interior', [0.3, 0.2, 0.05], [-0.4, 1.2, 0.6]],
    ['blob', 'exterior', [-0.291, -0.8131, 0.5674], [1, 0.3, -0.2]],
  ])('is reciprocal between two wall points of the %s', async (name, side, ...near) => {
    const body = shape(name);
    const [a, b] = near.map((point) => body.nearest(point));
    const [[forth], [back]] = [
      (await green(body, side, a.point, 1e-5, [b.point])).targets,
      (await green(body, side, b.point, 1e-5, [a.point])).targets,
    ];
    expect(Math.abs(forth.value - back.value)).toBeLessThan(forth.errorEstimate + back.errorEstimate);
    expect(Math.abs(dot(back.gradient, a.normal))).toBeLessThan(1e-3);
    expect(distance(forth.sourceGradient, back.gradient)).toBeLessThan(1e-3);
  });

  it.each(['interior', 'exterior'])('follows the scaling law, %s', async (side) => {
    const L = 25e-9;
    const [unitSized, tiny] = [
      await green(shape('ellipsoid', 1, 1, 1.3), side, [1, 0.4, 1], 1e-5),
      await green(shape('ellipsoid', L, L, 1.3 * L), side, [L, 0.4 * L, L], 1e-5),
    ];
    const shift = ((side === 'exterior' ? 1 : -1) * unitSized.meanCurvature * Math.log(L)) / FOUR_PI;
    expect(Math.abs(L * tiny.regular - unitSized.regular - shift)).toBeLessThan(1e-7);
  });
});

describe('one resolution on the ellipsoid', () => {
  const body = shape('ellipsoid');
  const solver = new Solver(body, 'exterior', 1e-8, {}, 'surface');
  const resolution = solver.resolutions.at([], 8);
  const source = singularityAt(body, 'exterior', [0.72, 0.6, 0.4267]);
  afterAll(() => solver.close());

  it('does not depend on the depths of the images and the pole', async () => {
    const fine = solver.resolutions.at([], 10);
    const shallow = new Singularity(source.frame, 'exterior', source.depth / 1.2, source.pole / 1.2);
    const [first, second] = [
      await regularOn(solver, fine, source, 'duffy'),
      await regularOn(solver, fine, shallow, 'duffy'),
    ];
    expect(Math.abs(first - second)).toBeLessThan(1e-8);
    // The cones leave the Duffy patches little to gain.
    for (const one of [source, shallow])
      expect(Math.abs(first - (await regularOn(solver, fine, one, 'none')))).toBeLessThan(1e-8);
    const bare = new Singularity(source.frame, 'exterior', source.depth);
    expect(Math.abs(first - (await regularOn(solver, fine, bare, 'none')))).toBeGreaterThan(5e-8);
  });

  it('has a singular part that is harmonic, with the gradient of its differences', () => {
    const h = 1e-4;
    for (const point of [[0.8, 0.7, 0.5], [-1, -1, -1], addScaled(source.frame.origin, -3, source.frame.normal)]) {
      let laplacian = 0;
      AXES.forEach((axis, c) => {
        const [ahead, behind] = [h, -h].map((by) => source.at(addScaled(point, by, axis)));
        expect((ahead.value - behind.value) / (2 * h)).toBeCloseTo(source.at(point).gradient[c], 5);
        laplacian += (ahead.gradient[c] - behind.gradient[c]) / (2 * h);
      });
      expect(laplacian).toBeCloseTo(0, 3);
    }
  });

  it('has the gradient of its differences', async () => {
    const { origin, tangents } = source.frame;
    const at = (t) =>
      regularOn(solver, resolution, singularityAt(body, 'exterior', addScaled(origin, t, tangents[0])), 'duffy');
    const slope = (8 * ((await at(0.015)) - (await at(-0.015))) - ((await at(0.03)) - (await at(-0.03)))) / 0.18;
    const method = { resolution, refinement: 'duffy', sloped: true };
    const [regularGradient] = await solveSources(solver, method, [source], (solved) => solved.regularGradient);
    expect(Math.abs(dot(regularGradient, tangents[0]) - slope)).toBeLessThan(1e-6);
  });

  it('has boundary data that keep their digits as the source is approached, and have no corner there', () => {
    const { origin, tangents } = source.frame;
    const stable = (p1, p2) =>
      withArena((arena) => heap().kernels.fluxBeside(arena.copy(source.numbers).byteOffset, p1, p2));
    const naive = (offset) => {
      const wall = body.nearest(addScaled(origin, offset, tangents[0]));
      const p = tangents.map((tangent) => dot(subtract(wall.point, origin), tangent));
      return { p, flux: dot(source.at(wall.point).gradient, wall.normal) };
    };
    expect(stable(...naive(0.02).p)).toBeCloseTo(naive(0.02).flux, 8);
    expect(Math.abs(naive(1e-9).flux)).toBeGreaterThan(1e3);
    const centre = stable(1e-9, 0);
    for (const angle of [0.3, 1.1, 2]) {
      const [p1, p2] = [1e-4 * Math.cos(angle), 1e-4 * Math.sin(angle)];
      expect(Math.abs(stable(p1, p2) + stable(-p1, -p2) - 2 * centre)).toBeLessThan(1e-6);
    }
  });

  it.each([1e-13, 1e-12, 1e-11])("is not upset by a source %d from a panel's edge", async (offset) => {
    const fine = solver.resolutions.at([], 14);
    const at = (y) => regularOn(solver, fine, singularityAt(body, 'exterior', [-0.94, y, -0.52]), 'none');
    expect(await at(offset)).toBeCloseTo(await at(0), 10);
  });

  it('fits the curvature at an umbilic point', () => {
    const [a, b, c] = [1.5, 1, 2 / 3];
    const frame = fitFrame(body, [
      a * Math.sqrt((a * a - b * b) / (a * a - c * c)),
      0,
      c * Math.sqrt((b * b - c * c) / (a * a - c * c)),
    ]);
    expect(meanCurvatureOf(frame)).toBeCloseTo((-a * c) / b ** 3, 10);
    expect(frame.curvature[0] - frame.curvature[2]).toBeCloseTo(0, 9);
  });
});

it('refuses a wall with no curvature', async () => {
  await expect(green(cubes([[0, 0, 0]]), 'interior', [0.5, 0.5, 1], 1e-3)).rejects.toThrow(
    /needs the wall's curvature/,
  );
});
