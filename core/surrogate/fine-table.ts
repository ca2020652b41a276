import { addToBlocks, allocateBlocks } from '../equation/blocks.ts';
import type { Domain } from '../geometry/body.ts';
import { move } from '../geometry/symmetry.ts';
import { distance, flatten, type Vec3 } from '../geometry/vector.ts';
import { MEAN, NearTerms, TRAITS } from '../green/surface/near-terms.ts';
import { singularityAt, solveSources } from '../green/surface/source.ts';
import { WallTargets } from '../green/surface/wall-targets.ts';
import { solveOnBothSides } from '../linear/lu.ts';
import { zeros } from '../linear/matrix.ts';
import { withArenaAsync } from '../simd/heap.ts';
import type { Resolution } from '../solver/resolutions.ts';
import type { Solver } from '../solver/solver.ts';
import { type ExpansionData, shareBlocks } from './expansion.ts';
import { factorBasis, storedTable, strengthsOf } from './wall-basis.ts';
import { gradedPoints } from './wall-points.ts';

/** For x and y on the wall, however close, G(x; y) ≈ 1/2π|x − y| + the `NearTerms` + b(x)ᵀ A b(y). */
export interface FineTable extends ExpansionData {
  /** Of the near terms. */
  readonly reach: number;
  /** For each of their traits, the strengths whose potential it is. */
  readonly traits: readonly (readonly number[])[];
}

/** The solves have the higher order if its set-up takes no more seconds than this. */
const [LOW_ORDER, HIGH_ORDER, SET_UP_SECONDS] = [8, 10, 10];
/** The widest spacing is that of so many points on a square lattice. */
const EVEN_POINTS = 1200;
/** The most points without symmetry. One of order g pays for g to this power as many. */
const [MOST_POINTS, SYMMETRY_GAIN] = [3500, 0.25];
/** In spacings. Higher charges interpolate better, until rounding in A takes over. */
const CHARGE_HEIGHT = 3;
/** In spacings. The near terms must fade slowly enough for the table to follow what they leave. */
const REACH = 6;
/** Progress is reported once in this many sources. */
const PROGRESS_STEP = 50;

/** Interpolates what the near terms leave of the wall's Green's function. */
export function tabulateFinely(solver: Solver): Promise<FineTable> {
  const high = solver.resolutions.at([], HIGH_ORDER);
  const resolution =
    solver.affords(high.cost) && high.cost.seconds <= SET_UP_SECONDS ? high : solver.resolutions.at([], LOW_ORDER);
  return storedTable(solver, resolution, ['fine table'], () => tabulate(solver, resolution));
}

function traitsAt(domain: Domain, point: Vec3): number[] {
  const [first, second] = domain.curvature(point).values;
  return [...domain.nearest(point).normal, (first + second) / 2, (first - second) ** 2 / 4];
}

function tabulate(solver: Solver, resolution: Resolution): Promise<FineTable> {
  return withArenaAsync(async (arena) => {
    const { domain, side, pool, resources } = solver;
    const system = await solver.system(resolution);
    const { group } = system.wall;
    const [widest, most] = [Math.sqrt(domain.area / EVEN_POINTS), MOST_POINTS * group.order ** SYMMETRY_GAIN];
    const { pairs, spacing } = gradedPoints(arena, domain, resolution.tiles, group, widest, most, CHARGE_HEIGHT);
    const [feet, charges, m] = [
      pairs.map(({ foot }) => domain.nearest(foot).point),
      pairs.map(({ point }) => point),
      pairs.length,
    ];
    const points = group.motions.flatMap((motion) => feet.map((foot) => move(motion, foot)));
    const [x, traits] = [flatten(points), Float64Array.from(points.flatMap((point) => traitsAt(domain, point)))];
    const [targets, near] = [new WallTargets(domain, system.wall, points), new NearTerms(side, REACH * spacing)];
    const between = group.motions.map(() => zeros(arena, m, m));
    const sources = feet.map((foot) => singularityAt(domain, side, foot));
    await solveSources(solver, { resolution, refinement: 'none' }, sources, (solved, j) => {
      if (j % PROGRESS_STEP === 0) resources.onProgress?.(`tabulating source ${j + 1} of ${m}`);
      const [foot, values] = [feet[j], targets.values(solved, j)];
      values.forEach((value, i) => {
        const gap = distance(points[i], foot);
        const known =
          i === j
            ? near.selfFactor * traits[TRAITS * j + MEAN]
            : 1 / (2 * Math.PI * gap) + (gap < near.reach ? near.between(x, traits, i, j) : 0);
        between[Math.floor(i / m)].data[(i % m) * m + j] = value - known;
      });
    });
    const blocks = allocateBlocks(arena, group, m, m);
    between.forEach((matrix, g) => addToBlocks(group, g, matrix, blocks));
    const basis = await factorBasis(pool, arena, group, feet, charges);
    await solveOnBothSides(pool, basis, blocks, basis);
    const strengths: number[][] = [];
    for (let trait = 0; trait < TRAITS; trait++) {
      const samples = Float64Array.from(points, (_, i) => traits[TRAITS * i + trait]);
      strengths.push(await strengthsOf(pool, group, basis, samples));
    }
    return {
      charges,
      symmetry: resolution.symmetry,
      blocks: shareBlocks(blocks),
      reach: near.reach,
      traits: strengths,
    };
  });
}
