import { resolve } from 'node:path';
import type { Domain } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Resources } from '../../core/resources.ts';
import { loadDomain } from '../../geometries/index.ts';
import { readPoints } from '../../geometries/text/points.ts';
import { slurmAllocation } from '../slurm/allocation.ts';
import { RunFolder } from '../store/folder.ts';
import { cacheDirectory, openSetupStore } from '../store/setups.ts';
import { PROGRAM_VERSION } from '../store/version.ts';
import type { RunEvent } from '../api/events.ts';
import type { DomainSpec, PointsSpec, ResourceOptions } from '../api/options.ts';
import { FORMAT_VERSION, type Header } from '../api/results.ts';

/** One call of a command: what it may use, and whom it tells. */
export interface Context {
  readonly resources: Resources;
  /** Where set-ups are stored, if they are. */
  readonly cache?: string;
  /** For the result, beside those of the computation. */
  readonly warnings: string[];
  emit(event: RunEvent): void;
  /** Since the call began. */
  seconds(): number;
}

export function openContext({ workers, maxMemory, cache = true, signal, onEvent }: ResourceOptions): Context {
  const began = performance.now();
  const allocation = slurmAllocation();
  const folder = cache === true ? cacheDirectory() : cache === false ? undefined : resolve(cache);
  const emit = (event: RunEvent): void => onEvent?.(event);
  return {
    resources: {
      workers: workers ?? allocation.workers,
      maxMemory: maxMemory === undefined ? allocation.maxMemory : 1e9 * maxMemory,
      store: folder === undefined ? undefined : openSetupStore(folder),
      signal,
      onProgress: (step) => emit({ type: 'step', step }),
    },
    cache: folder,
    warnings: [],
    emit,
    seconds: () => Math.round(performance.now() - began) / 1000,
  };
}

/** Whatever was mended in the user's file becomes a warning of every result. */
export async function openDomain(context: Context, spec: DomainSpec): Promise<Domain> {
  context.emit({ type: 'step', step: 'loading the domain' });
  const domain = typeof spec === 'object' && 'surface' in spec ? spec : await loadDomain(spec);
  context.warnings.push(...(domain.surface.repairs ?? []));
  return domain;
}

export const openPoints = async (spec: PointsSpec): Promise<readonly Vec3[]> =>
  typeof spec === 'string' ? readPoints(spec) : spec;

/** How a domain or a plug-in appears in a result's inputs. */
export const domainName = (spec: DomainSpec, domain: Domain): string =>
  typeof spec === 'string' ? spec : domain.surface.name;
export const pluginName = (spec: string | { readonly name?: string }): string =>
  typeof spec === 'string' ? spec : (spec.name ?? 'custom');

export function header<Command extends string, Inputs>(
  context: Context,
  request: { readonly command: Command; readonly inputs: Inputs },
  met: boolean,
  warnings: readonly string[],
): Header<Command, Inputs> {
  return {
    formatVersion: FORMAT_VERSION,
    programVersion: PROGRAM_VERSION,
    command: request.command,
    inputs: request.inputs,
    status: met ? 'done' : 'unconverged',
    warnings: [...new Set([...context.warnings, ...warnings])],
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
