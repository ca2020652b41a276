import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { ALLOCATION_VARIABLES } from './allocation.ts';
import { readSbatchOptions } from './options.ts';

/** A job's number holds only on its own cluster, which sbatch names if it was asked to choose one. */
export interface SlurmJob {
  readonly id: string;
  readonly cluster?: string;
}

/** sbatch reported success, so the job may well be queued. */
export class UnreadAnswer extends InputError {}

/**
 * These would make sbatch wait for the array, or make an array of the merge. Those of an allocation, if we are inside
 * one, would pass into the new jobs and be taken for theirs.
 */
const WITHHELD: readonly string[] = ['SBATCH_WAIT', 'SBATCH_ARRAY_INX', ...ALLOCATION_VARIABLES];
/** What --parsable prints, and what a site's wrapper that drops the option prints. */
const ANSWERS = [/^(\d+)(?:;(\S+))?\s*$/m, /^Submitted batch job (\d+)(?: on cluster (\S+))?/m];

/**
 * A later option overrides an earlier one, so the user's come after our defaults and before what must hold.
 * Paths travel as arguments, never in #SBATCH lines. In the name of a log, Slurm reads % as a pattern.
 */
const jobArguments = (directory: string, job: string, log: string, options: readonly string[]): string[] => [
  `--job-name=narrowcap-${job}`,
  `--output=${join(directory.replaceAll('%', '%%'), 'slurm', log)}`,
  '--open-mode=append',
  ...options,
  join(directory, 'slurm', `${job}.sh`),
];

export function shardArguments(directory: string, options: readonly string[], indices: string): string[] {
  const { words, throttle } = readSbatchOptions(options);
  return jobArguments(directory, 'shard', 'shard-%a.log', [...words, `--array=${indices}${throttle}`]);
}

/** It runs however the shards end: after a failure it names the shard, where `afterok` would wait in the queue for ever. */
export const mergeArguments = (directory: string, options: readonly string[], array: SlurmJob): string[] =>
  jobArguments(directory, 'merge', 'merge.log', [
    ...readSbatchOptions(options).words,
    ...(array.cluster ? [`--clusters=${array.cluster}`] : []),
    `--dependency=afterany:${array.id}`,
  ]);

/** Submits a job. With --wait, sbatch ends as the job did, which the run's folder tells better. */
export const sbatch = (words: readonly string[], signal?: AbortSignal): Promise<SlurmJob> =>
  new Promise((resolve, reject) => {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !WITHHELD.includes(name)));
    execFile('sbatch', ['--parsable', ...words], { signal, env }, (error, stdout, stderr) => {
      const [, id, cluster] = ANSWERS.map((answer) => answer.exec(stdout)).find(Boolean) ?? [];
      if (signal?.aborted) return reject(signal.reason);
      if (id) return resolve({ id, cluster });
      const said = (stderr || error?.message || stdout).trim();
      if (!error) return reject(new UnreadAnswer(`sbatch gave no job number. See squeue for the job.\n${said}`.trim()));
      const cause =
        error.code === 'ENOENT'
          ? 'sbatch is not on the PATH. Use --slurm on a login node, or split the work by hand with --shard.'
          : `sbatch refused the job. Check the options that it was given.\n${said}`;
      reject(new InputError(cause));
    });
  });
