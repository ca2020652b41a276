import { resolve } from 'node:path';
import type { Domain } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Resources } from '../../core/resources.ts';
import { memoryLimit } from '../../core/solver/cost.ts';
import { loadDomain, type FileOptions } from '../../geometries/index.ts';
import { readSites } from '../../geometries/text/points.ts';
import { allocate } from '../slurm/allocation.ts';
import type { EnergyOptions } from '../../objectives/energy.ts';
import { RunFolder } from '../store/folder.ts';
import { cacheDirectory, openSetupStore } from '../store/setups.ts';
import { PROGRAM_VERSION } from '../store/version.ts';
import { OptionError } from '../api/errors.ts';
import type { RunEvent } from '../api/events.ts';
import type { DomainSpec, PointsOptions, PointsSpec, ResourceOptions } from '../api/options.ts';
import { formatOf, type DomainInputs, type EnergyInputs, type SearchInputs, type Header } from '../api/results.ts';

/** One call of a command: what it may use, and whom it tells. */
export interface Context {
  readonly resources: Resources;
  /** Where set-ups are stored, if they are. */
  readonly cache?: string;
  /** For the result, beside those of the computation. */
  readonly warnings: string[];
  /** The warning of a result that falls short, if the user's limit on memory may be why. */
  readonly shortOfMemory?: string;
  emit(event: RunEvent): void;
  /** Since the call began. */
  seconds(): number;
}

export function openContext({ workers, maxMemory, cache = true, signal, onEvent }: ResourceOptions): Context {
  const began = performance.now();
  const { warnings, ...allotted } = allocate({ workers, maxMemory });
  const folder = cache === true ? cacheDirectory() : cache === false ? undefined : resolve(cache);
  const emit = (event: RunEvent): void => onEvent?.(event);
  return {
    resources: {
      ...allotted,
      store: folder === undefined ? undefined : openSetupStore(folder),
      signal,
      onProgress: (step, seconds) => emit({ type: 'step', step, ...(seconds && { seconds }) }),
    },
    cache: folder,
    warnings: [...warnings],
    ...(maxMemory !== undefined &&
      memoryLimit(allotted) < memoryLimit({}) && {
        shortOfMemory: `--max-memory ${maxMemory} rules out the finer resolutions, which may be why the result falls short: raise it, or --tol.`,
      }),
    emit,
    seconds: () => Math.round(performance.now() - began) / 1000,
  };
}

/** Those of a command's options, or of a run's inputs, that say how a file becomes a body. */
export const fileOptions = ({ piece, label, voxel, repair }: FileOptions): FileOptions => ({
  ...(piece !== undefined && { piece }),
  ...(label && { label }),
  ...(voxel && { voxel }),
  ...(repair && { repair }),
});

/** Whatever was mended in the user's file becomes a warning of every result. */
export async function openDomain(context: Context, spec: DomainSpec, options: FileOptions = {}): Promise<Domain> {
  context.emit({ type: 'step', step: 'loading the domain' });
  const isLoaded = typeof spec === 'object' && 'surface' in spec;
  const [option] = Object.keys(fileOptions(options));
  if (isLoaded && option)
    throw new OptionError(option, 'cannot change a domain that is loaded. Give it to loadDomain.');
  const domain = isLoaded ? spec : await loadDomain(spec, fileOptions(options));
  context.warnings.push(...(domain.surface.repairs ?? []), ...(domain.surface.warnings ?? []));
  return domain;
}

export const domainInputs = (
  settings: FileOptions & { readonly domain: DomainSpec },
  domain: Domain,
  tolerance: number,
): DomainInputs => ({ domain: domainName(settings.domain, domain), ...fileOptions(settings), tolerance });

export interface SiteSettings extends PointsOptions {
  readonly radius?: readonly number[] | 'column';
}

/** Sites with their radii, from the option or from the file's own column. */
export async function openSites(
  context: Context,
  spec: PointsSpec,
  { columns, radius }: SiteSettings,
): Promise<{ points: readonly Vec3[]; radii?: readonly number[] }> {
  if (typeof spec !== 'string') {
    if (radius === 'column') throw new OptionError('radius', 'can be "column" only if the points come from a file.');
    return { points: spec, radii: radius };
  }
  const { points, radii, warnings } = await readSites(spec, { columns, radii: radius === 'column' ? 'read' : 'warn' });
  context.warnings.push(...warnings);
  return { points, radii: radius === 'column' ? radii : radius };
}

/** Points that have no radius, such as targets. */
export async function openTargets(
  context: Context,
  spec: PointsSpec,
  { columns }: PointsOptions,
): Promise<readonly Vec3[]> {
  if (typeof spec !== 'string') return spec;
  const { points, warnings } = await readSites(spec, { columns });
  context.warnings.push(...warnings);
  return points;
}

/** What an energy needs of a run's inputs. */
export const energyOptions = (
  context: Context,
  inputs: EnergyInputs & Pick<SearchInputs, 'minimize'>,
): EnergyOptions => ({
  ...context.resources,
  ...{ tolerance: inputs.tolerance, radii: inputs.radius, diffusivity: inputs.diffusivity },
  ...{ reactivities: inputs.reactivity, from: inputs.from, minimize: inputs.minimize },
});

/** How a domain or a plug-in appears in a result's inputs. */
export const domainName = (spec: DomainSpec, domain: Domain): string =>
  typeof spec === 'string' ? spec : domain.surface.name;
export const pluginName = (spec: string | { readonly name?: string }): string =>
  typeof spec === 'string' ? spec : typeof spec.name === 'string' ? spec.name : 'custom';

export function header<Command extends string, Inputs>(
  context: Context,
  request: { readonly command: Command; readonly inputs: Inputs },
  met: boolean,
  warnings: readonly string[],
): Header<Command, Inputs> {
  const causes = !met && context.shortOfMemory ? [context.shortOfMemory] : [];
  return {
    formatVersion: formatOf(request),
    programVersion: PROGRAM_VERSION,
    command: request.command,
    inputs: request.inputs,
    status: met ? 'done' : 'unconverged',
    warnings: [...new Set([...context.warnings, ...warnings, ...causes])],
    seconds: context.seconds(),
  };
}

/** For a command with nothing to resume: saves result.json if a folder is asked for, which is claimed before the work. */
export async function saving<Result extends object>(
  out: string | true | undefined,
  label: string,
  compute: () => Promise<Result>,
): Promise<Result> {
  if (out === undefined) return compute();
  const folder = await RunFolder.create(out, label);
  try {
    const result = { ...(await compute()), directory: folder.directory };
    folder.writeResult(result);
    return result;
  } catch (error) {
    folder.discard();
    throw error;
  } finally {
    folder.close();
  }
}
