import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { createDomain } from '../../../core/geometry/domain.ts';
import { createRandom, gaussian } from '../../../core/random.ts';
import { namedSurface } from '../../../geometries/shapes/index.ts';
import { ShiftedFactor } from '../../../core/linear/shifted-factor.ts';
import { softestMode } from '../../../optimizers/local/lanczos.ts';
import { Landscape } from '../../../optimizers/local/landscape.ts';
import { refineWithoutHessian } from '../../../optimizers/local/minimise.ts';
import { newton } from '../../../optimizers/local/newton.ts';
import { borrowedHessian } from '../../../optimizers/local/model-hessian.ts';
import { trustStep } from '../../../optimizers/local/trust-step.ts';
import { ball, captureInBall, coulomb, problemOf, startOf } from '../problems.ts';

const unit = ball();
const onWall = { sites: 'surface', clearance: 0 };
const options = { tolerance: 1e-10, iterations: 100, radius: 0.3 };
const open = (problem) => new Landscape(problem, problem.objective, () => undefined);
const eigen = (matrix, n) => new EigenvalueDecomposition(Matrix.from1DArray(n, n, matrix), { assumeSymmetric: true });
/** Four charges round the equator: no gradient, but a saddle. */
const SQUARE = Float64Array.of(1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0);
const TETRAHEDRON = 6 / Math.sqrt(8 / 3);

test('a trust step gains a fair share of what the exact one would, saddles included', () => {
  const property = fc.property(
    fc.nat(),
    fc.constantFrom(3, 6, 9),
    fc.constantFrom(0, 1e-6, 1, 30),
    fc.constantFrom(0, 8),
    (seed, n, pull, lift) => {
      const random = createRandom(seed);
      const factor = new ShiftedFactor(n);
      for (let i = 0; i < n; i++) {
        for (let k = 0; k <= i; k++)
          factor.matrix[i * n + k] = factor.matrix[k * n + i] = gaussian(random) + (i === k ? lift : 0);
      }
      const gradient = Float64Array.from({ length: n }, () => pull * gaussian(random));
      const { promised, length } = trustStep(new Float64Array(n), factor, gradient, 1, 1, 0);
      // The subproblem has no duality gap: its gain is the least of (Σ gᵢ²/(λᵢ + s) + s)/2 over s > max(0, −λ₀).
      const { realEigenvalues: values, eigenvectorMatrix: vectors } = eigen(factor.matrix, n);
      const parts = Matrix.rowVector(gradient).mmul(vectors).getRow(0);
      const shifts = Array.from({ length: 400 }, (_, k) => Math.max(0, -values[0]) + 1e-20 * 1.15 ** k + 1e-15);
      const exact = Math.min(...shifts.map((s) => parts.reduce((sum, g, i) => sum + (g * g) / (values[i] + s), s) / 2));
      expect(length).toBeLessThanOrEqual(1.2);
      expect(promised).toBeGreaterThanOrEqual(0.3 * exact - 1e-15);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('the Hessian on a curved wall equals differences of the projected gradient, and Lanczos finds its lowest mode', async () => {
  const problem = problemOf(createDomain(namedSurface('ellipsoid', [1.5, 1, 0.7])), coulomb, 3, onWall);
  const landscape = open(problem);
  const point = await landscape.at(startOf(problem, 1).x);
  const [analytic, differences] = [new Float64Array(81), new Float64Array(81)];
  await landscape.hessian(point, analytic);
  await open({ ...problem, objective: { evaluate: coulomb.evaluate } }).hessian(point, differences);
  analytic.forEach((entry, i) => expect(entry).toBeCloseTo(differences[i], 5));
  expect((await softestMode(landscape, point, 20)).curvature).toBeCloseTo(eigen(analytic, 9).realEigenvalues[0], 5);
});

test.each([
  ['Newton', newton],
  ['L-BFGS with Lanczos', refineWithoutHessian],
])('%s leaves a saddle that has no gradient', async (_, method) => {
  const landscape = open(problemOf(unit, coulomb, 4, onWall));
  const point = await landscape.at(SQUARE);
  expect(await method(landscape, point, options)).toMatchObject({ converged: true, isLocalMinimum: true });
  expect(point.energy).toBeCloseTo(TETRAHEDRON, 10);
});

test('a saddle is not called a minimum, nor an unfinished descent converged', async () => {
  const problem = problemOf(unit, coulomb, 4, onWall);
  const landscape = open(problem);
  for (const x of [SQUARE, startOf(problem, 1).x]) {
    const verdict = await newton(landscape, await landscape.at(x), { ...options, iterations: 0 });
    expect(verdict).toMatchObject({ converged: false, isLocalMinimum: false });
  }
});

test('Newton follows a curved valley that is a million times flatter than its sides', async () => {
  let calls = 0;
  const valley = {
    evaluate([x, y, z], gradient) {
      calls++;
      const r = Math.hypot(x, y);
      gradient.set([(2 * (r - 0.5) * x) / r + 1e-6, (2 * (r - 0.5) * y) / r, 2 * z]);
      return (r - 0.5) ** 2 + z * z + 1e-6 * x;
    },
  };
  const landscape = open(problemOf(unit, valley, 1, { rotationAxes: [] }));
  const point = await landscape.at(Float64Array.of(0.5, 0.01, 0));
  expect((await newton(landscape, point, { ...options, iterations: 60 })).isLocalMinimum).toBe(true);
  expect(point.energy).toBeCloseTo(-5e-7, 11);
  expect(calls).toBeLessThan(800);
});

test("a model's Hessian, corrected along the steps, converges on the true energy in few evaluations", async () => {
  const problem = problemOf(unit, captureInBall(), 4);
  const rough = open({ ...problem, objective: captureInBall(1.01) });
  const point = await rough.at(startOf(problem, 1).x);
  await newton(rough, point, options);
  const counts = { calls: 0 };
  const full = open({
    ...problem,
    objective: { evaluate: async (x, g) => (counts.calls++, problem.objective.evaluate(x, g)) },
  });
  const hessian = borrowedHessian(full, rough.objective);
  expect((await newton(full, await full.at(point.x, point), { ...options, hessian })).converged).toBe(true);
  expect(point.energy).toBeCloseTo(-0.8145925625, 9);
  expect(counts.calls).toBeLessThanOrEqual(8);
});

test("a model's Hessian serves on the wall, though the true gradient has no normal part", async () => {
  const tangential = {
    evaluate(x, gradient) {
      const energy = coulomb.evaluate(x, gradient);
      const normal = x.map((_, i) =>
        [0, 1, 2].reduce((sum, a) => sum + gradient[i - (i % 3) + a] * x[i - (i % 3) + a], 0),
      );
      x.forEach((value, i) => (gradient[i] -= normal[i] * value));
      return energy;
    },
  };
  const landscape = open(problemOf(unit, tangential, 4, onWall));
  const point = await landscape.at(SQUARE);
  const verdict = await newton(landscape, point, { ...options, hessian: borrowedHessian(landscape, coulomb) });
  expect(verdict.isLocalMinimum).toBe(true);
  expect(point.energy).toBeCloseTo(TETRAHEDRON, 10);
});
