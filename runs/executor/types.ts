import type { Observable } from 'rxjs';
import type { Body, Domain } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';
import type { Energy } from '../../objectives/energy.ts';
import type { OptimizerDefinition } from '../../optimizers/optimizer.ts';
import type { Contestant, Placement, Shard } from '../api/results.ts';

export interface ObjectiveContext {
  readonly body: Body;
  /** One a site, if radii were given. */
  readonly radii?: readonly number[];
}

/** A user's energy. Missing derivatives are taken by differences. Infinity marks a forbidden placement. */
export interface ObjectiveDefinition {
  readonly name?: string;
  /** Default `volume`. */
  readonly sites?: Sites;
  energy(points: readonly Vec3[], context: ObjectiveContext): number;
  /** A triple for each point. On the wall its normal part may be anything. */
  gradient?(points: readonly Vec3[], context: ObjectiveContext): readonly (readonly number[])[];
  /** 3N rows of 3N second derivatives of the same function that `gradient` differentiates. */
  hessian?(points: readonly Vec3[], context: ObjectiveContext): readonly (readonly number[])[];
}

/** A built-in name, the path of a module, or the object itself. An object cannot reach workers, so one thread runs. */
export type OptimizerSpec = string | OptimizerDefinition;
export type ObjectiveSpec = string | ObjectiveDefinition;

/** What is searched. The caller closes `energy`. */
export interface Setting {
  readonly domain: Domain;
  /** From `loadEnergy`. */
  readonly energy: Energy;
  /** The tolerance and the radii that `energy` was made with. */
  readonly tolerance: number;
  readonly radii?: readonly number[];
}

/** A finished piece of work. It is plain JSON and survives `JSON.stringify` bit for bit; only `id` is public. */
export interface WorkRecord {
  /** Unique within a run. Two records of one run with the same id hold the same result. */
  readonly id: string;
}

export interface JobOptions {
  readonly seed: number;
  /** Threads, the calling one included. Default: every core. */
  readonly workers?: number;
  /** Seconds of searching that are left. The set-up comes before them and the polish after. */
  readonly timeLimit?: number;
  /** Records of earlier sittings or of shards, in any order, repeats allowed. Whatever is missing is computed. */
  readonly finished?: Iterable<WorkRecord>;
  /** Do this part of the work only. The job then ends with no `result` event. */
  readonly shard?: Shard;
}

export interface SearchOptions extends JobOptions {
  readonly traps: number;
  readonly optimizer: OptimizerSpec;
  /** Without it the stopping rule decides; shards then share a first batch, and the merge goes on if it must. */
  readonly starts?: number;
  /** The first start. `energy.score` must accept it. */
  readonly start?: readonly Vec3[];
}

export interface SweepOptions extends JobOptions {
  /** Increasing. */
  readonly traps: readonly number[];
  readonly optimizer: OptimizerSpec;
  /** Random starts for each N. Those drawn from the neighbouring N come on top. */
  readonly starts?: number;
}

export interface RaceOptions extends JobOptions {
  readonly traps: number;
  readonly optimizers: readonly OptimizerSpec[];
  readonly seeds: number;
  /** Cost that each optimiser may spend on each seed. Default `defaultBudget(traps)`. */
  readonly budget?: number;
  /** The most starts on each seed, within the budget. */
  readonly starts?: number;
}

export interface SearchOutcome {
  readonly placement: Placement;
  readonly warnings: readonly string[];
}

export interface SweepOutcome {
  readonly placements: readonly Placement[];
  readonly warnings: readonly string[];
}

export interface RaceOutcome {
  /** The best placement that any optimiser found. */
  readonly energy: number;
  readonly points: readonly Vec3[];
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  readonly converged: boolean;
  readonly optimizers: readonly Contestant[];
  readonly warnings: readonly string[];
}

export type JobEvent<Outcome> =
  /** New work to keep for `finished`. Records that came from `finished` are not repeated. */
  | { readonly type: 'work'; readonly record: WorkRecord }
  | {
      readonly type: 'progress';
      readonly stage: 'model' | 'search' | 'polish';
      readonly traps: number;
      /** Pieces of this stage. Under the stopping rule `total` is a guess that changes. */
      readonly done: number;
      readonly total: number;
      /** The lowest energy so far, on the surrogate, and how many starts have found it. */
      readonly best?: number;
      readonly hits?: number;
    }
  /** The last event. */
  | { readonly type: 'result'; readonly outcome: Outcome };

export interface Job<Outcome> {
  /** Subscribe once. Unsubscribing stops the work, workers included. */
  readonly events: Observable<JobEvent<Outcome>>;
  /**
   * The best so far, at no cost, for an interrupt or the end of a shard; undefined if there is nothing yet.
   * What was not yet polished has the surrogate's energy and accuracy, and `converged` is false.
   */
  soFar(): Outcome | undefined;
}
