import { costOf } from '../../optimizers/execution/meter.ts';
import type { Tally } from './minima/tally.ts';
import { isUserModel } from './plugins/energy.ts';
import type { ProblemData } from './work/problem.ts';

/** The default search is capped by counted work, never by the clock, so that its result is the same everywhere. */
const WORK = Number(process.env.WORK ?? 3e9);

export interface Rule {
  readonly leastStarts: number;
  /** Starts that must have found the best minimum. */
  readonly hits: number;
  /** In the units of `costOf`: the cap on the whole search, and on one start. */
  readonly budget: number;
  readonly startBudget: number;
}

export function stoppingRule({ count, model }: ProblemData, optimizer: string): Rule {
  const gradientCost = isUserModel(model) ? model.gradientCost : 1;
  const budget = WORK / (gradientCost * (count ** 2 / 4 + 100 * count + 2000));
  const limits = { budget, startBudget: Math.max(budget / 4, 500) };
  // One start of basin hopping is itself a search through many minima.
  if (optimizer === 'basin-hopping') return { leastStarts: 12, hits: 6, ...limits };
  return { leastStarts: 20 + 4 * count, hits: 8, ...limits };
}

/** Why a search with no fixed number of starts ends here, if it does. A time limit replaces the cap on work. */
export function reasonToStop(tally: Tally, rule: Rule, timed: boolean): string | undefined {
  if (tally.starts >= rule.leastStarts && tally.hits >= rule.hits) return 'best-repeated';
  return !timed && costOf(tally.counts, tally.problem.count) + 50 * tally.starts >= rule.budget
    ? 'work-limit'
    : undefined;
}
