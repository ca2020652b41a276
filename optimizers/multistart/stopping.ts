import { costOf } from '../execution/meter.ts';
import type { Tally } from './tally.ts';

/**
 * The default search is capped by counted work, never by the clock, so that its result is the same everywhere. A unit
 * of work is about a microsecond on one core.
 */
const WORK = 3e7;
/** What a start costs beside its evaluations, in the units of `costOf`. */
const START_COST = 50;

export interface Rule {
  /** Starts that must have found the best minimum. */
  readonly hits: number;
  /** The fewest starts, if all of them found it and if some did not. */
  readonly unanimous: number;
  readonly disputed: number;
  /** In the units of `costOf`: the cap on the whole search, and on one start. */
  readonly budget: number;
  readonly startBudget: number;
}

/** @param evaluationWork Of one value with its gradient. */
export function stoppingRule(count: number, evaluationWork: number, optimizer: string): Rule {
  const budget = (2 * WORK) / evaluationWork;
  const limits = { budget, startBudget: Math.max(budget / 4, 500) };
  // One start of these two is itself a search of many placements.
  if (optimizer === 'basin-hopping') return { hits: 6, unanimous: 10, disputed: 20, ...limits };
  if (optimizer === 'particle-swarm') return { hits: 6, unanimous: 12, disputed: 30, ...limits };
  return { hits: 8, unanimous: 20 + 2 * count, disputed: 20 + 6 * count, ...limits };
}

/** The number of starts at which the rule could be met at the earliest. */
export function startsNeeded({ starts, hits }: Tally, rule: Rule): number {
  return Math.max(hits === starts ? rule.unanimous : rule.disputed, starts + rule.hits - hits);
}

/** Why a search with no fixed number of starts ends here, if it does. A time limit replaces the cap on work. */
export function reasonToStop(tally: Tally, rule: Rule, timed: boolean): string | undefined {
  if (tally.starts >= startsNeeded(tally, rule)) return 'best-repeated';
  const spent = costOf(tally.counts, tally.problem.count) + START_COST * tally.starts;
  return !timed && spent >= rule.budget ? 'work-limit' : undefined;
}
