import { InputError } from '../../core/errors.ts';
import type { FullObjective } from '../../core/objective.ts';
import type { ConstraintKind } from '../constraints/constraint.ts';
import { meter, type Counts } from '../execution/meter.ts';
import type { Pace } from '../observe.ts';
import { magnitude } from '../arrays.ts';
import { Landscape } from '../local/landscape.ts';
import { isDense, refine, SEARCH_TOLERANCE } from '../local/minimise.ts';
import { anchored, borrowedHessian } from '../local/model-hessian.ts';
import type { NewtonOptions, Verdict } from '../local/newton.ts';
import type { Point } from '../local/point.ts';
import { isExact, type Problem } from '../optimizer.ts';
import { spacing } from '../space.ts';
import { holdFixedInFull, withFixed } from './fixed-sites.ts';
import { storable, type Found } from './start.ts';

/** Within this many spacings of where the full model's Hessian was taken, the surrogate's tells how it changes. */
const HESSIAN_REACH = 1e-3;
/** Newton's iterations on the full model, where it has a Hessian and where its evaluations are dear. */
const [ITERATIONS, COSTLY_ITERATIONS] = [100, 25];
/** A polish that sites near the wall have cut short is begun again, at their new resolution, at most so often. */
const REPEATS = 3;
/** On a noisy model the gradient test leaves half the tolerance to gain, and not a two-hundredth. */
const NOISY_LEEWAY = 10;
/** And its gradients tell of the curvature only over steps of this many spacings. */
const NOISY_STEP = 0.02;

interface Figures {
  readonly energy: number;
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** Passed on to the result as it is. */
  readonly physics: object;
  readonly warnings: readonly string[];
}

/** What a polish asks of an energy. Its placements hold the fixed sites too. */
export interface FullModel {
  fullModel(x: Float64Array, strict?: boolean): Promise<FullObjective>;
  score(
    x: Float64Array,
    near?: Float64Array,
  ): Promise<
    Figures & {
      readonly gradient: Float64Array;
      readonly gradientError?: number;
      readonly minimised?: { readonly value: number; readonly gradient: Float64Array; readonly errorEstimate: number };
    }
  >;
}

export interface Polisher {
  readonly model: FullModel;
  readonly tolerance: number;
  readonly pace: Pace;
  /** The model differs from the surrogate by more than the surrogate's accuracy says: by about this much. */
  readonly misfit?: number;
}

export interface Active {
  readonly kind: ConstraintKind;
  /** Counted from 1 among all the sites. */
  readonly sites: readonly number[];
  readonly multiplier: number;
}

/** A minimum of the full model. `energy` is what was minimised, and every figure comes from the model's score. */
export interface Scored extends Found, Figures {
  /** The energy p, where something else was minimised. */
  readonly reported?: Pick<Figures, 'energy' | 'errorEstimate'>;
  readonly gradientNorm: number;
  readonly converged: boolean;
  readonly isLocalMinimum: boolean;
  readonly active?: readonly Active[];
}

/** Where Newton's method ended on the full model, with the energy that it saw there. */
export interface Polished extends Found, Verdict {
  /** The full model gives no Hessian, which is its way of saying that evaluations are dear. */
  readonly costly: boolean;
  /** Where it began, and so what the full model's resolution was chosen for. */
  readonly origin?: readonly number[];
}

/** Why the energy does not take a placement, such as traps that overlap. */
export interface Refused {
  readonly refusal: string;
}

/** Newton's method on the surrogate, which leaves any saddle while steps are still cheap. */
export async function settle(pace: Pace, problem: Problem, found: Found, counts: Counts): Promise<Found> {
  if (isExact(problem) || !isDense(problem)) return found;
  const landscape = new Landscape(problem, meter(problem.objective, problem.count, counts), pace);
  const point = await landscape.at(Float64Array.from(found.x));
  await refine(landscape, point, {
    tolerance: Math.max(SEARCH_TOLERANCE, 1e-4 * problem.accuracy),
    iterations: 50,
    radius: 0.1,
  });
  return { x: storable(point.x), energy: point.energy };
}

/** A placement on the full model, with what Newton's method needs there. */
export interface Footing {
  readonly landscape: Landscape;
  readonly point: Point;
  readonly options: NewtonOptions;
  readonly costly: boolean;
}

