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
import { beginFolder, pluginsOf, type Plan } from './plan.ts';
import { openWork, type Work } from './work.ts';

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

async function conclude(journal: Journal, plan: Plan, found: RunResult): Promise<RunResult> {
  const result = journal.stamp(found);
  if (journal.folder) {
    saveResult(journal.folder, result);
    journal.isEmpty = false;
    journal.context.emit({ type: 'step', step: 'writing the report' });
    await saveReport(journal.folder, result, plan.domain, { bodyAt: plan.domainAt });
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
async function interrupt(journal: Journal, plan: Plan, best: RunResult | undefined): Promise<Interrupted> {
  const warnings = [INTERRUPTED, ...(best?.warnings ?? [])];
  const result = best && (await conclude(journal, plan, { ...best, status: 'interrupted', warnings }));
  if (!result) journal.end('interrupted');
  return new Interrupted(result, journal.folder?.directory, journal.context.resources.signal?.reason);
}

async function execute(journal: Journal, plan: Plan, work: Work): Promise<RunResult | ShardResult> {
  const { context } = journal;
  const { request } = plan;
  const isShard = request.command !== 'map' && request.inputs.shard !== undefined;
  let execution: Execution<RunResult> | undefined;
  let found: RunResult | undefined;
  journal.begin();
  try {
    if (isShard) await setUpOnce(context, plan, work);
    const finished = { [Symbol.iterator]: () => journal.finished() };
    execution = await work.start({ finished, searchSeconds: journal.searchSeconds });
    found = await follow(journal, execution);
  } catch (error) {
    if (context.resources.signal?.aborted)
      throw await interrupt(journal, plan, isShard ? undefined : execution?.soFar());
    try {
      journal.end('failed', error instanceof Error ? error.message : String(error));
    } catch {
      // The log may be what failed, and the first error says why.
    }
    throw error;
  }
  return found ? conclude(journal, plan, found) : concludeShard(journal, request as SearchRequest);
}

/** Runs a plan from the start, in a new folder if `out` asks for one. */
export async function runPlan(context: Context, plan: Plan, out?: string | true): Promise<RunResult | ShardResult> {
  const work = await openWork(context, plan);
  let journal: Journal | undefined;
  try {
    journal = new Journal(context, out === undefined ? undefined : (await beginFolder(plan, out)).folder);
    return await execute(journal, plan, work);
  } catch (error) {
    // A refusal leaves nothing behind, but the log of a plug-in's failure is kept.
    if (error instanceof InputError && journal?.isEmpty && pluginsOf(plan).length === 0) journal.folder?.discard();
    throw error;
  } finally {
    journal?.folder?.close();
    await work.close();
  }
}

/** Finishes a plan in its folder, which the caller has locked, skipping the work that the log holds. */
export async function continuePlan(context: Context, plan: Plan, folder: RunFolder): Promise<RunResult | ShardResult> {
  const work = await openWork(context, plan);
  try {
    return await execute(new Journal(context, folder), plan, work);
  } finally {
    await work.close();
  }
}
