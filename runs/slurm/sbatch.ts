import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { OptionError } from '../api/errors.ts';

/** Options that would undo the array, its scripts or the reading of the job's number. */
const RESERVED = /^(-[aWhV]|--(array|wrap|wait|test-only|help|usage|version)(=|$))/;

export function checkSbatchOptions(options: readonly string[]): void {
  const reserved = options.find((option) => RESERVED.test(option));
  if (reserved) throw new OptionError('sbatch', `holds ${reserved}, which narrowcap must decide itself. Leave it out.`);
  if (options.length > 0 && !options[0].startsWith('-')) {
    throw new OptionError('sbatch', `begins with "${options[0]}". Give options, such as --partition=long.`);
  }
}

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

export const shardArguments = (directory: string, options: readonly string[], indices: string): string[] =>
  jobArguments(directory, 'shard', 'shard-%a.log', [...options, `--array=${indices}`]);

/** It runs however the shards end: after a failure it names the shard, where `afterok` would wait in the queue for ever. */
export const mergeArguments = (directory: string, options: readonly string[], arrayJob: string): string[] =>
  jobArguments(directory, 'merge', 'merge.log', [...options, `--dependency=afterany:${arrayJob}`]);

/** Submits a job and gives its number. With --wait, sbatch ends as the job did, which the run's folder tells better. */
export const sbatch = (words: readonly string[], signal?: AbortSignal): Promise<string> =>
  new Promise((resolve, reject) => {
    execFile('sbatch', ['--parsable', ...words], { signal }, (error, stdout, stderr) => {
      const job = /^(\d+)(;.*)?$/m.exec(stdout)?.[1];
      if (signal?.aborted) return reject(signal.reason);
      if (job) return resolve(job);
      const cause =
        error?.code === 'ENOENT'
          ? 'sbatch is not on the PATH. Use --slurm on a login node, or split the work by hand with --shard.'
          : `sbatch refused the job. Check the options that it was given.\n${(stderr || error?.message || stdout).trim()}`;
      reject(new InputError(cause));
    });
  });
