import { InputError } from '../../../core/errors.ts';
import type { Domain } from '../../../core/geometry/body.ts';
import { domainFiles } from '../../../geometries/index.ts';
import type { RepairRecord } from '../../../geometries/mesh/record.ts';
import { OBJECTIVES, type ObjectiveSpec } from '../../../objectives/index.ts';
import { BASELINES, OPTIMIZERS } from '../../../optimizers/names.ts';
import type { OptimizerSpec } from '../../../optimizers/optimizer.ts';
import { RunFolder } from '../../store/folder.ts';
import { locateKeptFile, readUserFile, type UserFile } from '../../store/kept-files.ts';
import type { AnswerRequest, Manifest, RunRequest } from '../../store/schemas.ts';
import { PROGRAM_VERSION } from '../../store/version.ts';
import type { DomainSpec, ReopenOptions } from '../../api/options.ts';
import { formatOf } from '../../api/results.ts';
import type { Context } from '../context.ts';
import { openBodies, type Bodies } from './bodies.ts';

/** A request with the things that its inputs only name. */
export interface Run<T extends RunRequest | AnswerRequest = RunRequest> extends Bodies {
  readonly request: T;
  readonly domainSpec: DomainSpec;
  readonly objective?: ObjectiveSpec;
  readonly optimizers: readonly OptimizerSpec[];
}

const BUILT_IN: readonly string[] = [...OBJECTIVES, ...OPTIMIZERS, ...BASELINES];

type AnyRun = Run<RunRequest | AnswerRequest>;

function optimizerNames({ inputs }: AnyRun['request']): readonly string[] {
  return 'optimizers' in inputs ? inputs.optimizers : 'optimizer' in inputs ? [inputs.optimizer] : [];
}

/** The user's own objective and optimisers. */
export const pluginsOf = ({ objective, optimizers }: AnyRun): (ObjectiveSpec | OptimizerSpec)[] =>
  [...(objective ? [objective] : []), ...optimizers].filter((spec) => !BUILT_IN.includes(spec as string));

/** Names in the inputs that stand for objects. */
export function objectNames({ request, domainSpec, objective, optimizers }: AnyRun): string[] {
  return [
    ...(typeof domainSpec === 'object' ? [request.inputs.domain] : []),
    ...(typeof objective === 'object' && 'objective' in request.inputs ? [request.inputs.objective] : []),
    ...optimizerNames(request).filter((_, k) => typeof optimizers[k] === 'object'),
  ];
}

/** Such as optimize-torus-11, for the name of a new folder. */
function labelOf({ command, inputs }: AnyRun['request']): string {
  const body = inputs.domain.split(/[\\/]/).at(-1)?.split(/[:.]/)[0];
  return [command, body, ...('traps' in inputs && typeof inputs.traps === 'number' ? [inputs.traps] : [])].join('-');
}

/** Begins a run's folder with its manifest, copies of the user's files, and the mesh as it was repaired. */
export async function createFolder(
  out: string | true,
  manifest: Manifest<AnyRun['request']>,
  files: readonly UserFile[],
  { surface }: Domain,
): Promise<RunFolder> {
  const folder = await RunFolder.create(out, labelOf(manifest));
  try {
    folder.writeManifest(manifest);
    for (const { kept, content } of files) folder.write(kept.copy, content);
    const repaired = (surface as RepairRecord).repairedMesh?.();
    if (repaired) folder.write(repaired.fileName, repaired.text);
    return folder;
  } catch (error) {
    folder.discard();
    throw error;
  }
}

export async function beginFolder<T extends AnyRun['request']>(
  run: Run<T>,
  out: string | true,
  slurm?: Manifest['slurm'],
): Promise<{ folder: RunFolder; manifest: Manifest<T> }> {
  const names = [
    ...(typeof run.domainSpec === 'string' ? domainFiles(run.domainSpec) : []),
    ...pluginsOf(run).filter((spec) => typeof spec === 'string'),
  ];
  const files = [...new Set(names)].map((name) => readUserFile(name));
  const manifest: Manifest<object> = {
    formatVersion: formatOf(run.request),
    programVersion: PROGRAM_VERSION,
    ...run.request,
    body: { volume: run.domain.volume, area: run.domain.area },
    files: files.map(({ kept }) => kept),
    objects: objectNames(run),
    ...(slurm && { slurm }),
  };
  const whole = { ...manifest, ...run.request };
  return { folder: await createFolder(out, whole, files, run.domain), manifest: whole };
}

/** Loose enough for another machine's rounding, and tight enough for any change that could show in a result. */
export const isSameBody = (a: Manifest['body'], b: Manifest['body']): boolean =>
  Math.abs(a.volume / b.volume - 1) < 1e-11 && Math.abs(a.area / b.area - 1) < 1e-11;

/** What a name in the inputs stands for now: itself, a file as it was, or the object that the caller gives again. */
type Restore = <Spec>(name: string, option: string, given: () => Spec | undefined) => Spec | string;

function restorer(context: Context, directory: string, manifest: Manifest<object>): Restore {
  return (name, option, given) => {
    const file = manifest.files.find((kept) => kept.name === name);
    if (file) return locateKeptFile(directory, file, (warning) => context.warnings.push(warning));
    const spec = manifest.objects.includes(name) ? given() : name;
    if (spec !== undefined) return spec;
    throw new InputError(
      `The run in ${directory} was given "${name}" as an object, which a folder cannot hold. ` +
        `Call the library, and pass it again as the option \`${option}\`.`,
    );
  };
}

export async function reopenDomain(
  context: Context,
  directory: string,
  manifest: Manifest<AnyRun['request']>,
  given: ReopenOptions,
): Promise<Bodies & Pick<Run, 'domainSpec'>> {
  const domainSpec = restorer(context, directory, manifest)(manifest.inputs.domain, 'domain', () => given.domain);
  const { domain, domainAt } = await openBodies(
    context,
    domainSpec,
    typeof domainSpec === 'object' && 'surface' in domainSpec ? {} : manifest.inputs,
    manifest.command === 'study' ? manifest.inputs.vary : undefined,
  );
  // Another version may fit a body a little differently.
  if (manifest.programVersion === PROGRAM_VERSION && !isSameBody(domain, manifest.body)) {
    throw new InputError(
      `The domain ${manifest.inputs.domain} has changed since the run in ${directory} began: its volume was ` +
        `${manifest.body.volume} and is ${domain.volume}. Restore it and the files it reads, or start a new run.`,
    );
  }
  return { domain, domainAt, domainSpec };
}

/** The run in `directory`, wherever the caller now stands. */
export async function reopenRun(
  context: Context,
  directory: string,
  manifest: Manifest,
  given: ReopenOptions,
): Promise<Run> {
  if (manifest.programVersion !== PROGRAM_VERSION) {
    context.warnings.push(
      `Version ${manifest.programVersion} began this run and ${PROGRAM_VERSION} finished it, so it may differ from an unbroken one.`,
    );
  }
  const restore = restorer(context, directory, manifest);
  const objects = [...(given.optimizers ?? [])];
  return {
    request: { command: manifest.command, inputs: manifest.inputs } as RunRequest,
    objective:
      manifest.command === 'map' ? undefined : restore(manifest.inputs.objective, 'objective', () => given.objective),
    optimizers: optimizerNames(manifest).map((name) => restore(name, 'optimizers', () => objects.shift())),
    ...(await reopenDomain(context, directory, manifest, given)),
  };
}
