import { EMPTY, fromEvent, lastValueFrom, takeUntil, tap } from 'rxjs';
import { InputError } from '../../../core/errors.ts';
import { setUpOnce } from '../../store/shared-setup.ts';
import { logged } from '../../executor/operators/log.ts';
import type { Execution } from '../../executor/types.ts';
import type { RunFolder } from '../../store/folder.ts';
import type { SearchRequest } from '../../store/schemas.ts';
import { Interrupted } from '../../api/errors.ts';
import type { RunResult, ShardResult } from '../../api/results.ts';
import { header, type Context } from '../context.ts';
import { Journal } from './journal.ts';
import { saveReport, saveResult } from './outputs.ts';
import { beginFolder, pluginsOf, type Run } from './run.ts';
import { openComputation, type Computation } from './computation.ts';

const INTERRUPTED = 'The run was interrupted, and this is the best so far.';

/** Follows an execution to its end, or until the context's signal aborts. A shard's execution ends with no outcome. */
async function follow(journal: Journal, execution: Execution<RunResult>): Promise<RunResult | undefined> {
  const { signal } = journal.context.resources;
  signal?.throwIfAborted();
  const events = execution.events.pipe(
    takeUntil(signal ? fromEvent(signal, 'abort') : EMPTY),
    logged(journal),
    tap((event) => event.type !== 'record' && event.type !== 'result' && journal.context.emit(event)),
  );
  const last = await lastValueFrom(events, { defaultValue: undefined });
  if (last?.type === 'result') return last.outcome;
  signal?.throwIfAborted();
  return undefined;
}

async function conclude(journal: Journal, run: Run, found: RunResult): Promise<RunResult> {
  const result = journal.stamp(found);
  if (journal.folder) {
    saveResult(journal.folder, result);
    journal.isEmpty = false;
    journal.context.emit({ type: 'step', step: 'writing the report' });
    await saveReport(journal.folder, result, run.domain, { bodyAt: run.domainAt });
  }
  journal.end(result.status);
  return result;
}

function concludeShard(journal: Journal, request: SearchRequest): ShardResult {
  const { command: of, inputs } = request;
  if (!inputs.shard || !journal.folder) throw new Error('The search ended without a result.');
  const result = journal.stamp({
    ...header(journal.context, { command: 'shard', inputs }, true, []),
    ...{ of, shard: inputs.shard, directory: journal.folder.directory },
  });
  journal.folder.writeResult(result);
  journal.end(result.status);
  return result;
}

/** Saves the best so far. A shard has only its log to keep. */
async function interrupt(journal: Journal, run: Run, best: RunResult | undefined): Promise<Interrupted> {
  const warnings = [
    INTERRUPTED,
    ...(best?.warnings ?? []).filter((warning) => warning !== journal.context.shortOfMemory),
  ];
  const result = best && (await conclude(journal, run, { ...best, status: 'interrupted', warnings }));
  if (!result) journal.end('interrupted');
  return new Interrupted(result, journal.folder?.directory, journal.context.resources.signal?.reason);
}

async function execute(journal: Journal, run: Run, computation: Computation): Promise<RunResult | ShardResult> {
  const { context } = journal;
  const { request } = run;
  const isShard = request.command !== 'map' && request.inputs.shard !== undefined;
  let execution: Execution<RunResult> | undefined;
  let found: RunResult | undefined;
  journal.begin();
  try {
    if (isShard) await setUpOnce(context, run, computation);
    const finished = { [Symbol.iterator]: () => journal.finished() };
    execution = await computation.start({ finished, searchSeconds: journal.searchSeconds });
    found = await follow(journal, execution);
  } catch (error) {
    if (context.resources.signal?.aborted)
      throw await interrupt(journal, run, isShard ? undefined : execution?.soFar());
    try {
      journal.end('failed', error instanceof Error ? error.message : String(error));
    } catch {
      // The log may be what failed, and the first error says why.
    }
    throw error;
  }
  return found ? conclude(journal, run, found) : concludeShard(journal, request as SearchRequest);
}

/** Does a run from its start, in a new folder if `out` asks for one. */
export async function beginRun(context: Context, run: Run, out?: string | true): Promise<RunResult | ShardResult> {
  const computation = await openComputation(context, run);
  let journal: Journal | undefined;
  try {
    journal = new Journal(context, out === undefined ? undefined : (await beginFolder(run, out)).folder);
    return await execute(journal, run, computation);
  } catch (error) {
    // A refusal leaves nothing behind, but the log of a plug-in's failure is kept.
    if (error instanceof InputError && journal?.isEmpty && pluginsOf(run).length === 0) journal.folder?.discard();
    throw error;
  } finally {
    journal?.folder?.close();
    await computation.close();
  }
}

/** Finishes a run in its folder, which the caller has locked, skipping the work that the log holds. */
export async function continueRun(context: Context, run: Run, folder: RunFolder): Promise<RunResult | ShardResult> {
  const computation = await openComputation(context, run);
  try {
    return await execute(new Journal(context, folder), run, computation);
  } finally {
    await computation.close();
  }
}
