import type { Body } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';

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
export type ObjectiveSpec = string | ObjectiveDefinition;
