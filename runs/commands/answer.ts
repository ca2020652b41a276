import type { Domain } from '../../core/geometry/body.ts';
import type { ObjectiveSpec } from '../../objectives/index.ts';
import type { DomainSpec, OutputOptions } from '../api/options.ts';
import type { RunFolder } from '../store/folder.ts';
import type { AnswerRequest } from '../store/schemas.ts';
import type { Context } from './context.ts';
import { saveResult, type Reportable, saveReport } from './running/outputs.ts';
import { beginFolder } from './running/run.ts';

interface AnswerSettings extends Pick<OutputOptions, 'out'> {
  readonly domain: DomainSpec;
  readonly objective?: ObjectiveSpec;
}

/**
 * For a command that is done in one step. If a folder is asked for, it is claimed before the work, and then given the
 * result and a report.
 */
export async function answering<Result extends Reportable>(
  context: Context,
  { out, domain: domainSpec, objective }: AnswerSettings,
  request: AnswerRequest,
  domain: Domain,
  compute: (folder?: RunFolder) => Promise<Result>,
): Promise<Result> {
  if (out === undefined) return compute();
  const { folder } = await beginFolder({ request, domain, domainSpec, objective, optimizers: [] }, out);
  try {
    const found = await compute(folder).catch((error: unknown) => {
      folder.discard();
      throw error;
    });
    const result = { ...found, directory: folder.directory };
    saveResult(folder, result);
    context.emit({ type: 'step', step: 'writing the report' });
    await saveReport(folder, result, domain);
    return result;
  } finally {
    folder.close();
  }
}
