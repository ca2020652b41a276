import type { ObservableInput, Observable } from 'rxjs';
import type { Body } from '../core/geometry/body.ts';
import type { Vec3 } from '../core/geometry/vector.ts';
import type { Objective, Sites } from '../core/objective.ts';
import type { Random } from '../core/random.ts';
import type { FeasibleSet } from './feasible-set.ts';

/** Where the sites may go. */
export interface Space {
  readonly body: Body;
  readonly sites: Sites;
  /** The number of free sites, N. */
  readonly count: number;
  readonly feasible: FeasibleSet;
  /** New sites should lie this far from the wall. */
  readonly clearance: number;
  /** The energy grows without bound at the wall. Otherwise sites of the volume may come to rest against it. */
  readonly wallRepels: boolean;
  /** One a site. Only sites of equal radius are interchangeable; without radii, all are. */
  readonly radii?: readonly number[];
  /** One a site, where sites differ in it. That too keeps them from being interchangeable. */
  readonly reactivities?: readonly number[];
  /** Points that the energy singles out, such as a release point. */
  readonly landmarks?: readonly Vec3[];
  /** Those of the body's rotation axes that are symmetries of the energy and of the constraints too. */
  readonly rotationAxes: readonly Vec3[];
  /** No Hessian may be formed. Descents then go to this relative accuracy, and Lanczos tests their ends. */
  readonly hessianFree?: number;
  /** Tolerances are relative to max(|energy|, energyUnit). */
  readonly energyUnit: number;
}

export interface Problem extends Space {
  /** Counts its calls, and ends the optimiser by throwing once the budget is spent. Always gives a gradient. */
  readonly objective: Objective;
  /** Relative error of the objective as a stand-in for the full model: minima closer than this cannot be ranked. */
  readonly accuracy: number;
}

export interface Start {
  /** A feasible placement, x₀ y₀ z₀ x₁ …, which the optimiser may overwrite. */
  readonly x: Float64Array;
  /** The only source of chance that an optimiser may use. */
  readonly random: Random;
}

/** `step`: a placement on the way. `minimum`: a local minimum. `stop`: the last event, with the reason. */
export type OptimizerEvent =
  | { readonly type: 'step' | 'minimum'; readonly x: Float64Array; readonly energy: number }
  | { readonly type: 'stop'; readonly stopReason: string };

export interface Optimizer {
  readonly name: string;
  /** Unsubscribing stops the work. */
  run(problem: Problem, start: Start): Observable<OptimizerEvent>;
}

/** A user's optimiser. `run` may be a generator or an async generator, so that a module needs no import. */
export interface OptimizerDefinition {
  readonly name?: string;
  run(problem: Problem, start: Start): ObservableInput<OptimizerEvent>;
}

/** A built-in name, the path of a module, or the object itself. An object cannot reach workers, so one thread runs. */
export type OptimizerSpec = string | OptimizerDefinition;

/** The surrogate is the full model: a closed form, or a user's own function. */
export const isExact = ({ accuracy }: Pick<Problem, 'accuracy'>): boolean => accuracy < 1e-12;
