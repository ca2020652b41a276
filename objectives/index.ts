import { InputError } from '../core/errors.ts';
import type { Body, Domain } from '../core/geometry/body.ts';
import type { Objective } from '../core/objective.ts';
import { captureEnergy } from './capture/energy.ts';
import { type CaptureModel, CaptureObjective } from './capture/search-model.ts';
import type { Energy, EnergyOptions, SearchModel } from './energy.ts';
import { OBJECTIVES } from './names.ts';
import { windowEnergy } from './windows/energy.ts';
import { openWindowModel, type WindowModel } from './windows/search-model.ts';

export { type ObjectiveName, OBJECTIVES } from './names.ts';

export const defaultTolerance = (domain: Domain): number => (domain.surface.smooth ? 1e-8 : 1e-3);

export function createEnergy(name: string, domain: Domain, options: EnergyOptions): Energy {
  if (name === 'capture') return captureEnergy(domain, options);
  if (name === 'escape' || name === 'receptors') return windowEnergy(name, domain, options);
  throw new InputError(`Unknown objective "${name}": use one of ${OBJECTIVES.join(', ')}, or a module's file name.`);
}

/** The objective of a model from `Energy.searchModel`, in any thread. */
export function openSearchModel(model: SearchModel, body: Body, count: number): Objective {
  return model.kind === 'windows'
    ? openWindowModel(model as WindowModel, count)
    : new CaptureObjective(model as CaptureModel, body, count);
}
