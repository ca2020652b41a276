import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../../core/errors.ts';
import type { Shard } from '../../api/results.ts';
import { isSameBody } from '../running/run.ts';
import { findManifest, finishedResult, lastEvent, readManifest } from '../../store/folder.ts';
import type { Manifest, SearchRequest } from '../../store/schemas.ts';
import { shardDirectories } from '../../store/shards.ts';
import { shardArguments } from '../../slurm/sbatch.ts';
import { shellLine } from '../../slurm/shell.ts';

export interface ShardFolder {
  readonly directory: string;
  readonly manifest: Manifest & SearchRequest;
  readonly shard: Shard;
}

/** Faults beyond this many are only counted. */
const SHOWN = 10;

function readShard(directory: string): ShardFolder {
  const manifest = readManifest(directory);
  if (manifest.command !== 'map' && manifest.inputs.shard) return { directory, manifest, shard: manifest.inputs.shard };
  throw new InputError(
    `${directory} is a whole run, not a shard. Name the folders that --shard wrote, or the one folder of a --slurm run.`,
  );
}

/** All that shards must agree on. A file counts by its content, as each machine may keep it in another place. */
function problemOf({ manifest, shard }: ShardFolder): Record<string, unknown> {
  const { command, programVersion, inputs, files } = manifest;
  const byContent = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(byContent);
    const file = files.find(({ name }) => name === value);
    return file ? `a file with SHA-256 ${file.sha256}` : value;
  };
  const entries = Object.entries(inputs).map(([name, value]) => [name, byContent(value)]);
  return { command, 'program version': programVersion, ...Object.fromEntries(entries), shard: `?/${shard.count}` };
}

function checkSameProblem(first: ShardFolder, other: ShardFolder): void {
  const refuse = (cause: string): InputError =>
    new InputError(
      `${first.directory} and ${other.directory} are shards of different problems: ${cause}. ` +
        'Merge only shards whose commands differ in nothing but the i of --shard i/K.',
    );
  const problems = [problemOf(first), problemOf(other)];
  for (const name of Object.keys({ ...problems[0], ...problems[1] })) {
    const [a, b] = problems.map((problem) => JSON.stringify(problem[name]) ?? 'not given');
    if (a !== b) throw refuse(`${name} is ${a.slice(0, 90)} in one and ${b.slice(0, 90)} in the other`);
  }
  if (!isSameBody(first.manifest.body, other.manifest.body)) throw refuse('their bodies differ');
}

/** What is wrong with a shard that has a folder, and how to rerun it alone. */
function unfinished({ directory, shard }: ShardFolder): string | undefined {
  if (finishedResult(directory)) return undefined;
  const last = lastEvent(directory);
  const ending = last?.type === 'end' && (last.status === 'failed' ? `failed (${last.message})` : 'was interrupted');
  const state = ending || (last ? 'is still running, or was killed' : 'has not begun');
  return `Shard ${shard.index}/${shard.count} ${state}. Rerun it alone with: ${shellLine('narrowcap', 'resume', directory)}`;
}

function refuseFaults(faults: readonly string[], advice: string): void {
  if (faults.length === 0) return;
  const more = faults.length > SHOWN ? [`… and ${faults.length - SHOWN} more.`] : [];
  const lines = [...faults.slice(0, SHOWN), ...more].map((line) => `  ${line}`);
  throw new InputError(['Not every shard has finished.', ...lines, advice].join('\n'));
}

/** The shards in order, if they are all the parts of one problem and all finished. */
export function checkShards(directories: readonly string[]): ShardFolder[] {
  const shards = directories.map(readShard).sort((a, b) => a.shard.index - b.shard.index);
  for (const [k, next] of shards.slice(1).entries()) {
    checkSameProblem(shards[0], next);
    if (next.shard.index !== shards[k].shard.index) continue;
    throw new InputError(
      `Shard ${next.shard.index}/${next.shard.count} is given twice, as ${shards[k].directory} and ${next.directory}. Name each shard once.`,
    );
  }
  const { count } = shards[0].shard;
  const faults = Array.from({ length: count }, (_, k) => {
    const found = shards.find(({ shard }) => shard.index === k + 1);
    const part = `${k + 1}/${count}`;
    return found
      ? unfinished(found)
      : `Shard ${part} is missing. Name its folder too, or run the same command with --shard ${part}.`;
  });
  refuseFaults(
    faults.filter((fault) => fault !== undefined),
    'Then merge again.',
  );
  return shards;
}

/** The same for the folder of a run that went to Slurm, with the line that submits the unfinished shards again. */
export function checkSlurmShards(directory: string, manifest: Manifest & SearchRequest): void {
  const directories = shardDirectories(directory, manifest);
  const faults: string[] = [];
  const again: number[] = [];
  for (const [k, folder] of directories.entries()) {
    if (!findManifest(folder)) {
      faults.push(`Shard ${k + 1}/${directories.length} is missing: ${folder} holds no run.`);
      continue;
    }
    const found = readShard(folder);
    checkSameProblem({ directory, manifest, shard: { index: 0, count: directories.length } }, found);
    const fault = unfinished(found);
    if (!fault) continue;
    const log = join(directory, 'slurm', `shard-${k + 1}.log`);
    faults.push(existsSync(log) ? `${fault}\n    Its output is in ${log}` : fault);
    again.push(k + 1);
  }
  const submit = shellLine(
    'sbatch',
    ...shardArguments(resolve(directory), manifest.slurm?.sbatch ?? [], again.join(',')),
  );
  refuseFaults(
    faults,
    (again.length > 0
      ? `To rerun them on Slurm: ${submit}\nThen: ${shellLine('narrowcap', 'merge', directory)}\n`
      : '') + `To do all that is left on this machine: ${shellLine('narrowcap', 'resume', directory)}`,
  );
}
