import { parse } from 'node:path';
import { InputError } from '../../core/errors.ts';
import type { Body } from '../../core/geometry/body.ts';
import { toPoints } from '../../core/geometry/vector.ts';
import { importUserModule } from '../../core/modules.ts';
import type { Objective } from '../../core/objective.ts';
import type { Energy, EnergyOptions, Surrogate } from '../energy.ts';
import { classesOf, radiiOf } from '../radii.ts';
import { openDefinition, readDefinition } from './definition.ts';
import { projectGradient, type Layout, place } from './layout.ts';
import { checkGradient, drawSamples, survey } from './survey.ts';
import type { ObjectiveDefinition } from './types.ts';

const MOST_SITES = 5000;

/** A user's objective is its own surrogate. What the search must know of it is measured on a few placements. */
export interface UserSurrogate extends Surrogate {
  readonly kind: 'user';
  readonly source: string;
  /** Present when there is no file from which a worker could load it. */
  readonly definition?: ObjectiveDefinition;
  readonly radii?: readonly number[];
  readonly gradientCost: number;
}

export async function openUserSurrogate(model: UserSurrogate, body: Body): Promise<Objective> {
  const definition = model.definition ?? readDefinition(await importUserModule(model.source), model.source);
  const layout = { body, sites: definition.sites ?? 'volume', count: model.count };
  return openDefinition(definition, model.source, layout, model.radii);
}

export function userEnergy(
  definition: ObjectiveDefinition,
  path: string | undefined,
  body: Body,
  options: EnergyOptions,
): Energy {
  const name = String(definition.name ?? (path ? parse(path).name : 'custom'));
  const source = path ?? name;
  const sites = definition.sites ?? 'volume';
  const layoutOf = (count: number): Layout => ({ body, sites, count });
  const open = (count: number): Objective =>
    openDefinition(definition, source, layoutOf(count), radiiOf(options.radii, count));
  const checkCount = (count: number): void => {
    if (count > MOST_SITES) throw new InputError(`${count} traps are too many: the limit is ${MOST_SITES}.`);
    radiiOf(options.radii, count);
  };
  return {
    name,
    sites,
    checkCount,
    async surrogate(count): Promise<UserSurrogate> {
      const [layout, objective] = [layoutOf(count), open(count)];
      const samples = drawSamples(objective, source, layout, 0);
      if (definition.gradient) checkGradient(objective, source, layout, samples);
      const gradientCost = definition.gradient ? 1 : 6 * count;
      return {
        ...{ kind: 'user', accuracy: 1e-14, clearance: 0, source, definition: path ? undefined : definition },
        ...{
          count,
          classes: classesOf(options, count),
          portable: path !== undefined,
          wallRepels: false,
          radii: radiiOf(options.radii, count),
        },
        ...survey(objective, layout, samples),
        gradientCost,
        evaluationWork: gradientCost * (5 + 0.02 * count ** 2) + 5 * count,
      };
    },
    async fullModel(x) {
      const objective = open(x.length / 3);
      return {
        evaluate: async (at, gradient) => objective.evaluate(at, gradient),
        hessian: objective.hessian && (async (at, matrix) => objective.hessian?.(at, matrix)),
      };
    },
    async score(given) {
      const layout = layoutOf(given.length / 3);
      checkCount(layout.count);
      const [x, gradient] = [place(layout, toPoints(given)), new Float64Array(given.length)];
      const energy = open(layout.count).evaluate(x, gradient);
      if (energy === Infinity) throw new InputError(`The objective ${source} is Infinity at these points: move them.`);
      projectGradient(layout, x, gradient);
      const errorEstimate = Number.EPSILON * Math.abs(energy);
      return { energy, gradient, errorEstimate, toleranceMet: true, physics: {}, warnings: [] };
    },
    close: async () => {},
  };
}
