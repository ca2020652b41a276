import { parse } from 'node:path';
import { InputError } from '../../core/errors.ts';
import type { Body, Domain } from '../../core/geometry/body.ts';
import { flatten, formatPoint, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { importUserModule } from '../../core/modules.ts';
import type { Objective } from '../../core/objective.ts';
import { createRandom } from '../../core/random.ts';
import type { Energy, EnergyOptions, Surrogate } from '../energy.ts';
import { createEnergy, OBJECTIVES } from '../index.ts';
import { magnitude } from '../../optimizers/local/arrays.ts';
import { differenceGradient } from '../../optimizers/local/differences.ts';
import { Point } from '../../optimizers/local/landscape.ts';
import type { Space } from '../../optimizers/optimizer.ts';
import { randomPlacement, siteRadii, spacing, turn } from '../../optimizers/space.ts';
import type { ObjectiveDefinition, ObjectiveSpec } from '../../runs/executor/types.ts';
import { openDefinition, readDefinition } from './definition.ts';
import { namesModule } from '../../optimizers/load.ts';

const MOST_SITES = 5000;

/** A user's objective is its own surrogate. What the search must know of it is measured on a few placements. */
export interface UserModel extends Surrogate {
  readonly kind: 'user';
  readonly source: string;
  /** Present when there is no file from which a worker could load it. */
  readonly definition?: ObjectiveDefinition;
  readonly energyUnit: number;
  readonly rotationAxes: readonly Vec3[];
  /** Values that one gradient takes. */
  readonly gradientCost: number;
}

export const isUserModel = (model: Surrogate): model is UserModel => model.kind === 'user';

export async function openUserModel(model: UserModel, space: Space): Promise<Objective> {
  const definition = model.definition ?? readDefinition(await importUserModule(model.source), model.source);
  return openDefinition(definition, model.source, space);
}

/** The energy that `--objective` names: a built-in one, a user's module or a user's object. */
export async function loadEnergy(spec: ObjectiveSpec, domain: Domain, options: EnergyOptions): Promise<Energy> {
  if (typeof spec !== 'string') return userEnergy(readDefinition(spec, 'The object'), undefined, domain, options);
  const builtIn = OBJECTIVES.find((name) => name === spec);
  if (builtIn) return createEnergy(builtIn, domain, options);
  if (namesModule(spec)) return userEnergy(readDefinition(await importUserModule(spec), spec), spec, domain, options);
  throw new InputError(
    `There is no objective called "${spec}". Choose one of ${OBJECTIVES.join(', ')}, or give the path of a module.`,
  );
}

function userEnergy(
  definition: ObjectiveDefinition,
  path: string | undefined,
  body: Body,
  { radii }: EnergyOptions,
): Energy {
  const name = String(definition.name ?? (path ? parse(path).name : 'custom'));
  const source = path ?? name;
  const sites = definition.sites ?? 'volume';
  const spaceOf = (count: number): Space => ({
    ...{ body, sites, count, clearance: 0, wallRepels: false, rotationAxes: [], energyUnit: 0 },
    radii: siteRadii(radii, count),
  });
  const checkCount = (count: number): void => {
    if (count > MOST_SITES) throw new InputError(`${count} traps are too many: the limit is ${MOST_SITES}.`);
    if (radii && radii.length > 1 && radii.length !== count) {
      throw new InputError(`There are ${radii.length} radii for ${count} traps: give one radius, or one for each.`);
    }
  };
  return {
    name,
    sites,
    checkCount,
    async surrogate(count): Promise<UserModel> {
      const space = spaceOf(count);
      return {
        ...{ kind: 'user', accuracy: 1e-14, clearance: 0, source, definition: path ? undefined : definition },
        ...survey(definition, source, space),
        gradientCost: definition.gradient ? 1 : 6 * count,
      };
    },
    async fullModel(x) {
      const objective = openDefinition(definition, source, spaceOf(x.length / 3));
      return {
        evaluate: async (at, gradient) => objective.evaluate(at, gradient),
        hessian: objective.hessian && (async (at, matrix) => objective.hessian?.(at, matrix)),
      };
    },
    async score(x) {
      const space = spaceOf(x.length / 3);
      checkCount(space.count);
      const point = place(space, toPoints(x));
      const energy = openDefinition(definition, source, space).evaluate(point.x, point.gradient);
      if (energy === Infinity) throw new InputError(`The objective ${source} is Infinity at these points: move them.`);
      point.projectOnWall(point.gradient);
      const errorEstimate = Number.EPSILON * Math.abs(energy);
      return { energy, gradient: point.gradient, errorEstimate, toleranceMet: true, physics: {}, warnings: [] };
    },
    close: async () => {},
  };
}

/** Refuses sites that are not where they belong, and puts those of the wall exactly on it. */
function place(space: Space, sites: readonly Vec3[]): Point {
  const { body } = space;
  const point = new Point(space);
  point.held = space.sites === 'surface';
  sites.forEach((site, j) => {
    const wall = body.nearest(site);
    if (point.held ? Math.abs(wall.signedDistance) > 1e-3 * body.length : wall.signedDistance > 1e-9 * body.length) {
      const where = point.held ? 'off the wall' : 'outside the body';
      throw new InputError(
        `Point ${j + 1}, ${formatPoint(site)}, lies ${where}: move it to ${formatPoint(wall.point)}.`,
      );
    }
    point.x.set(point.held ? wall.point : site, 3 * j);
    point.normals.set(wall.normal, 3 * j);
  });
  return point;
}

/** Measures the energy's scale and its rotational symmetry, and checks the user's gradient against differences. */
function survey(
  definition: ObjectiveDefinition,
  source: string,
  space: Space,
): Pick<UserModel, 'energyUnit' | 'rotationAxes'> {
  const objective = openDefinition(definition, source, space);
  const random = createRandom('survey', space.count);
  const samples: Point[] = [];
  for (let tries = 0; tries < 1000 && samples.length < (space.count > 100 ? 1 : 5); tries++) {
    const point = place(space, toPoints(randomPlacement(space, random)));
    point.energy = objective.evaluate(point.x, point.gradient);
    point.projectOnWall(point.gradient);
    if (point.energy < Infinity) samples.push(point);
  }
  if (samples.length === 0) {
    throw new InputError(
      `The objective ${source} was Infinity at 1000 random placements. Use a finite penalty instead.`,
    );
  }
  const slopes = samples.map(({ gradient }) => magnitude(gradient)).sort((a, b) => a - b);
  const energyUnit = (0.1 * slopes[slopes.length >> 1] * spacing(space)) / Math.sqrt(space.count) || 1;

  const disagrees = (point: Point): boolean => {
    const differences = new Float64Array(point.x.length);
    differenceGradient(space, (x) => objective.evaluate(x), point.x, point.energy, differences);
    const noise = (1e-8 * Math.abs(point.energy)) / spacing(space);
    const error = differences.map((value, i) => value - point.gradient[i]);
    return magnitude(error) > 1e-3 * magnitude(differences) + noise;
  };
  if (definition.gradient && space.count <= 200 && samples.every(disagrees)) {
    throw new InputError(
      `The gradient of the objective ${source} disagrees with differences of its energy. Mend it, or leave it out.`,
    );
  }

  const { centre } = space.body;
  const invariant = (axis: Vec3): boolean =>
    samples.every(({ x, energy }) => {
      const turned = objective.evaluate(flatten(toPoints(x).map((site) => turn(site, centre, axis, 1))));
      return Math.abs(turned - energy) <= 1e-9 * energyUnit + 1e-12 * Math.abs(energy);
    });
  return { energyUnit, rotationAxes: space.body.rotationAxes.filter(invariant) };
}
