import { existsSync } from 'node:fs';
import { InputError } from '../core/errors.ts';
import type { Body, Domain } from '../core/geometry/body.ts';
import { importUserModule } from '../core/modules.ts';
import type { Objective } from '../core/objective.ts';
import { captureEnergy } from './capture/energy.ts';
import { type CaptureSurrogate, openCaptureSurrogate } from './capture/surrogate.ts';
import type { Energy, EnergyOptions, Surrogate } from './energy.ts';
import { facetedEnergy } from './faceted/energy.ts';
import { FacetedObjective, type FacetedSurrogate } from './faceted/surrogate.ts';
import { OBJECTIVES } from './names.ts';
import { readDefinition } from './plugins/definition.ts';
import type { ObjectiveSpec } from './plugins/types.ts';
import { openUserSurrogate, type UserSurrogate } from './plugins/surrogate.ts';
import { userEnergy } from './plugins/user-energy.ts';
import { windowEnergy } from './windows/energy.ts';
import { FEW_WINDOWS, MANY_TOLERANCE } from './windows/many/energy.ts';
import { ManyWindows } from './windows/many/model.ts';
import { type ManySurrogate, openWindowSurrogate, type WindowSurrogate } from './windows/surrogate.ts';

export { type ObjectiveName, OBJECTIVES } from './names.ts';
export type { CaptureValues, ObjectiveContext, ObjectiveDefinition, ObjectiveSpec } from './plugins/types.ts';

/** @param count The most sites that the objective will be asked about. */
export function defaultTolerance({ surface }: Domain, objective?: ObjectiveSpec, count = 0): number {
  if (!surface.smooth) return 1e-3;
  const tabulated = (objective === 'escape' || objective === 'receptors') && surface.ballRadius === undefined;
  return tabulated && count > FEW_WINDOWS ? MANY_TOLERANCE : 1e-8;
}

/** A built-in energy. */
export function createEnergy(name: string, domain: Domain, options: EnergyOptions): Energy {
  if (name === 'capture') return captureEnergy(domain, options);
  if (name === 'escape' || name === 'receptors')
    return (domain.surface.smooth ? windowEnergy : facetedEnergy)(name, domain, options);
  throw new InputError(
    `There is no objective called "${name}". Choose one of ${OBJECTIVES.join(', ')}, or give the path of a module.`,
  );
}

/** The energy that `--objective` names: a built-in one, a user's module or a user's object. */
export async function loadEnergy(spec: ObjectiveSpec, domain: Domain, options: EnergyOptions): Promise<Energy> {
  if (typeof spec !== 'string') return userEnergy(readDefinition(spec, 'The object'), undefined, domain, options);
  const isModule = !OBJECTIVES.some((name) => name === spec) && (/[./\\]/.test(spec) || existsSync(spec));
  if (!isModule) return createEnergy(spec, domain, options);
  return userEnergy(readDefinition(await importUserModule(spec), spec), spec, domain, options);
}

/** The objective of a surrogate from `Energy.surrogate`, of any kind and in any thread. */
export async function openSurrogate(model: Surrogate, body: Body): Promise<Objective> {
  if (model.kind === 'user') return openUserSurrogate(model as UserSurrogate, body);
  if (model.kind === 'faceted') return new FacetedObjective(model as FacetedSurrogate, body);
  if (model.kind === 'many windows') {
    const { table, side, discs } = model as ManySurrogate;
    return new ManyWindows(table, side, discs);
  }
  if (model.kind === 'windows') return openWindowSurrogate(model as WindowSurrogate);
  return openCaptureSurrogate(model as CaptureSurrogate, body);
}
