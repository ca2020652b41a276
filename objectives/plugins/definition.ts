import { describeThrown, InputError } from '../../core/errors.ts';
import { formatPoint, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Objective } from '../../core/objective.ts';
import { differenceGradient } from './differences.ts';
import { Forbidden, Misuse, type SolverCalls } from './green/calls.ts';
import type { Layout } from './layout.ts';
import type { ObjectiveContext, ObjectiveDefinition } from './types.ts';

/** Checks the shape of what a module exports. A bare function is an energy in the volume. */
export function readDefinition(exported: unknown, source: string): ObjectiveDefinition {
  const definition = (typeof exported === 'function' ? { energy: exported } : (exported ?? {})) as ObjectiveDefinition;
  const refuse = (why: string): never => {
    throw new InputError(`${source} is not an objective: ${why}. See docs/plugins.md.`);
  };
  if (typeof definition.energy !== 'function')
    refuse('it must be, or export by default, an object with energy(points)');
  if (definition.name !== undefined && typeof definition.name !== 'string') refuse('name must be text');
  if (![undefined, 'volume', 'surface'].includes(definition.sites)) refuse("sites must be 'volume' or 'surface'");
  for (const key of ['gradient', 'hessian'] as const) {
    if (definition[key] !== undefined && typeof definition[key] !== 'function') refuse(`${key} must be a function`);
  }
  if (definition.hessian && !definition.gradient) refuse('with a hessian it needs a gradient too');
  return definition;
}

/** A user's definition, set up for one number of sites. */
export interface Plugin {
  readonly definition: ObjectiveDefinition;
  /** What messages call it. */
  readonly source: string;
  readonly layout: Layout;
  /** One a site. */
  readonly radii?: readonly number[];
}

export interface UserObjective extends Objective {
  /** Why a call of the solver last made the energy Infinity, as a sentence with a space before it; or nothing. */
  excuse(): string;
}

/** The numbers of a flat list or of a list of rows. A promise has none, and its failure must not end the process. */
function entriesOf(result: unknown): number[] {
  if (result instanceof Promise) result.catch(() => {});
  const entries: number[] = [];
  for (const row of Array.from((result ?? []) as ArrayLike<ArrayLike<number> | number>)) {
    if (typeof row === 'number') entries.push(row);
    else for (const entry of Array.isArray(row) ? row : Array.from(row ?? [])) entries.push(entry);
  }
  return entries;
}

/** A user's definition as an `Objective`. Whatever goes wrong in it becomes an `InputError` that names `source`. */
export function openDefinition({ definition, source, layout, radii }: Plugin, calls: SolverCalls): UserObjective {
  const context: ObjectiveContext = { body: layout.body, radii, ...calls };
  let excuse = '';
  const fault = (what: string, points: readonly Vec3[], cause?: unknown): InputError => {
    const shown = points.slice(0, 3).map(formatPoint).join(', ') + (points.length > 3 ? ', …' : '');
    return new InputError(`The objective ${source} ${what} at the points ${shown}. Mend it and run again.`, { cause });
  };
  const call = (key: 'energy' | 'gradient' | 'hessian', points: readonly Vec3[]): unknown => {
    try {
      const result = definition[key]?.(points, context);
      return key === 'energy' ? result : entriesOf(result);
    } catch (error) {
      if (error instanceof Forbidden && key === 'energy') return ((excuse = ` It ${error.message}.`), Infinity);
      const isCall = error instanceof Forbidden || error instanceof Misuse;
      throw fault(`${isCall ? `${error.message},` : `threw "${describeThrown(error)}"`} in ${key}()`, points, error);
    }
  };
  const value = (x: Float64Array): number => {
    const energy = call('energy', toPoints(x));
    if (typeof energy === 'number' && energy > -Infinity) return energy;
    const shown = energy instanceof Promise ? 'a promise' : describeThrown(energy);
    if (energy instanceof Promise) energy.catch(() => {});
    throw fault(`returned ${shown} from energy(), where a number (or Infinity) is needed,`, toPoints(x));
  };
  const fill = (key: 'gradient' | 'hessian', x: Float64Array, out: Float64Array, shape: string): void => {
    const entries = call(key, toPoints(x)) as number[];
    if (entries.length !== out.length) throw fault(`did not return ${shape} from ${key}()`, toPoints(x));
    const bad = entries.findIndex((entry) => !Number.isFinite(entry));
    if (bad >= 0) throw fault(`returned ${describeThrown(entries[bad])} from ${key}()`, toPoints(x));
    out.set(entries);
  };
  return {
    excuse: () => excuse,
    evaluate(x, gradient) {
      const energy = value(x);
      if (!gradient || energy === Infinity) return energy;
      if (definition.gradient) fill('gradient', x, gradient, 'one triple for each point');
      else differenceGradient(layout, value, x, energy, gradient);
      return energy;
    },
    hessian: definition.hessian && ((x, matrix) => fill('hessian', x, matrix, `${x.length} rows of ${x.length}`)),
  };
}
