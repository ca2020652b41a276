import { gatherWork, shardDirectories } from '../cluster/gather.ts';
import { lastEvent, readManifest, readResult, RunFolder } from '../store/folder.ts';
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
  const folder = await RunFolder.open(directory);
  try {
    const saved = readResult(directory);
    if (!saved || saved.status === 'interrupted') {
      const plan = await reopenPlan(session, directory, manifest, settings);
      gatherWork(folder, shardDirectories(directory, manifest));
      return await continuePlan(session, plan, folder);
    }
    // The log ends only once the report is written.
    if (saved.command !== 'shard' && lastEvent(directory)?.type !== 'end') {
      await saveReport(folder, saved, (await reopenDomain(session, directory, manifest, settings)).domain);
      folder.mend();
      folder.append({ type: 'end', seconds: saved.seconds, status: saved.status });
    }
    return saved;
  } finally {
    folder.close();
  }
}
