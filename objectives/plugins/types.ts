import type { Body } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';
import type { Physics } from '../energy.ts';

/** The capture energy of traps at some points. With radii it holds their times and shares too. */
export interface CaptureValues extends Physics {
  readonly energy: number;
  /** A triple for each point. */
  readonly gradient: readonly Vec3[];
}

/** The Green's function is the surrogate's during a search, and the full model's for a result. */
export interface ObjectiveContext {
  readonly body: Body;
  /** One a site, if radii were given. */
  readonly radii?: readonly number[];
  capture(points: readonly Vec3[]): CaptureValues;
  /** The interior G(x; y), or its regular part R where x = y. */
  green(x: Vec3, y: Vec3): number;
}

/** A user's energy. Missing derivatives are taken by differences. Infinity marks a forbidden placement. */
export interface ObjectiveDefinition {
  readonly name?: string;
  /** Default `volume`. */
  readonly sites?: Sites;
  /** Says that it calls `capture` or `green`. Needed only if it does not do so at most placements. */
  readonly usesSolver?: boolean;
  energy(points: readonly Vec3[], context: ObjectiveContext): number;
  /** A triple for each point. On the wall its normal part may be anything. */
  gradient?(points: readonly Vec3[], context: ObjectiveContext): readonly (readonly number[])[];
  /** 3N rows of 3N second derivatives of the same function that `gradient` differentiates. */
  hessian?(points: readonly Vec3[], context: ObjectiveContext): readonly (readonly number[])[];
}

/** A built-in name, the path of a module, or the object itself. An object cannot reach workers, so one thread runs. */
export type ObjectiveSpec = string | ObjectiveDefinition;
