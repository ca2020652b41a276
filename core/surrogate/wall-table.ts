import type { Domain } from '../geometry/body.ts';
import { extentOf } from '../geometry/extent.ts';
import { isRing, ringPoints } from '../geometry/rings.ts';
import { move } from '../geometry/symmetry.ts';
import type { Tile } from '../geometry/tile.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import { Group } from '../linear/group.ts';
import { factor, solve, solveOnBothSides, withPivots } from '../linear/lu.ts';
import { addProduct, type HeapMatrix, zeros } from '../linear/matrix.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import { layPanels } from '../quadrature/panels.ts';
import { createRandom } from '../random.ts';
import { type ExpansionData, shareBlocks } from './expansion.ts';
import { CHARGES, type OffsetPoint, offsetPoints } from './spread.ts';
import { type Arena, withArena, withArenaAsync } from '../simd/heap.ts';
import { addKernelBlocks, addToBlocks, allocateBlocks } from '../equation/blocks.ts';
import type { Resolution } from '../solver/resolutions.ts';
import { ReleaseTable } from './release-table.ts';
import { storedFit } from './stored.ts';
import type { Solver } from '../solver/solver.ts';
import { roughFrame } from '../green/surface/frame.ts';
import type { Singularity } from '../green/surface/singularity.ts';
import { explicitPart } from '../green/surface/sites.ts';
import { singularityAt, SolvedSource } from '../green/surface/source.ts';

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
/** In spacings: how far apart the points lie, scattered or on circles, and how high above them their charges. */
const [POINT_GAP, RING_GAP, CHARGE_HEIGHT] = [0.8, 0.85, 1.8];
/** Points on circles are all kept, unless they are this near each other, as at a seam. */
const COINCIDENT = 0.1;
/** Scattered points are picked from this many nodes a spacing, up to this order on a tile. */
const [CANDIDATES, HIGHEST_ORDER] = [4, 30];
const ERROR_SAMPLES = 100;

/** Interpolates the wall's Green's function between points `spacing` apart, from unrefined solves of a low order. */
export function tabulateWall(solver: Solver, spacing: number, from?: Vec3): Promise<WallTable> {
  const { side, tolerance, resources } = solver;
  const resolution = solver.resolutions.at([], TABLE_ORDER);
  const { tiles, symmetry, accuracy, cost } = resolution;
  const nodes = withArena((arena) => layPanels(arena, tiles, TABLE_ORDER, new Group(symmetry)).nodeSet.data.slice());
  const settings = ['wall table', side, symmetry, spacing, from, tolerance, accuracy, cost.method];
  return storedFit(resources.store, nodes, settings, () => tabulate(solver, resolution, spacing, from));
}

function tabulate(solver: Solver, resolution: Resolution, spacing: number, from?: Vec3): Promise<WallTable> {
  return withArenaAsync(async (arena) => {
    const { domain, side, pool } = solver;
    solver.resources.onProgress?.('tabulating the surrogate');
    const system = await solver.system(resolution);
    const { group, nodeSet } = system.wall;
    const pairs = tablePoints(arena, domain, resolution.tiles, group, spacing);
    const [m, n] = [pairs.length, nodeSet.count];

    // A row of `tests` is (Q, f) as moments, and a row of `solutions` is (f, v) as values.
    const [tests, solutions] = [zeros(arena, m, 2 * n), zeros(arena, m, 2 * n)];
    const release = from && new ReleaseTable(domain, group, from, m, CUT_OFF * spacing);
    const sites: { singularity: Singularity; mean: number; regular: number }[] = [];
    for (const [i, { foot }] of pairs.entries()) {
      const singularity = singularityAt(domain, side, foot, roughFrame);
      await withArenaAsync(async (temporary) => {
        const solved = await SolvedSource.solve(solver, temporary, system, resolution, singularity, 'none');
        const { load, values, regular, system: local } = solved;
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
        sites.push({ singularity, mean: load.mean, regular });
      });
    }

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
    const feet = NodeSet.of(
      arena,
      sites.map(({ singularity }) => singularity.frame.origin),
      group.motions,
    );
    const basis = allocateBlocks(arena, group, m, m).map((block) => withPivots(arena, block));
    await addKernelBlocks(pool, basis, { group, kernel: 'charge', targets: feet, sources: NodeSet.of(arena, charges) });
    await factor(pool, basis);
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
      release: await release?.strengths(pool, arena, basis),
    };
  });
}

/**
 * The table's points with their charges. About an axis they lie on circles, so that the table's error does not depend
 * on the azimuth; scattered points would break a flat valley into a row of false minima.
 */
function tablePoints(
  arena: Arena,
  domain: Domain,
  tiles: readonly Tile[],
  group: Group,
  spacing: number,
): OffsetPoint[] {
  const { patches } = domain.surface;
  if (patches.every((patch) => isRing(domain, patch))) {
    const points = patches.flatMap((patch) => ringPoints(patch, RING_GAP * spacing));
    const feet = NodeSet.allocate(arena, points.length);
    points.forEach((point, i) => feet.set(i, point, domain.nearest(point).normal));
    return offsetPoints(domain, feet, group.motions, COINCIDENT * spacing, CHARGE_HEIGHT * spacing, CHARGES);
  }
  const orders = tiles.map((tile) => Math.min(HIGHEST_ORDER, Math.ceil((CANDIDATES * extentOf(tile).size) / spacing)));
  const { nodeSet } = layPanels(arena, tiles, orders, group);
  return offsetPoints(
    domain,
    nodeSet.slice(0, nodeSet.count / group.order),
    group.motions,
    POINT_GAP * spacing,
    CHARGE_HEIGHT * spacing,
    CHARGES,
  );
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
