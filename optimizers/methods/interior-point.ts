import type { Constraint } from '../constraints/constraint.ts';
import { Contacts } from '../constraints/contacts.ts';
import { defineMethod, type MethodContext } from '../execution/method.ts';
import { accumulate, addDyad, inner, longestMove, rescale } from '../arrays.ts';
import { ShiftedFactor } from '../../core/linear/shifted-factor.ts';
import { Point } from '../local/point.ts';
import { Landscape } from '../local/landscape.ts';
import { Lbfgs } from '../local/lbfgs.ts';
import { DENSE_SITES, isDense, NEWTON_SITES, refineWithoutHessian, SEARCH_TOLERANCE } from '../local/minimise.ts';
import { curvatureBound } from '../local/newton.ts';
import type { Space } from '../optimizer.ts';

/** The barrier acts within this many spacings of a boundary. */
const REACH = 0.3;
/** The first barrier, relative to one site's energy, and how much less it is after a descent. */
const [FIRST_BARRIER, AFTER_DESCENT] = [0.01, 1e-5];
/** A start that touches a boundary is first moved this share of the reach away from it, or as far as there is room. */
const START_ROOMS = [0.03, 1e-4, 1e-7];
const MOST_ITERATIONS = 400;

/**
 * A constraint as c = 1 − (1 − gap/reach)³ ≥ 0, and 1 beyond the reach. A gap has creases, such as the depth's along
 * the body's mid-surface, which is just where optimal sites like to sit; c is flat there.
 */
interface Barred {
  readonly constraint: Constraint;
  readonly value: number;
  /** The first two derivatives of c in the gap. */
  readonly slope: number;
  readonly bend: number;
  /** ∇gap, within the directions in which the sites can move. */
  readonly row: Contacts;
}

function barredAt({ feasible }: Space, point: Point, reach: number): Barred[] {
  return feasible.near(point.x, reach).map((constraint) => {
    const rest = 1 - constraint.gap / reach;
    const [row] = Contacts.group([constraint], point.onWall ? point.normals : undefined);
    return { constraint, value: 1 - rest ** 3, slope: (3 * rest ** 2) / reach, bend: (-6 * rest) / reach ** 2, row };
  });
}

/** Adds Σ (z/c)·∇c·∇cᵀ − z·∇²c, which condenses the multipliers z out of the primal-dual system. */
function addConstraints(matrix: Float64Array, n: number, barred: readonly Barred[], duals: readonly number[]): void {
  barred.forEach(({ constraint, value, slope, bend, row }, k) => {
    const [{ site, own, other, theirs }] = row.rows;
    const parts = [[site, own] as const, ...(other < 0 ? [] : [[other, theirs] as const])];
    const stiffness = duals[k] * ((slope * slope) / value - bend);
    for (const [i, u] of parts) {
      for (const [j, v] of parts) {
        for (let a = 0; a < 9; a++)
          matrix[(3 * i + (a % 3)) * n + 3 * j + ((a / 3) | 0)] += stiffness * u[a % 3] * v[(a / 3) | 0];
      }
    }
    for (const [size, direction] of constraint.bend())
      addDyad(matrix, n, constraint, -duals[k] * slope * size, direction);
  });
}

/** The least shift, within a factor, that gives the condensed matrix the inertia of a minimum. Leaves it factorised. */
function correctInertia(factor: ShiftedFactor, stiffness: number, last: number): number {
  let shift = 1e-10 * stiffness;
  if (factor.factorise(shift)) return 0;
  shift = last > 0 ? Math.max(shift, last / 3) : 1e-3 * stiffness;
  while (!factor.factorise(shift) && shift < Infinity) shift *= 4;
  // A matrix that is barely definite would give a step of no use.
  factor.factorise((shift *= 1.5));
  return shift;
}

/**
 * Primal-dual interior point: Newton steps on ∇p = Σ z·∇c and z·c = μ for a falling μ, with a backtracking line
 * search on p − μ·Σ log c. Sites on the wall keep to it by retraction.
 */
