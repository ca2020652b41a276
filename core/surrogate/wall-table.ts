import type { Domain } from '../geometry/body.ts';
import { move } from '../geometry/symmetry.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { Group } from '../linear/group.ts';
import { solve, solveOnBothSides } from '../linear/lu.ts';
import { addProduct, type HeapMatrix, zeros } from '../linear/matrix.ts';
import { createRandom } from '../random.ts';
import { type ExpansionData, shareBlocks } from './expansion.ts';
import { factorBasis, storedTable, strengthsOf } from './wall-basis.ts';
import { evenPoints } from './wall-points.ts';
import { withArenaAsync } from '../simd/heap.ts';
import { addToBlocks, allocateBlocks } from '../equation/blocks.ts';
import type { Resolution } from '../solver/resolutions.ts';
import { ReleaseTable } from './release-table.ts';
import type { Solver } from '../solver/solver.ts';
import { ROUGH_FRAME } from '../green/surface/frame.ts';
import { explicitPart } from '../green/surface/sites.ts';
import { singularityAt, solveSources } from '../green/surface/source.ts';

/** For x and y on the wall and well apart, G(x; y) ≈ 1/2π|x − y| + b(x)ᵀ A b(y). */
export interface WallTable extends ExpansionData {
  /** R(x; x) and H(x) ≈ b(x)·these. Both are symmetric, so only one fundamental piece's strengths are given. */
  readonly regular: readonly number[];
  readonly curvature: readonly number[];
  /** The largest error of H at random points, which is also about 4π times that of R(x; x). */
  readonly curvatureError: number;
  /** G(release; x) ≈ 1/2π|x − release| + b(x)·these, if there is a release point. */
  readonly release?: readonly number[];
}

const TABLE_ORDER = 6;
/** The logarithm left on the diagonal is cut off at this part of the spacing, where a lattice sum of it is unbiased. */
const CUT_OFF = 0.3;
/** The charges' height above the wall, in spacings. */
const CHARGE_HEIGHT = 1.8;
const ERROR_SAMPLES = 100;

/** Interpolates the wall's Green's function between points `spacing` apart, from unrefined solves of a low order. */
export function tabulateWall(solver: Solver, spacing: number, from?: Vec3): Promise<WallTable> {
  const resolution = solver.resolutions.at([], TABLE_ORDER);
  const settings = ['wall table', spacing, from];
  return storedTable(solver, resolution, settings, () => tabulate(solver, resolution, spacing, from));
}

function tabulate(solver: Solver, resolution: Resolution, spacing: number, from?: Vec3): Promise<WallTable> {
  return withArenaAsync(async (arena) => {
    const { domain, side, pool } = solver;
    solver.resources.onProgress?.('tabulating the surrogate');
    const system = await solver.system(resolution);
    const { group, nodeSet } = system.wall;
    const pairs = evenPoints(arena, domain, resolution.tiles, group, spacing, CHARGE_HEIGHT * spacing);
    const [m, n] = [pairs.length, nodeSet.count];

    // A row of `tests` is (Q, f) as moments, and a row of `solutions` is (f, v) as values.
    const [tests, solutions] = [zeros(arena, m, 2 * n), zeros(arena, m, 2 * n)];
    const release = from && new ReleaseTable(domain, group, from, m, CUT_OFF * spacing);
    const sources = pairs.map(({ foot }) => singularityAt(domain, side, foot, ROUGH_FRAME));
    const sites = await solveSources(
      solver,
      { resolution, refinement: 'none' },
      sources,
      async (solved, i, temporary) => {
        const { singularity, load, values, regular, system: local } = solved;
        await release?.sample(temporary, solved, i);
        const [traces, fluxes, solution] = [load.traces, load.fluxes, values].map((vector) =>
          local.mesh.restrictMoments(vector),
        );
        tests.data.set(traces, 2 * n * i);
        tests.data.set(fluxes, 2 * n * i + n);
        solutions.data.set(
          fluxes.map((flux, k) => flux / nodeSet.area(k)),
          2 * n * i,
        );
        solutions.data.set(solution, 2 * n * i + n);
        return { singularity, mean: load.mean, regular };
      },
    );

    const blocks = allocateBlocks(arena, group, m, m);
    const [moved, between] = [zeros(arena, m, 2 * n), zeros(arena, m, m)];
    for (const [g, motion] of group.motions.entries()) {
      moveRows(group, g, tests, moved);
      between.data.fill(0);
      await addProduct(pool, between, moved, solutions, side === 'interior' ? 1 : -1);
      between.data.forEach((coupled, at) => {
        const { singularity, mean, regular } = sites[at % m];
        const x = move(motion, sites[Math.floor(at / m)].singularity.frame.origin);
        const gap = distance(x, singularity.frame.origin);
        between.data[at] =
          gap === 0
            ? regular - (singularity.sign * singularity.meanCurvature * Math.log(CUT_OFF * spacing)) / (4 * Math.PI)
            : coupled + explicitPart(domain, singularity, mean, x).value - 1 / (2 * Math.PI * gap);
      });
      addToBlocks(group, g, between, blocks);
    }

    const charges = pairs.map(({ point }) => point);
    const feet = sites.map(({ singularity }) => singularity.frame.origin);
    const basis = await factorBasis(pool, arena, group, feet, charges);
    await solveOnBothSides(pool, basis, blocks, basis);
    const own = arena.copy([
      ...sites.map(({ regular }) => regular),
      ...sites.map(({ singularity }) => singularity.meanCurvature),
    ]);
    await solve(pool, [{ factors: basis[0], address: own.byteOffset, step: m, count: 2 }]);
    return {
      charges,
      symmetry: resolution.symmetry,
      blocks: shareBlocks(blocks),
      regular: [...own.subarray(0, m)],
      curvature: [...own.subarray(m)],
      curvatureError: curvatureError(domain, group, charges, own.subarray(m)),
      release: release && (await strengthsOf(pool, group, basis, release.values)),
    };
  });
}

function curvatureError(domain: Domain, { motions }: Group, charges: readonly Vec3[], strengths: Float64Array): number {
  const random = createRandom('table');
  const errors = Array.from({ length: ERROR_SAMPLES }, () => {
    const x = domain.sampleWall(random);
    const images = motions.map((motion) => move(motion, x));
    const fitted = charges.reduce(
      (sum, charge, i) => sum + images.reduce((part, image) => part + strengths[i] / distance(image, charge), 0),
      0,
    );
    return Math.abs(fitted / (4 * Math.PI) - domain.curvature(x).values.reduce((a, b) => a + b) / 2);
  });
  return Math.max(...errors);
}

/** Each vector in the rows as it is for the source moved by motion g: what lay on piece h now lies on piece g·h. */
function moveRows({ motions, order }: Group, g: number, rows: HeapMatrix, out: HeapMatrix): void {
  const probe: Vec3 = [0.83, 0.19, 0.41];
  const products = motions.map((h) =>
    motions.findIndex((k) => distance(move(k, probe), move(motions[g], move(h, probe))) < 1e-9),
  );
  const segment = rows.columns / (2 * order);
  for (let start = 0; start < rows.data.length; start += order * segment) {
    products.forEach((to, h) =>
      out.data.set(rows.data.subarray(start + h * segment, start + (h + 1) * segment), start + to * segment),
    );
  }
}
