import { dot, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { defineMethod, type MethodContext } from '../execution/method.ts';
import { accumulate, addToBlock, inner, longestMove, rescale } from '../local/arrays.ts';
import { ShiftedFactor } from '../local/factor.ts';
import { Landscape, Point } from '../local/landscape.ts';
import { Lbfgs } from '../local/lbfgs.ts';
import { DENSE_SITES, NEWTON_SITES, refineWithoutHessian, SEARCH_TOLERANCE } from '../local/minimise.ts';
import { curvatureBound } from '../local/newton.ts';
import type { Space } from '../optimizer.ts';

/** One site's constraint c ≥ 0, with ∇c = −slope·normal. */
interface Constraint {
  readonly value: number;
  readonly slope: number;
  /** d²c/dd² */
  readonly bend: number;
  readonly depth: number;
  readonly normal: Vec3;
}

const INACTIVE: Constraint = { value: 1, slope: 0, bend: 0, depth: Infinity, normal: [0, 0, 0] };

/**
 * c = 1 − (1 − d/reach)³ of the depth d, and 1 beyond `reach`. The depth itself has a crease along the body's
 * mid-surface, which is just where optimal sites like to sit; c is flat there.
 */
function constraints({ body, sites, count }: Space, x: Float64Array, reach: number): Constraint[] {
  return Array.from({ length: count }, (_, j) => {
    const site = pointAt(x, j);
    if (sites === 'surface' || body.contains(site, reach)) return INACTIVE;
    const { signedDistance, normal } = body.nearest(site);
    const rest = Math.max(0, 1 + signedDistance / reach);
    const [slope, bend] = [(3 * rest ** 2) / reach, (-6 * rest) / reach ** 2];
    return { value: 1 - rest ** 3, slope, bend, depth: -signedDistance, normal };
  });
}

/** Adds Σ (z/c)·∇c·∇cᵀ − z·∇²c, which condenses the multipliers z out of the primal-dual system. */
function addConstraints(
  matrix: Float64Array,
  { body }: Space,
  x: Float64Array,
  walls: Constraint[],
  duals: Float64Array,
): void {
  walls.forEach(({ value, slope, bend, depth, normal }, j) => {
    if (slope === 0) return;
    addToBlock(matrix, x.length, j, duals[j] * ((slope * slope) / value - bend), normal);
    const { values, directions } = body.curvature(pointAt(x, j));
    for (let k = 0; k < 2; k++) {
      const curvature = values[k] / Math.max(0.2, 1 + values[k] * depth);
      addToBlock(matrix, x.length, j, -duals[j] * slope * curvature, directions[k]);
    }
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
 * search on p − μ·Σ log c. Sites on the wall have no inequality; they keep to it by retraction.
 */
async function solve({ problem, start, landscape: walled, step: announce, minimum }: MethodContext): Promise<string> {
  // The barrier keeps the sites inside, so nothing is projected.
  const landscape = new Landscape({ ...problem, wallRepels: true }, problem.objective, walled.pace);
  const { spacing, size } = landscape;
  const reach = Math.min(0.3 * spacing, problem.body.volume / problem.body.area);
  const point = await landscape.at(start.x);
  if (point.energy === Infinity) return 'stalled';
  announce(point);
  let barrier = (0.01 * landscape.scale(point)) / problem.count;

  if (
    problem.count > NEWTON_SITES &&
    (problem.wallRepels || problem.sites === 'surface' || problem.count > DENSE_SITES)
  ) {
    await new Lbfgs(walled).descend(await walled.at(point.x, point), { tolerance: 1e-8, onStep: announce });
    barrier *= 1e-5;
  }
  if (problem.count > DENSE_SITES) {
    const verdict = await refineWithoutHessian(walled, point, { tolerance: SEARCH_TOLERANCE, onStep: announce });
    if (verdict.isLocalMinimum) minimum(point);
    return verdict.isLocalMinimum ? 'converged' : 'stalled';
  }

  const factor = new ShiftedFactor(size);
  const trial = new Point(problem);
  const [residual, step] = [new Float64Array(size), new Float64Array(size)];
  let walls = constraints(problem, point.x, reach);
  const duals = Float64Array.from(walls, ({ value }) => barrier / value);
  const merit = (energy: number, at: Constraint[]): number =>
    at.reduce((sum, { value }) => sum - barrier * Math.log(value), energy);

  for (let iteration = 0, shift = 0; iteration < 400; iteration++) {
    const goal = 0.002 * SEARCH_TOLERANCE * landscape.scale(point);
    const lastBarrier = goal / problem.count;
    const stiffness = await landscape.hessian(point, factor.matrix);
    addConstraints(factor.matrix, problem, point.x, walls, duals);
    shift = correctInertia(factor, stiffness, shift);

    let decrement: number;
    for (;;) {
      residual.set(point.gradient);
      walls.forEach(({ value, slope, normal }, j) => {
        for (let a = 0; a < 3; a++) residual[3 * j + a] += ((barrier * slope) / value) * normal[a];
      });
      rescale(step, -1, residual);
      factor.solve(step);
      decrement = -inner(step, residual);
      if (!(decrement <= barrier * problem.count) || barrier <= lastBarrier) break;
      barrier = Math.max(lastBarrier, barrier / 10);
    }
    if (decrement <= goal) {
      if (shift > curvatureBound(SEARCH_TOLERANCE, stiffness)) return 'saddle';
      // A site that the barrier still holds off the wall is not yet where the minimum has it.
      if (walls.every(({ value }) => value > 1e-3)) minimum(point);
      return 'converged';
    }

    // The fraction-to-the-boundary rule on the linearised constraints, then Armijo's on the barrier function.
    const changes = walls.map(({ slope, normal }, j) => -slope * dot(normal, pointAt(step, j)));
    let share = Math.min(1, (0.5 * spacing) / longestMove(step));
    changes.forEach((change, j) => (share = change < 0 ? Math.min(share, (-0.99 * walls[j].value) / change) : share));
    const before = merit(point.energy, walls);
    let reached: Constraint[] | undefined;
    for (let tries = 0; tries < 25 && !reached; tries++, share /= 2) {
      trial.x.set(point.x);
      accumulate(trial.x, share, step);
      let at = constraints(problem, trial.x, reach);
      if (pullBack(trial.x, at, walls, changes, share)) at = constraints(problem, trial.x, reach);
      if (at.some(({ value }) => value <= 0)) continue;
      await landscape.at(trial.x, trial);
      if (merit(trial.energy, at) <= before - 1e-4 * share * decrement) reached = at;
    }
    if (!reached) {
      if (barrier <= lastBarrier) return 'stalled';
      barrier = Math.max(lastBarrier, barrier / 10);
      continue;
    }

    for (let j = 0; j < duals.length; j++) {
      const next = (barrier - duals[j] * changes[j]) / walls[j].value;
      const central = barrier / reached[j].value;
      duals[j] = Math.min(100 * central, Math.max(central / 100, next));
    }
    walls = reached;
    point.copy(trial);
    announce(point);
  }
  return 'iteration-limit';
}

/**
 * The second-order correction: a site that slides along a curved wall ends shallower than the linearised constraint
 * says, so it is moved back to that depth. Tells whether any was moved.
 */
function pullBack(x: Float64Array, now: Constraint[], before: Constraint[], changes: number[], share: number): boolean {
  let moved = false;
  now.forEach(({ depth, normal }, j) => {
    if (before[j].value > 0.3) return;
    const loss = before[j].depth + (share * changes[j]) / before[j].slope - depth;
    if (!(loss > 0)) return;
    for (let a = 0; a < 3; a++) x[3 * j + a] -= loss * normal[a];
    moved = true;
  });
  return moved;
}

export const interiorPoint = defineMethod('interior-point', solve);
