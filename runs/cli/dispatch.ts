import { InputError } from '../../core/errors.ts';
import type { Submission } from '../commands/shards/slurm.ts';
import type { SolveResult } from '../api/solve.ts';
import type { GreenResult } from '../commands/green.ts';
import type { InspectResult } from '../commands/inspect.ts';
import type { ResourceOptions } from '../api/options.ts';
import type { ReportResult } from '../commands/report.ts';
import type { EnergyResult, RunResult, Shard, ShardResult } from '../api/results.ts';
import type { PathsResult } from '../api/simulate.ts';
import type { Invocation } from './parse.ts';

export type AnyResult =
  | RunResult
  | ShardResult
  | Submission
  | EnergyResult
  | SolveResult
  | GreenResult
  | InspectResult
  | PathsResult
  | ReportResult;

function parseShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard must be i/K with i from 1 to K, such as 2/8, not "${text}".`);
}

/** Each library call validates its options, so here they pass unchecked. */
const unchecked = (options: object): never => options as never;

async function dispatchSearch(
  command: 'optimize' | 'study' | 'compare',
  given: Invocation['options'],
): Promise<AnyResult> {
  const { shard, slurm, wait, ...rest } = given;
  const options = { out: true, ...rest };
  if (shard !== undefined && slurm !== undefined) {
    throw new InputError('--slurm submits every shard, so it cannot go with --shard. Give one of the two.');
  }
  if (slurm !== undefined) {
    return (await import('../commands/shards/slurm.ts')).submitToSlurm(unchecked({ ...options, command, slurm, wait }));
  }
  if (wait) throw new InputError('--wait waits for the jobs of --slurm K. Add that, or leave --wait out.');
  if (typeof shard === 'string') {
    const part = parseShard(shard);
    return (await import('../commands/shards/shard.ts')).runShard(unchecked({ ...options, command, shard: part }));
  }
  return (await import('../commands/searches.ts'))[command](unchecked(options));
}

/** Makes the library call that a command line stands for, loading only the modules that it needs. */
export async function dispatch(invocation: Invocation, control: ResourceOptions): Promise<AnyResult> {
  const { command, folders } = invocation;
  const options = { ...invocation.options, ...control };
  switch (command) {
    case 'optimize':
    case 'study':
    case 'compare':
      return dispatchSearch(command, options);
    case 'energy':
      return (await import('../commands/energy.ts')).energy(unchecked(options));
    case 'solve':
      return (await import('../commands/solve.ts')).solve(unchecked(options));
    case 'green':
      return (await import('../commands/green.ts')).green(unchecked(options));
    case 'map':
      return (await import('../commands/map.ts')).map(unchecked({ out: true, ...options }));
    case 'inspect':
      return (await import('../commands/inspect.ts')).inspect(unchecked(options));
    case 'simulate':
      return (await import('../commands/simulate.ts')).simulate(unchecked(options));
    case 'resume':
      return (await import('../commands/resume.ts')).resume(folders[0], options);
    case 'report':
      return (await import('../commands/report.ts')).report(folders[0], options);
    case 'merge':
      return (await import('../commands/shards/merge.ts')).merge(folders, options);
  }
}