export async function onFullModel(
  { model: energy, tolerance, pace, misfit = 0 }: Polisher,
  problem: Problem,
  from: ArrayLike<number>,
  counts: Counts,
  strict = false,
): Promise<Footing | Refused> {
  const { count, feasible } = problem;
  const x = Float64Array.from(from);
  // A start from an earlier release may not meet a constraint that a radius implies.
  if (feasible.isLimited && !feasible.restore(x, new Float64Array(x.length))) return NO_ENERGY;
  const whole = await energy.fullModel(withFixed(feasible.fixed, x), strict).catch(asRefusal);
  if ('refusal' in whole) return whole;
  const full = holdFixedInFull(whole, feasible.fixed, count);
  const model = meter(problem.objective, count, counts);
  const exact = isExact(problem) && misfit === 0;
  const costly = !full.hessian && !exact;
  const objective = exact ? model : anchored(counted(full, counts), model, HESSIAN_REACH * spacing(problem));
  const landscape = new Landscape(problem, objective, pace);
  const point = await landscape.at(x);
  if (point.energy === Infinity) return NO_ENERGY;
  const options = {
    tolerance,
    iterations: costly ? COSTLY_ITERATIONS : ITERATIONS,
    radius: 0.2,
    ...(costly && {
      hessian: borrowedHessian(landscape, model, misfit > 0 || !problem.body.smooth, whole.noise && NOISY_STEP),
      thrifty: !problem.body.smooth,
      hessianAccuracy: Math.max(tolerance, problem.accuracy, misfit),
    }),
    ...(whole.noise && {
      tolerance: Math.max(tolerance, whole.noise / landscape.scale(point)),
      ...{ thrifty: true, leeway: NOISY_LEEWAY },
    }),
  };
  return { landscape, point, options, costly };
}

/** Takes a minimum of the surrogate to one of the full model. */
export async function polish(
  polisher: Polisher,
  problem: Problem,
  found: Found,
  counts: Counts,
  strict = false,
): Promise<Polished | Refused> {
  const footing = await onFullModel(polisher, problem, found.x, counts, strict);
  if ('refusal' in footing) return footing;
  const { landscape, point, options, costly } = footing;
  const origin = storable(point.x);
  const verdict = await refine(landscape, point, options);
  return {
    x: storable(point.x),
    energy: point.energy + 0,
    ...verdict,
    costly,
    ...((costly || !problem.body.smooth) && { origin }),
  };
}

const NO_ENERGY: Refused = { refusal: 'The full model has no finite energy there.' };

/** The constraints that the sites press against. */
export function activeAt({ feasible }: Problem, { loads }: Point): Active[] {
  const first = feasible.fixed.length + 1;
  const sums = new Map<string, Active>();
  for (const { constraint, multiplier } of loads) {
    const { kind, site, other, fixed } = constraint;
    const sites = [
      ...(fixed === undefined ? [] : [fixed + 1]),
      ...(other === undefined ? [] : [first + other]),
      first + site,
    ];
    const key = `${kind} ${sites}`;
    sums.set(key, { kind, sites, multiplier: multiplier + (sums.get(key)?.multiplier ?? 0) });
  }
  return [...sums.values()];
}

/** The figures that are reported. The gradient test is repeated on them, since a score picks its own resolution. */
export async function score(
  polisher: Polisher,
  problem: Problem,
  polished: Polished,
  counts: Counts,
  repeats = 0,
): Promise<Scored | Refused> {
  const { fixed, isLimited } = problem.feasible;
  const x = Float64Array.from(polished.x);
  const near = polished.origin && withFixed(fixed, Float64Array.from(polished.origin));
  const result = await polisher.model.score(withFixed(fixed, x), near).catch(asRefusal);
  if ('refusal' in result) return result;
  counts.values++;
  counts.gradients++;
  const { value, gradient, errorEstimate } = result.minimised ?? { ...result, value: result.energy };
  const evaluate = (_: Float64Array, out?: Float64Array): number => (
    out?.set(gradient.subarray(3 * fixed.length)),
    value
  );
  const point = await new Landscape({ ...problem, rotationAxes: [] }, { evaluate }, polisher.pace).at(x);
  const gradientNorm = magnitude(point.gradient);
  const converged = polished.converged && gradientNorm + (result.gradientError ?? 0) <= polished.bound;
  if (
    !converged &&
    (isLimited ? repeats < REPEATS : polished.converged && repeats < (problem.hessianFree ? REPEATS : 1))
  ) {
    // The polish took short cuts, or the sites have moved to where its resolution is too coarse.
    const again = await polish(polisher, problem, polished, counts, true);
    if (!('refusal' in again) && again.energy !== polished.energy)
      return score(polisher, problem, again, counts, repeats + 1);
  }
  const { toleranceMet, physics, warnings } = result;
  const isLocalMinimum = converged && polished.isLocalMinimum;
  return {
    ...{
      x: polished.x,
      energy: value + 0,
      gradientNorm,
      errorEstimate,
      toleranceMet,
      converged,
      isLocalMinimum,
      physics,
      warnings,
    },
    ...(result.minimised && { reported: { energy: result.energy + 0, errorEstimate: result.errorEstimate } }),
    ...(point.loads.length > 0 && { active: activeAt(problem, point) }),
  };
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