async function solve({ problem, start, landscape: walled, step: announce, minimum }: MethodContext): Promise<string> {
  const { feasible } = problem;
  const landscape = new Landscape({ ...problem, feasible: feasible.unbounded() }, problem.objective, walled.pace);
  const { spacing, size } = landscape;
  const reach = Math.min(REACH * spacing, problem.body.volume / problem.body.area);
  const point = await walled.at(start.x);
  if (point.energy === Infinity) return 'stalled';
  announce(point);
  let barrier = (FIRST_BARRIER * landscape.scale(point)) / problem.count;

  if (
    problem.count > NEWTON_SITES &&
    (problem.wallRepels || problem.sites === 'surface' || problem.count > DENSE_SITES)
  ) {
    await new Lbfgs(walled).descend(point, { tolerance: 1e-8, onStep: announce });
    barrier *= AFTER_DESCENT;
  }
  if (!isDense(problem)) {
    const tolerance = problem.hessianFree ?? SEARCH_TOLERANCE;
    const verdict = await refineWithoutHessian(walled, point, { tolerance, onStep: announce });
    if (verdict.isLocalMinimum) minimum(point);
    return verdict.isLocalMinimum ? 'converged' : 'stalled';
  }

  const factor = new ShiftedFactor(size);
  const trial = new Point(problem);
  if (point.touching.length > 0) {
    const eased = (room: number): unknown => (
      trial.x.set(point.x),
      feasible.restore(trial.x, trial.normals, [], room * reach)
    );
    if (!START_ROOMS.some(eased)) return 'stalled';
    if ((await landscape.at(trial.x, point)).energy === Infinity) return 'stalled';
  }
  const [residual, step] = [new Float64Array(size), new Float64Array(size)];
  let barred = barredAt(problem, point, reach);
  let duals = barred.map(({ value }) => barrier / value);
  const merit = (energy: number, at: readonly Barred[]): number =>
    at.reduce((sum, { value }) => sum - barrier * Math.log(value), energy);

  for (let iteration = 0, shift = 0; iteration < MOST_ITERATIONS; iteration++) {
    const goal = 0.002 * SEARCH_TOLERANCE * landscape.scale(point);
    const lastBarrier = goal / problem.count;
    const stiffness = await landscape.hessian(point, factor.matrix);
    addConstraints(factor.matrix, size, barred, duals);
    shift = correctInertia(factor, stiffness, shift);

    let decrement: number;
    for (;;) {
      residual.set(point.gradient);
      for (const { value, slope, row } of barred) row.push(residual, -barrier, [slope / value]);
      rescale(step, -1, residual);
      factor.solve(step);
      decrement = -inner(step, residual);
      if (!(decrement <= barrier * problem.count) || barrier <= lastBarrier) break;
      barrier = Math.max(lastBarrier, barrier / 10);
    }
    if (decrement <= goal) {
      if (shift > curvatureBound(SEARCH_TOLERANCE, stiffness)) return 'saddle';
      // A site that the barrier still holds off a boundary is not yet where the minimum has it.
      if (barred.every(({ value }) => value > 1e-3)) minimum(point);
      return 'converged';
    }

    // The fraction-to-the-boundary rule on the linearised constraints, then Armijo's on the barrier function.
    const opening = barred.map(({ row }) => row.slopes(step)[0]);
    let share = Math.min(1, (0.5 * spacing) / longestMove(step));
    barred.forEach(({ value, slope }, k) => {
      if (opening[k] < 0) share = Math.min(share, (-0.99 * value) / (slope * opening[k]));
    });
    const before = merit(point.energy, barred);
    let reached: Barred[] | undefined;
    for (let tries = 0; tries < 25 && !reached; tries++, share /= 2) {
      trial.x.set(point.x);
      accumulate(trial.x, share, step);
      landscape.retract(trial);
      pullBack(trial, barred, opening, share);
      landscape.retract(trial);
      const at = barredAt(problem, trial, reach);
      if (!at.every(({ value }) => value > 0)) continue;
      await landscape.at(trial.x, trial);
      if (merit(trial.energy, at) <= before - 1e-4 * share * decrement) reached = at;
    }
    if (!reached) {
      if (barrier <= lastBarrier) return 'stalled';
      barrier = Math.max(lastBarrier, barrier / 10);
      continue;
    }

    const next = new Map(
      barred.map(({ constraint, value, slope }, k) => [
        constraint.key,
        (barrier - duals[k] * slope * opening[k]) / value,
      ]),
    );
    duals = reached.map(({ constraint, value }) => {
      const central = barrier / value;
      return Math.min(100 * central, Math.max(central / 100, next.get(constraint.key) ?? central));
    });
    barred = reached;
    point.copy(trial);
    announce(point);
  }
  return 'iteration-limit';
}

/**
 * The second-order correction: a site that slides along a curved boundary ends nearer to it than the linearised
 * constraint says, so it is moved back to that gap.
 */
function pullBack(trial: Point, before: readonly Barred[], opening: readonly number[], share: number): void {
  const losses = new Map<Constraint, number>();
  before.forEach(({ constraint, value }, k) => {
    if (value > 0.3) return;
    const now = constraint.at(trial.x);
    losses.set(now, constraint.gap + share * opening[k] - now.gap);
  });
  for (const contacts of Contacts.group([...losses.keys()], trial.onWall ? trial.normals : undefined)) {
    const wanted = contacts.rows.map(({ constraint }) => losses.get(constraint) as number);
    const { loaded, multipliers } = contacts.bear(wanted, 1e-6);
    loaded.push(trial.x, 1, multipliers);
  }
}

export const interiorPoint = defineMethod('interior-point', solve);
