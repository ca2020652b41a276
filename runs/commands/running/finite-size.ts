import { defaultSolveTolerance } from '../../../core/absorption/index.ts';
import type { Domain } from '../../../core/geometry/body.ts';
import type { Energy, EnergyOptions } from '../../../objectives/energy.ts';
import { finiteSizeEnergy } from '../../../objectives/finite-size/energy.ts';
import { ABSORBERS } from '../../../objectives/finite-size/sites.ts';
import { loadEnergy, type ObjectiveName, OBJECTIVES, type ObjectiveSpec } from '../../../objectives/index.ts';
import { OptionError } from '../../api/errors.ts';
import type { SearchInputs } from '../../api/results.ts';

interface Settings {
  readonly objective: ObjectiveSpec;
  readonly radius?: readonly number[];
  readonly minimize?: 'energy' | 'time';
  readonly tolerance?: number;
}

function builtIn(objective: ObjectiveSpec): ObjectiveName {
  const name = OBJECTIVES.find((known) => known === objective);
  if (name) return name;
  throw new OptionError(
    'finiteSize',
    'solves the diffusion problem, so the objective must be capture, escape or receptors.',
  );
}

function sized(radii?: readonly number[]): readonly number[] {
  if (radii) return radii;
  throw new OptionError('finiteSize', 'needs the size of the sites: give --radius.');
}

/** Refuses options that have no exact time. Returns what the search's inputs gain once the domain is loaded. */
export function checkFiniteSize({
  objective,
  radius,
  minimize,
  tolerance,
}: Settings): (domain: Domain) => Pick<SearchInputs, 'finiteSize' | 'minimize' | 'tolerance'> {
  const absorbers = ABSORBERS[builtIn(objective)];
  sized(radius);
  if (minimize === 'energy') throw new OptionError('finiteSize', 'minimises the time: leave out --minimize energy.');
  return (domain) => ({
    finiteSize: true,
    minimize: 'time',
    tolerance: tolerance ?? defaultSolveTolerance(domain, absorbers),
  });
}

export async function loadFiniteSize(
  objective: ObjectiveSpec,
  domain: Domain,
  options: EnergyOptions,
): Promise<Energy> {
  // p can be scored where the sites are too large for the expansion to give a time.
  const expansion = await loadEnergy(objective, domain, { ...options, minimize: 'energy' });
  return finiteSizeEnergy(builtIn(objective), expansion, domain, { ...options, radii: sized(options.radii) });
}
