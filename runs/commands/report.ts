import { InputError } from '../../core/errors.ts';
import { shellLine } from '../cluster/shell.ts';
import { readManifest, readResult, RunFolder } from '../store/folder.ts';
import type { ReopenOptions } from './options.ts';
import type { Header } from './results.ts';
import { saveReport } from './running/outputs.ts';
import { reopenDomain } from './running/plan.ts';
import { header, openSession } from './session.ts';
import { checkDirectory, reopenRules, validate } from './validate.ts';

export interface ReportResult extends Header<'report', { readonly directory: string }> {
  readonly directory: string;
  /** Absolute paths. */
  readonly files: readonly string[];
}

/** Writes a run's report.html, figures and exports again, from its result.json. */
export async function report(directory: string, options: ReopenOptions = {}): Promise<ReportResult> {
  const settings = validate(reopenRules, options);
  const session = openSession(settings);
  const manifest = readManifest(checkDirectory(directory));
  const folder = await RunFolder.open(directory);
  try {
    const result = readResult(directory);
    if (!result) {
      const cure = shellLine('narrowcap', manifest.slurm ? 'merge' : 'resume', directory);
      throw new InputError(`The run in ${directory} has no result yet. Finish it with: ${cure}`);
    }
    if (result.command === 'shard') {
      throw new InputError(`${directory} is one shard of a search. Join the shards with \`narrowcap merge\`.`);
    }
    const { domain } = await reopenDomain(session, directory, manifest, settings);
    const files = await saveReport(folder, result, domain);
    const task = { command: 'report', inputs: { directory } } as const;
    return { ...header(session, task, true, []), directory: folder.directory, files };
  } finally {
    folder.close();
  }
}
