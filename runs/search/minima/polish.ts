import { InputError } from '../../../core/errors.ts';
import type { FullObjective } from '../../../core/objective.ts';
import type { Physics, Score } from '../../../objectives/energy.ts';
import { meter, noCounts, type Counts } from '../../../optimizers/execution/meter.ts';
import { magnitude } from '../../../optimizers/local/arrays.ts';
import { Landscape, Point } from '../../../optimizers/local/landscape.ts';
import { DENSE_SITES, refine, SEARCH_TOLERANCE } from '../../../optimizers/local/minimise.ts';
import { anchored, borrowedHessian } from '../../../optimizers/local/model-hessian.ts';
import type { Problem } from '../../../optimizers/optimizer.ts';
import { spacing } from '../../../optimizers/space.ts';
import type { WorkRecord } from '../types.ts';
import { storable, type Found } from '../work/attempt.ts';
import { isExact } from '../work/problem.ts';
import type { Session } from '../work/session.ts';

/** A minimum of the full model. Every figure comes from `Energy.score`. */
export interface Scored {
  readonly x: readonly number[];
  readonly energy: number;
  readonly gradientNorm: number;
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  readonly converged: boolean;
  readonly isLocalMinimum: boolean;
  readonly physics: Physics;
  readonly warnings: readonly string[];
}

export interface Polished extends WorkRecord {
  readonly scored?: Scored;
  /** Why the energy refuses the placement, such as traps that overlap. */
  readonly refusal?: string;
  /** The full model gives no Hessian, which is its way of saying that evaluations are dear. */
  readonly costly: boolean;
  readonly counts: Counts;
}

/** Newton's method on the search model, which leaves any saddle while steps are still cheap. */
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

/** Takes a minimum of the search model to one of the full model, or recalls having done so. */
export async function polish(session: Session, problem: Problem, name: string, found: Found): Promise<Polished> {
  const id = `polish/${name}`;
  const record = (session.finished.get(id) as Polished | undefined) ?? {
    id,
    ...(await converge(session, problem, found)),
  };
  session.keep(record);
  return record;
}

async function converge({ setting, pace }: Session, problem: Problem, found: Found): Promise<Omit<Polished, 'id'>> {
  const { energy, tolerance } = setting;
  const counts = noCounts();
  const model = meter(problem.objective, problem.count, counts);
  const point = new Point(problem);
  point.x.set(found.x);

  for (let round = 0; ; round++) {
    const full = await energy.fullModel(point.x);
    const exact = isExact(problem);
    const costly = !full.hessian && !exact;
    const landscape = new Landscape(
      problem,
      exact ? model : anchored(counted(full, counts), model, 1e-3 * spacing(problem)),
      pace,
    );
    const verdict = await refine(landscape, await landscape.at(point.x, point), {
      tolerance,
      iterations: costly ? 25 : 100,
      radius: 0.2,
      ...(costly && {
        hessian: borrowedHessian(landscape, model),
        hessianAccuracy: Math.max(tolerance, problem.accuracy),
      }),
    });

    let score: Score;
    try {
      score = await energy.score(point.x);
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.message, costly, counts };
      throw error;
    }
    counts.values++;
    counts.gradients++;
    // A site that rests against the wall keeps the push that the wall takes up.
    point.gradient.set(score.gradient);
    point.projectOnWall(point.gradient);
    const gradientNorm = magnitude(point.gradient);
    const converged = verdict.converged && gradientNorm <= verdict.bound;
    // The sites may have moved to where the score needs a finer resolution than the polish had.
    if (verdict.converged && !converged && round === 0) continue;
    const { errorEstimate, toleranceMet, physics, warnings } = score;
    const isLocalMinimum = converged && verdict.isLocalMinimum;
    const figures = { gradientNorm, errorEstimate, toleranceMet, converged, isLocalMinimum, physics, warnings };
    return { scored: { x: storable(point.x), energy: score.energy + 0, ...figures }, costly, counts };
  }
}

function counted(full: FullObjective, counts: Counts): FullObjective {
  return {
    evaluate: (x, gradient) => (counts.values++, counts.gradients++, full.evaluate(x, gradient)),
    hessian: full.hessian && (async (x, matrix) => (counts.hessians++, full.hessian?.(x, matrix))),
  };
}
