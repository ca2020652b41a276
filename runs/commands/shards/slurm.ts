import { extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as z from 'zod';
import { InputError } from '../../../core/errors.ts';
import { Interrupted, OptionError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import type { ResourceOptions } from '../../api/options.ts';
import type { Header } from '../../api/results.ts';
import { beginFolder, objectNames } from '../running/run.ts';
import { openComputation } from '../running/computation.ts';
import { PREPARERS } from '../searches.ts';
import { header, type Context } from '../context.ts';
import { validate, whole } from '../../api/validate.ts';
import { finishedResult, RunFolder } from '../../store/folder.ts';
import type { Manifest, SearchRequest } from '../../store/schemas.ts';
import { checkSlurmShards } from './checks.ts';
import { shardDirectories } from '../../store/shards.ts';
import type { MergedResult } from './merge.ts';
import { readSbatchOptions } from '../../slurm/options.ts';
import { mergeArguments, sbatch, shardArguments, type SlurmJob, UnreadAnswer } from '../../slurm/sbatch.ts';
import { splitRules, withShard, type SplitOptions } from './shard.ts';
import { posixLine, shellLine } from '../../slurm/shell.ts';

export type SlurmOptions = SplitOptions & {
  /** The number of shards. */
  readonly slurm: number;
  /** Options for both jobs, such as `['--partition=long', '--cpus-per-task=8']`. With `--array=%n`, n shards run at a time. */
  readonly sbatch?: readonly string[];
  /** Resolve with the merged result, not once the jobs are queued. */
  readonly wait?: boolean;
};

export interface Submission extends Header<'slurm', SearchRequest['inputs']> {
  /** The command that was split. */
  readonly of: SearchRequest['command'];
  readonly shards: number;
  readonly arrayJob: string;
  readonly mergeJob: string;
  /** Where both jobs went, if sbatch was given --clusters. */
  readonly cluster?: string;
  readonly directory: string;
}

const WORDS = "a list of sbatch's options";
const rules = splitRules.extend({
  slurm: whole(1, LIMITS.shards),
  sbatch: z.array(z.string(WORDS), WORDS).default([]),
  wait: z.boolean('true or false').default(false),
});

/** This very program, so that the jobs need nothing on their PATH. */
function program(): string[] {
  const extension = extname(fileURLToPath(import.meta.url));
  const main = fileURLToPath(new URL(`../../cli/main${extension}`, import.meta.url));
  return [process.execPath, ...(extension === '.ts' ? ['--import', 'tsx'] : []), main];
}

/** Each shard's folder is made beforehand and its job only resumes it, so a requeued job loses nothing. */
async function writeJobs(
  folder: RunFolder,
  manifest: Manifest & SearchRequest,
  context: Context,
  { workers, maxMemory }: ResourceOptions,
): Promise<void> {
  const { directory } = folder;
  const directories = shardDirectories(directory, manifest);
  const files = manifest.files.map((file) => ({ ...file, copy: `../../${file.copy}` }));
  for (const [k, path] of directories.entries()) {
    const part = await RunFolder.create(path, '');
    try {
      part.writeManifest({
        ...withShard(manifest, { index: k + 1, count: directories.length }),
        files,
        slurm: undefined,
      });
    } finally {
      part.close();
    }
  }
  const flags = [
    ...(workers ? [`--workers=${workers}`] : []),
    ...(maxMemory ? [`--max-memory=${maxMemory}`] : []),
    ...(context.cache ? [] : ['--no-cache']),
  ];
  const script = (command: string, target: string): string =>
    [
      '#!/bin/sh',
      `cd ${posixLine(process.cwd())}`,
      ...(context.cache ? [`export NARROWCAP_CACHE_DIR=${posixLine(context.cache)}`] : []),
      `exec ${posixLine(...program(), command, ...flags)} ${target}\n`,
    ].join('\n');
  folder.write('slurm/shard.sh', script('resume', `${posixLine(join(directory, 'shards'))}/"$SLURM_ARRAY_TASK_ID"`));
  folder.write('slurm/merge.sh', script('merge', posixLine(directory)));
}

function mergedResult(directory: string, manifest: Manifest & SearchRequest): MergedResult {
  const result = finishedResult(directory);
  if (result) return result as MergedResult;
  checkSlurmShards(directory, manifest);
  throw new InputError(
    `The shards finished but the merge job did not; see ${join(directory, 'slurm', 'merge.log')}. ` +
      `Finish it with: ${shellLine('narrowcap', 'merge', directory)}`,
  );
}

/** Submits a search as a Slurm job array, with a merge job behind it. */
export function submitToSlurm(options: SlurmOptions & { readonly wait: true }): Promise<MergedResult>;
export function submitToSlurm(options: SlurmOptions & { readonly wait?: false }): Promise<Submission>;
export function submitToSlurm(options: SlurmOptions): Promise<Submission | MergedResult>;
export async function submitToSlurm(options: SlurmOptions): Promise<Submission | MergedResult> {
  const { command, slurm: shards, sbatch: words, wait, ...rest } = validate(rules, options);
  readSbatchOptions(words, shards);
  const { context, run, out = true } = await PREPARERS[command](rest);
  if (resolve(out === true ? '' : out).includes('\\')) {
    throw new OptionError('out', "has a backslash in its path, which Slurm drops from a log's name. Choose another.");
  }
  const [object] = objectNames(run);
  if (object) throw new OptionError('slurm', `cannot send the object "${object}" to a job. Put it in a module file.`);
  await (await openComputation(context, run)).close();

  const { folder, manifest } = await beginFolder(run, out, { shards, sbatch: words });
  const { directory } = folder;
  const cure = shellLine('narrowcap', 'merge', directory);
  let array: SlurmJob;
  try {
    await writeJobs(folder, manifest, context, options);
    array = await sbatch(shardArguments(directory, words, `1-${shards}`));
  } catch (error) {
    if (error instanceof UnreadAnswer) throw new InputError(`${error.message}\nWhen the shards end, run: ${cure}`);
    folder.discard();
    throw error;
  } finally {
    folder.close();
  }
  const arrayName = `${array.id}${array.cluster ? ` on ${array.cluster}` : ''}`;
  context.emit({ type: 'folder', directory });

  if (wait) context.emit({ type: 'step', step: `waiting for job array ${arrayName}; interrupting leaves it running` });
  const { signal } = context.resources;
  const mergeJob = await sbatch(
    [...(wait ? ['--wait'] : []), ...mergeArguments(directory, words, array)],
    wait ? signal : undefined,
  ).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw new Interrupted(undefined, directory, error);
    throw new InputError(
      `Job array ${arrayName} is queued, but its merge job is not. When it ends, run: ${cure}\n${error.message}`,
    );
  });
  if (wait) return mergedResult(directory, manifest);
  const submission = header(context, { command: 'slurm', inputs: run.request.inputs }, true, []);
  return {
    ...submission,
    of: command,
    shards,
    arrayJob: array.id,
    mergeJob: mergeJob.id,
    ...(array.cluster && { cluster: array.cluster }),
    directory,
  };
}
