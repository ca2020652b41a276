import { gatherWork, shardDirectories } from '../store/shards.ts';
import { finishedResult, lastEvent, readManifest, RunFolder } from '../store/folder.ts';
import type { ReopenOptions } from '../api/options.ts';
import type { RunResult, ShardResult } from '../api/results.ts';
import { continueRun } from './running/execute.ts';
import { saveReport } from './running/outputs.ts';
import { reopenDomain, reopenRun } from './running/run.ts';
import { openContext } from './context.ts';
import { checkDirectory, reopenRules, validate } from '../api/validate.ts';

/**
 * Finishes an interrupted run, with exactly the result that it would have had unbroken. A run that is already
 * finished is returned as it was saved. For a run that went to Slurm, whatever its shards left undone is done here.
 */
export async function resume(directory: string, options: ReopenOptions = {}): Promise<RunResult | ShardResult> {
  const settings = validate(reopenRules, options);
  const context = openContext(settings);
  const manifest = readManifest(checkDirectory(directory));
  // A run's log ends only once its report is written. Such a run needs no lock, so it may be read-only.
  const ended = lastEvent(directory)?.type === 'end' ? finishedResult(directory) : undefined;
  if (ended) return ended;

  const folder = await RunFolder.open(directory);
  try {
    const saved = finishedResult(directory);
    if (!saved) {
      const run = await reopenRun(context, directory, manifest, settings);
      gatherWork(folder, shardDirectories(directory, manifest));
      return await continueRun(context, run, folder);
    }
    if (saved.command !== 'shard') {
      const { domain, domainAt } = await reopenDomain(context, directory, manifest, settings);
      await saveReport(folder, saved, domain, { bodyAt: domainAt });
    }
    folder.mend();
    folder.append({ type: 'end', seconds: saved.seconds, status: saved.status });
    return saved;
  } finally {
    folder.close();
  }
}
