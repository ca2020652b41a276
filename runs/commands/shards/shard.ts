import * as z from 'zod';
import { LIMITS } from '../../api/limits.ts';
import type { CompareOptions, OptimizeOptions, StudyOptions } from '../../api/options.ts';
import type { Shard, ShardResult } from '../../api/results.ts';
import { beginRun } from '../running/execute.ts';
import { PREPARERS } from '../searches.ts';
import { validate } from '../../api/validate.ts';
import type { SearchRequest } from '../../store/schemas.ts';

/** A command that can be split, with its options. Its parts are always written: `out` defaults to `true`. */
export type SplitOptions =
  | ({ readonly command: 'optimize' } & OptimizeOptions)
  | ({ readonly command: 'study' } & StudyOptions)
  | ({ readonly command: 'compare' } & CompareOptions);

export type ShardOptions = SplitOptions & { readonly shard: Shard };

export const splitRules = z.looseObject({
  command: z.enum(['optimize', 'study', 'compare'], 'optimize, study or compare'),
});

const PART = `part i of K, with 1 ≤ i ≤ K ≤ ${LIMITS.shards}`;
const ordinal = z.int(PART).min(1, PART).max(LIMITS.shards, PART);
const rules = splitRules.extend({
  shard: z.object({ index: ordinal, count: ordinal }, PART).refine(({ index, count }) => index <= count, PART),
});

export const withShard = <RunRequest extends SearchRequest>(
  request: RunRequest,
  shard: Shard | undefined,
): RunRequest => ({
  ...request,
  inputs: { ...request.inputs, shard },
});

/** Does one of K parts of a search. `merge` joins the parts' folders. */
export async function runShard(options: ShardOptions): Promise<ShardResult> {
  const { command, shard, ...rest } = validate(rules, options);
  const { context, run, out = true } = await PREPARERS[command](rest);
  return (await beginRun(context, { ...run, request: withShard(run.request, shard) }, out)) as ShardResult;
}
