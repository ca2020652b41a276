import * as z from 'zod';
import { OptionError } from '../../api/errors.ts';
import type { OutputOptions, ReopenOptions } from '../../api/options.ts';
import type { CompareResult, OptimizeResult, StudyResult } from '../../api/results.ts';
import { resume } from '../resume.ts';
import { continueRun } from '../running/execute.ts';
import { createFolder, reopenRun } from '../running/run.ts';
import { openContext } from '../context.ts';
import { out, path, reopenRules, validate } from '../../api/validate.ts';
import { finishedResult, readManifest } from '../../store/folder.ts';
import { locateKeptFile, readUserFile } from '../../store/kept-files.ts';
import { checkShards, checkSlurmShards } from './checks.ts';
import { gatherWork } from '../../store/shards.ts';
import { withShard } from './shard.ts';

export type MergedResult = OptimizeResult | StudyResult | CompareResult;

/** `out` defaults to `true`. The folder of a Slurm run is merged in place. */
export interface MergeOptions extends ReopenOptions, OutputOptions {}

const FOLDERS = "a list of the shards' folders";
const folderRules = z.object({ directories: z.array(path(FOLDERS), FOLDERS).min(1, FOLDERS) });
const rules = reopenRules.extend({ out: out.default(true) });

/** Joins the shards of a search. The result is the one that a single process finds with the same seed and starts. */
export async function merge(directories: readonly string[], options: MergeOptions = {}): Promise<MergedResult> {
  validate(folderRules, { directories });
  const { out, ...settings } = validate(rules, options);
  const [first] = directories;
  const whole = readManifest(first);
  if (whole.slurm && whole.command !== 'map' && directories.length === 1) {
    if (out !== true)
      throw new OptionError('out', `does not apply: ${first} is a Slurm run, which is merged in place.`);
    if (!finishedResult(first)) checkSlurmShards(first, whole);
    return (await resume(first, settings)) as MergedResult;
  }

  const context = openContext(settings);
  const shards = checkShards(directories);
  const { directory } = shards[0];
  const manifest = withShard(shards[0].manifest, undefined);
  const run = await reopenRun(context, directory, manifest, settings);
  const files = manifest.files.map((file) =>
    readUserFile(
      file.name,
      locateKeptFile(directory, file, () => {}),
    ),
  );
  const folder = await createFolder(out, { ...manifest, files: files.map(({ kept }) => kept) }, files, run.domain);
  try {
    gatherWork(
      folder,
      shards.map((shard) => shard.directory),
    );
    return (await continueRun(context, run, folder)) as MergedResult;
  } finally {
    folder.close();
  }
}
