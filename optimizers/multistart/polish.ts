import { InputError } from '../../core/errors.ts';
import type { FullObjective } from '../../core/objective.ts';
import type { Physics } from '../../objectives/energy.ts';
import { meter, type Counts } from '../execution/meter.ts';
import { magnitude } from '../local/arrays.ts';
import { Landscape } from '../local/landscape.ts';
import { DENSE_SITES, refine, SEARCH_TOLERANCE } from '../local/minimise.ts';
import { anchored, borrowedHessian } from '../local/model-hessian.ts';
import type { Verdict } from '../local/newton.ts';
import type { Problem } from '../optimizer.ts';
import { spacing } from '../space.ts';
import { storable, type Found } from './start.ts';
import { isExact } from '../../runs/executor/work/problem.ts';
import type { Session } from '../../runs/executor/work/session.ts';

/** A minimum of the full model. Every figure comes from `Energy.score`. */
export interface Scored extends Found {
  readonly gradientNorm: number;
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  readonly converged: boolean;
  readonly isLocalMinimum: boolean;
  readonly physics: Physics;
  readonly warnings: readonly string[];
}

/** Where Newton's method ended on the full model, with the energy that it saw there. */
export interface Polished extends Found, Verdict {
  /** The full model gives no Hessian, which is its way of saying that evaluations are dear. */
  readonly costly: boolean;
}

/** Why the energy does not take a placement, such as traps that overlap. */
export interface Refused {
  readonly refusal: string;
}

/** Newton's method on the surrogate, which leaves any saddle while steps are still cheap. */
export async function settle({ pace }: Session, problem: Problem, found: Found, counts: Counts): Promise<Found> {
  if (isExact(problem) || problem.count > DENSE_SITES) return found;
  const landscape = new Landscape(problem, meter(problem.objective, problem.count, counts), pace);
  const point = await landscape.at(Float64Array.from(found.x));
  await refine(landscape, point, {
    tolerance: Math.max(SEARCH_TOLERANCE, 1e-4 * problem.accuracy),
    iterations: 50,
    radius: 0.1,
  });
  return { x: storable(point.x), energy: point.energy };
}

/** Takes a minimum of the surrogate to one of the full model. */
export async function polish(
  { setting, pace }: Session,
  problem: Problem,
  found: Found,
  counts: Counts,
  strict = false,
): Promise<Polished | Refused> {
  const { energy, tolerance } = setting;
  const x = Float64Array.from(found.x);
  const full = await energy.fullModel(x, strict).catch(asRefusal);
  if ('refusal' in full) return full;
  const model = meter(problem.objective, problem.count, counts);
  const costly = !full.hessian && !isExact(problem);
  const objective = isExact(problem) ? model : anchored(counted(full, counts), model, 1e-3 * spacing(problem));
  const landscape = new Landscape(problem, objective, pace);
  const point = await landscape.at(x);
  if (point.energy === Infinity) return { refusal: 'The full model has no finite energy there.' };
  const verdict = await refine(landscape, point, {
    tolerance,
    iterations: costly ? 25 : 100,
    radius: 0.2,
    ...(costly && {
      hessian: borrowedHessian(landscape, model),
      hessianAccuracy: Math.max(tolerance, problem.accuracy),
    }),
  });
  return { x: storable(point.x), energy: point.energy + 0, ...verdict, costly };
}

/** The figures that are reported. The gradient test is repeated on them, since a score picks its own resolution. */
export async function score(
  session: Session,
  problem: Problem,
  polished: Polished,
  counts: Counts,
  retry = true,
): Promise<Scored | Refused> {
  const result = await session.setting.energy.score(Float64Array.from(polished.x)).catch(asRefusal);
  if ('refusal' in result) return result;
  counts.values++;
  counts.gradients++;
  // A site that rests against the wall keeps the push that the wall takes up.
  const evaluate = (_: Float64Array, gradient?: Float64Array): number => (
    gradient?.set(result.gradient),
    result.energy
  );
  const landscape = new Landscape({ ...problem, rotationAxes: [] }, { evaluate }, session.pace);
  const gradientNorm = magnitude((await landscape.at(Float64Array.from(polished.x))).gradient);
  const converged = polished.converged && gradientNorm <= polished.bound;
  if (polished.converged && !converged && retry) {
    // The polish took short cuts, or the sites have moved to where its resolution is too coarse.
    const again = await polish(session, problem, polished, counts, true);
    if (!('refusal' in again) && again.energy !== polished.energy) return score(session, problem, again, counts, false);
  }
  const { errorEstimate, toleranceMet, physics, warnings } = result;
  const isLocalMinimum = converged && polished.isLocalMinimum;
  const figures = { gradientNorm, errorEstimate, toleranceMet, converged, isLocalMinimum, physics, warnings };
  return { x: polished.x, energy: result.energy + 0, ...figures };
}

function asRefusal(error: unknown): Refused {
  if (error instanceof InputError) return { refusal: error.message };
  throw error;
}

function counted(full: FullObjective, counts: Counts): FullObjective {
  return {
    evaluate: (x, gradient) => (counts.values++, counts.gradients++, full.evaluate(x, gradient)),
    hessian: full.hessian && (async (x, matrix) => (counts.hessians++, full.hessian?.(x, matrix))),
  };
}
