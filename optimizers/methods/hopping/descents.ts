import { dot, pointAt, type Vec3 } from '../../../core/geometry/vector.ts';
import type { PairTable } from '../../../core/simd/pair-table.ts';
import { spend } from '../../execution/meter.ts';
import type { MethodContext } from '../../execution/method.ts';
import { Landscape } from '../../local/landscape.ts';
import { Lbfgs, type DescentOptions } from '../../local/lbfgs.ts';
import { Point } from '../../local/point.ts';
import type { Orbits } from './orbits.ts';
import type { PairLaw } from './pair-law.ts';

/** Takes a symmetric placement downhill, in place, and sets its energy. */
export type Descent = (point: Point, options: DescentOptions) => Promise<void>;

/** Lies on no axis or mirror of a group, so that each orbit has one site furthest along it. */
const ASKEW: Vec3 = [0.83, 0.47, 0.3];

/** With only the symmetric part of the gradient, a descent keeps the symmetry. */
export function wholeDescent({ problem, landscape: { pace }, step }: MethodContext, orbits?: Orbits): Descent {
  const evaluate = (x: Float64Array, gradient?: Float64Array): number => {
    const energy = problem.objective.evaluate(x, gradient);
    if (gradient) orbits?.symmetrise(gradient);
    return energy;
  };
  const landscape = new Landscape(problem, { evaluate }, pace);
  const lbfgs = new Lbfgs(landscape);
  return async (point, options) => {
    await lbfgs.descend(await landscape.at(point.x, point), { ...options, onStep: step });
  };
}

/**
 * Moves one site of each orbit, on the pair law. A group of order g leaves 1/g of the pairs to sum, and so much of an
 * evaluation is charged to the budget. The law knows no constraints, so its placements are never announced.
 */
export function reducedDescent({ problem, landscape: { pace } }: MethodContext, orbits: Orbits, law: PairLaw): Descent {
  const free = orbits.list.filter(({ isSpecial }) => !isSpecial);
  const pinned = orbits.list.flatMap(({ isSpecial, sites }) => (isSpecial ? sites : []));
  const [order, first] = [free[0].sites.length, pinned.length];
  // The table holds the sites on axes, and then the others orbit by orbit, each orbit's leader first.
  const { table } = law;
  /** For each of the others, the columns of the map that takes its leader to it. */
  const maps = new Float64Array(9 * problem.count);
  let constant = 0;

  const evaluate = (leaders: Float64Array, gradient?: Float64Array): number => {
    spend(problem.objective, 1 / order);
    spread(leaders, maps, problem.body.centre, table, first, order);
    table.pulls.fill(0);
    let energy = constant;
    for (let j = first; j < problem.count; j += order)
      energy += table.add(j, 0, j, order) + (order > 1 ? table.add(j, j + 1, j + order, order / 2) : 0);
    if (gradient) gather(gradient, maps, table, first, order);
    return energy;
  };

  const space = { ...problem, count: free.length, rotationAxes: [], feasible: problem.feasible.unbounded() };
  const landscape = new Landscape(space, { evaluate }, pace);
  const [lbfgs, reduced] = [new Lbfgs(landscape), new Point(space)];
  return async (point, options) => {
    const listed = [...pinned];
    pinned.forEach((site, j) => table.place(j, pointAt(point.x, site)));
    constant = law.constant + table.sum(first);
    // The leaders lie together, so that the descent's springs join them.
    const height = (site: number): number => dot(ASKEW, pointAt(point.x, site));
    free.forEach(({ sites, maps: own }, a) => {
      const leader = sites.reduce((best, site, k) => (height(site) > height(sites[best]) ? k : best), 0);
      reduced.x.set(pointAt(point.x, sites[leader]), 3 * a);
      for (let k = leader; k < leader + order; k++) {
        writeQuotient(maps, 9 * listed.length, own[k % order], own[leader]);
        listed.push(sites[k % order]);
      }
    });
    await lbfgs.descend(await landscape.at(reduced.x, reduced), options);
    spread(reduced.x, maps, problem.body.centre, table, first, order);
    listed.forEach((site, j) => {
      for (let c = 0; c < 3; c++) point.x[3 * site + c] = table.sites[c * table.stride + j];
    });
    point.energy = reduced.energy;
  };
}

/** Writes the leaders' images to the table, from the site `first` on. */
function spread(
  leaders: Float64Array,
  maps: Float64Array,
  centre: Vec3,
  { sites, stride }: PairTable,
  first: number,
  order: number,
): void {
  for (let a = 0, j = first; a < leaders.length; a += 3) {
    const u = leaders[a] - centre[0];
    const v = leaders[a + 1] - centre[1];
    const w = leaders[a + 2] - centre[2];
    for (const end = j + order; j < end; j++) {
      const at = 9 * j;
      sites[j] = centre[0] + maps[at] * u + maps[at + 3] * v + maps[at + 6] * w;
      sites[stride + j] = centre[1] + maps[at + 1] * u + maps[at + 4] * v + maps[at + 7] * w;
      sites[2 * stride + j] = centre[2] + maps[at + 2] * u + maps[at + 5] * v + maps[at + 8] * w;
    }
  }
}

/** The transpose of `spread`: the pulls on the images become the gradient at the leaders. */
function gather(
  gradient: Float64Array,
  maps: Float64Array,
  { pulls, stride }: PairTable,
  first: number,
  order: number,
): void {
  gradient.fill(0);
  for (let a = 0, j = first; a < gradient.length; a += 3) {
    for (const end = j + order; j < end; j++) {
      for (let c = 0, at = 9 * j; c < 3; c++, at += 3)
        gradient[a + c] +=
          maps[at] * pulls[j] + maps[at + 1] * pulls[stride + j] + maps[at + 2] * pulls[2 * stride + j];
    }
  }
}

/** Writes the columns of A·Bᵀ. */
function writeQuotient(out: Float64Array, at: number, a: readonly Vec3[], b: readonly Vec3[]): void {
  for (let column = 0; column < 3; column++) {
    for (let row = 0; row < 3; row++)
      out[at + 3 * column + row] = a[0][row] * b[0][column] + a[1][row] * b[1][column] + a[2][row] * b[2][column];
  }
}
