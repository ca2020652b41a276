import { gatherWork, shardDirectories } from '../cluster/gather.ts';
import { finishedResult, lastEvent, readManifest, RunFolder } from '../store/folder.ts';
import type { ReopenOptions } from './options.ts';
import type { RunResult, ShardResult } from './results.ts';
import { continuePlan } from './running/execute.ts';
import { saveReport } from './running/outputs.ts';
import { reopenDomain, reopenPlan } from './running/plan.ts';
import { openSession } from './session.ts';
import { checkDirectory, reopenRules, validate } from './validate.ts';

/**
 * Finishes an interrupted run, with exactly the result that it would have had unbroken. A run that is already
 * finished is returned as it was saved. For a run that went to Slurm, whatever its shards left undone is done here.
 */
export async function resume(directory: string, options: ReopenOptions = {}): Promise<RunResult | ShardResult> {
  const settings = validate(reopenRules, options);
  const session = openSession(settings);
  const manifest = readManifest(checkDirectory(directory));
  // A run's log ends only once its report is written. Such a run needs no lock, so it may be read-only.
  const ended = lastEvent(directory)?.type === 'end' ? finishedResult(directory) : undefined;
  if (ended) return ended;

  const folder = await RunFolder.open(directory);
  try {
    const saved = finishedResult(directory);
    if (!saved) {
      const plan = await reopenPlan(session, directory, manifest, settings);
      gatherWork(folder, shardDirectories(directory, manifest));
      return await continuePlan(session, plan, folder);
    }
    if (saved.command !== 'shard') {
      await saveReport(folder, saved, (await reopenDomain(session, directory, manifest, settings)).domain);
    }
    folder.mend();
    folder.append({ type: 'end', seconds: saved.seconds, status: saved.status });
    return saved;
  } finally {
    folder.close();
  }
}
