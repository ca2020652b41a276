import type { Energy } from '../../../objectives/energy.ts';
import { EXPANSION_MISFIT } from '../../../objectives/finite-size/energy.ts';
import { loadEnergy, OBJECTIVES } from '../../../objectives/index.ts';
import { checkDiscs } from '../../../objectives/windows/discs.ts';
import { checkDesign, checkRelease } from '../../executor/refusals.ts';
import type { Setting } from '../../executor/types.ts';
import type { SearchRequest } from '../../store/schemas.ts';
import { energyOptions, type Context } from '../context.ts';
import { loadFiniteSize } from './finite-size.ts';
import type { StudyInputs } from '../../api/results.ts';
import { atValue } from './bodies.ts';
import type { Run } from './run.ts';

export interface OpenSetting extends Setting {
  close(): Promise<void>;
}

/** The energy and the constraints that a search's inputs name, checked against the body. */
export async function openSetting(
  context: Context,
  { request: { inputs }, domain, objective = 'capture' }: Run<SearchRequest>,
): Promise<OpenSetting> {
  const { tolerance, radius: radii, reactivity: reactivities, from, fixed, within, minDistance } = inputs;
  const isBuiltIn = OBJECTIVES.some((name) => name === objective);
  const options = { ...energyOptions(context, inputs), held: within !== undefined || minDistance !== undefined };
  const energy: Energy = await (inputs.finiteSize ? loadFiniteSize : loadEnergy)(objective, domain, options);
  const setting = {
    ...{ domain, energy, tolerance, radii, reactivities, from, design: { fixed, within, minDistance } },
    // A plug-in may read radii as mere weights. They are sizes once it calls the solver or is given constraints.
    solid: isBuiltIn || [fixed, within, minDistance].some((given) => given !== undefined) || undefined,
    misfit: inputs.finiteSize && EXPANSION_MISFIT,
    timeMayDiffer: isBuiltIn && radii !== undefined && inputs.minimize === undefined,
    close: () => energy.close(),
  };
  try {
    for (const count of [inputs.traps].flat()) {
      energy.checkCount(count + (fixed?.length ?? 0));
      checkDesign(setting, count);
      if (inputs.minimize === 'time' && objective !== 'receptors') checkRelease(setting, count);
    }
    if (fixed && energy.sites === 'surface') context.warnings.push(...checkDiscs(domain, fixed).warnings);
    return setting;
  } catch (error) {
    await setting.close();
    throw error;
  }
}

/** The settings of a study that varies a number. One is open at a time, since each holds a solver. */
export async function openSettings(
  context: Context,
  run: Run<SearchRequest>,
  { name, values }: NonNullable<StudyInputs['vary']>,
): Promise<{ at(value: number): Promise<OpenSetting>; close(): Promise<void> }> {
  let current: { value: number; setting: Promise<OpenSetting> } | undefined;
  const close = async (): Promise<void> => (await current?.setting.catch(() => undefined))?.close();
  const open = async (value: number): Promise<OpenSetting> => {
    await close();
    context.resources.signal?.throwIfAborted();
    const domain = (await run.domainAt?.(value)) ?? run.domain;
    return openSetting(context, { ...run, domain }).catch(atValue(name, value));
  };
  const at = (value: number): Promise<OpenSetting> =>
    (current = current?.value === value ? current : { value, setting: open(value) }).setting;
  // Every body is checked before any heavy work.
  for (const value of values.toReversed()) await at(value);
  return { at, close };
}
