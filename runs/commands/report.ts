import * as z from 'zod';
import { parseView } from '../report/view.ts';
import { InputError } from '../../core/errors.ts';
import { shellLine } from '../slurm/shell.ts';
import { readAnswer, readAnyManifest, readResult, RunFolder } from '../store/folder.ts';
import type { ReportOptions } from '../api/options.ts';
import type { Header } from '../api/results.ts';
import { isAnswer } from '../store/schemas.ts';
import { saveReport, type Reportable } from './running/outputs.ts';
import { reopenDomain } from './running/run.ts';
import { header, openContext } from './context.ts';
import { checkDirectory, path, point, reopenRules, validate } from '../api/validate.ts';

export interface ReportResult extends Header<'report', { readonly directory: string }> {
  readonly directory: string;
  /** Absolute paths. */
  readonly files: readonly string[];
}

const VIEW = 'the name of an axis, or a direction';
const rules = reopenRules.extend({ view: z.union([path(VIEW), point], VIEW).optional() });

/** Writes a run's report.html, figures and exports again, from its result.json. */
export async function report(directory: string, options: ReportOptions = {}): Promise<ReportResult> {
  const settings = validate(rules, options);
  const { view } = settings;
  if (view !== undefined) parseView(view);
  const context = openContext(settings);
  const manifest = readAnyManifest(checkDirectory(directory));
  const folder = await RunFolder.open(directory);
  try {
    const result = isAnswer(manifest) ? (readAnswer(directory) as Reportable | undefined) : readResult(directory);
    if (!result && isAnswer(manifest))
      throw new InputError(`${directory} has no result. Repeat ${manifest.command} in a new folder.`);
    if (!result) {
      const cure = shellLine('narrowcap', manifest.slurm ? 'merge' : 'resume', directory);
      throw new InputError(`The run in ${directory} has no result yet. Finish it with: ${cure}`);
    }
    if (result.command === 'shard') {
      throw new InputError(`${directory} is one shard of a search. Join the shards with \`narrowcap merge\`.`);
    }
    const { domain, domainAt } = await reopenDomain(context, directory, manifest, settings);
    const files = await saveReport(folder, result, domain, { view, bodyAt: domainAt });
    const request = { command: 'report', inputs: { directory } } as const;
    return { ...header(context, request, true, []), directory: folder.directory, files };
  } finally {
    folder.close();
  }
}
