import { InputError } from '../core/errors.ts';
import type { Body, Domain } from '../core/geometry/body.ts';
import type { Objective } from '../core/objective.ts';
import { captureEnergy } from './capture/energy.ts';
import { type CaptureSurrogate, CaptureObjective } from './capture/surrogate.ts';
import type { Energy, EnergyOptions, Surrogate } from './energy.ts';
import { OBJECTIVES } from './names.ts';
import { windowEnergy } from './windows/energy.ts';
import { openWindowSurrogate, type WindowSurrogate } from './windows/surrogate.ts';

export { type ObjectiveName, OBJECTIVES } from './names.ts';

export const defaultTolerance = (domain: Domain): number => (domain.surface.smooth ? 1e-8 : 1e-3);

export function createEnergy(name: string, domain: Domain, options: EnergyOptions): Energy {
  if (name === 'capture') return captureEnergy(domain, options);
  if (name === 'escape' || name === 'receptors') return windowEnergy(name, domain, options);
  throw new InputError(`Unknown objective "${name}": use one of ${OBJECTIVES.join(', ')}, or a module's file name.`);
}

/** The objective of a model from `Energy.surrogate`, in any thread. */
export function openSurrogate(model: Surrogate, body: Body, count: number): Objective {
  return model.kind === 'windows'
    ? openWindowSurrogate(model as WindowSurrogate, count)
    : new CaptureObjective(model as CaptureSurrogate, body, count);
}
