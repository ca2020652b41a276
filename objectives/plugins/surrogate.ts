import type { Body } from '../../core/geometry/body.ts';
import { addScaled, dot, scale, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import type { RegularKernel } from '../../core/green/regular-part.ts';
import { importUserModule } from '../../core/modules.ts';
import type { Objective } from '../../core/objective.ts';
import type { FittedCapture } from '../capture/fit.ts';
import { captureKernel } from '../capture/surrogate.ts';
import type { Surrogate } from '../energy.ts';
import { ROUNDING_LEVEL } from '../traits.ts';
import { openDefinition, type Plugin, readDefinition, type UserObjective } from './definition.ts';
import { type CallOptions, Misuse, refusedCalls, solverCalls } from './green/calls.ts';
import { checkGradient, drawSamples, energyUnitOf, keptAxes } from './survey.ts';
import type { ObjectiveDefinition } from './types.ts';

/** The surrogate's R, with what else the calls of the solver need. */
export interface GreenModel {
  readonly fitted: FittedCapture;
  readonly options: CallOptions;
}

/** A user's objective is its own surrogate. What the search must know of it is measured on a few placements. */
export interface UserSurrogate extends Surrogate {
  readonly kind: 'user';
  readonly source: string;
  /** Present when there is no file from which a worker could load it. */
  readonly definition?: ObjectiveDefinition;
  readonly radii?: readonly number[];
  /** Present if it calls the solver. */
  readonly green?: GreenModel;
}

export type Measured = Pick<
  Surrogate,
  'accuracy' | 'clearance' | 'wallRepels' | 'energyUnit' | 'rotationAxes' | 'evaluationWork'
>;

/** No surrogate is taken to be worse than this, or every minimum would pass for the same one. */
const ROUGHEST = 2e-2;

const unannounced = (): Misuse =>
  new Misuse('called the solver, as it did at none of the trial placements (set usesSolver: true)');

/** On the surrogate's R, if it has one. */
export function openPlugin(plugin: Plugin, green?: GreenModel): UserObjective {
  const { body, count } = plugin.layout;
  if (!green) return openDefinition(plugin, refusedCalls(unannounced));
  return openDefinition(plugin, solverCalls(body, green.options, captureKernel(green.fitted, body, count)));
}

export async function openUserSurrogate(model: UserSurrogate, body: Body): Promise<Objective> {
  const { source, count, radii, green } = model;
  const definition = model.definition ?? readDefinition(await importUserModule(source), source);
  return openPlugin({ definition, source, radii, layout: { body, sites: definition.sites ?? 'volume', count } }, green);
}

/** A smooth kernel of about R's size that has every rotation about the centre exactly, as a fitted R has not. */
function roundKernel({ centre, volume }: Body): RegularKernel {
  return (x: Vec3, y: Vec3) => {
    const [p, q] = [subtract(x, centre), subtract(y, centre)];
    const value = (dot(p, p) + dot(p, q) + dot(q, q)) / (6 * volume);
    return { value, gradient: scale(addScaled(q, 2, p), 1 / (6 * volume)) };
  };
}

/** R with an error of the given size, which differs from pair to pair. */
function disturbed(regular: RegularKernel, { length }: Body, size: number): RegularKernel {
  const ripple = (point: Vec3): number => 1 + Math.sin(dot(point, [3, 4, 5]) / length);
  return (x, y, sloped) => {
    const { value, gradient } = regular(x, y, sloped);
    return { value: value + size * ripple(x) * ripple(y), gradient };
  };
}

/** Checks a plug-in on a few random placements, and measures its scale, its symmetry and its error there. */
export function measurePlugin(plugin: Plugin, green?: GreenModel): Measured {
  const { definition, source, layout } = plugin;
  const { body, count } = layout;
  const [objective, clearance] = [openPlugin(plugin, green), green?.fitted.clearance ?? 0];
  const samples = drawSamples(objective, source, layout, clearance);
  if (definition.gradient) checkGradient(objective, source, layout, samples);
  const energyUnit = energyUnitOf(layout, samples);
  const values = definition.gradient ? 1 : 6 * count;
  if (!green) {
    const rotationAxes = keptAxes(objective, layout, samples, energyUnit);
    const evaluationWork = values * (5 + 0.02 * count ** 2) + 5 * count;
    return { accuracy: 1e-14, clearance, wallRepels: false, energyUnit, rotationAxes, evaluationWork };
  }
  const { fitted, options } = green;
  const on = (regular: RegularKernel): Objective => openDefinition(plugin, solverCalls(body, options, regular));
  const exact = typeof fitted.regular === 'number';
  // This error in R is one of the stated accuracy in p, which is about N/4 in units of V^(−1/3).
  const rough = on(disturbed(captureKernel(fitted, body, count), body, fitted.accuracy / (4 * count * body.length)));
  const errors = samples.map(({ x, energy }) => Math.abs(rough.evaluate(x) - energy) / energyUnit);
  const relative = errors.map((error, k) => error / Math.max(1, Math.abs(samples[k].energy) / energyUnit));
  return {
    accuracy: exact
      ? ROUNDING_LEVEL
      : Math.min(ROUGHEST, Math.max(fitted.accuracy, ...relative.filter(Number.isFinite))),
    ...{ clearance, wallRepels: true, energyUnit },
    rotationAxes: keptAxes(on(roundKernel(body)), layout, samples, energyUnit),
    evaluationWork: values * (10 + 0.3 * count ** 2) + (exact ? 0 : (values + count) * (30 + 4 * count)),
  };
}
