import { counted } from '../../core/text/counted.ts';
import { costOf } from '../../optimizers/execution/meter.ts';
import type { Basin, Judge } from '../../optimizers/multistart/ranking.ts';
import { furtherGain } from '../../optimizers/multistart/second-opinion.ts';
import type { Tally } from '../../optimizers/multistart/tally.ts';
import { forEachSite } from '../../optimizers/space.ts';
import type { Physics } from '../api/results.ts';
import { describeProblem, openProblem } from './problem.ts';
import type { Setting } from './types.ts';

/** The choice between energy and time is worth a word if it changes the time by this share. */
const MATTERS = 0.01;
/** The look at the time gets this share of the search's evaluations, and at most about a second of work. */
const [SHARE, MOST_WORK] = [0.05, 1e6];
/** It gets at least so many evaluations, and ten times as many where the energy leaves out a term that matters. */
const LEAST_EVALUATIONS = 400;
/** Fewer evaluations than this make no descent. */
const FEWEST_EVALUATIONS = 30;

/**
 * The energy weighs each site by its radius, and the time by its share. Their mismatch, Σ (s − w)²/w, is about the
 * relative size of the term that the energy leaves out.
 */
function neglectedTerm({ radii }: Setting, shares: readonly number[]): number {
  const sizes = forEachSite(radii, shares.length) ?? [];
  const total = sizes.reduce((sum, size) => sum + size, 0);
  return shares.reduce((sum, share, j) => sum + (share - sizes[j] / total) ** 2 / (sizes[j] / total), 0);
}

/** A warning, if a search for the least time may end more than 1% from the time of the least energy. */
export async function timeWarning(
  setting: Setting,
  tally: Tally,
  minima: readonly Basin[],
  judge: Judge,
): Promise<string[]> {
  const { count } = tally.problem;
  const physics = minima[0].figures.physics as Physics;
  const { relative } = await judge.remember(`time/${count}`, async () => {
    const data = await describeProblem(setting, count, 'time');
    const neglected = neglectedTerm(setting, physics.shares ?? []);
    const wanted = Math.max(SHARE * costOf(tally.counts, count), LEAST_EVALUATIONS * (neglected > MATTERS ? 10 : 1));
    const budget = Math.min(wanted, MOST_WORK / data.surrogate.evaluationWork);
    if (budget < FEWEST_EVALUATIONS || data.surrogate.timeOffset === undefined) return { relative: neglected };
    const known = [minima[0].figures, ...tally.clusters.slice(1, 4)].map(({ x }) => x);
    const { value, gain } = await furtherGain(await openProblem(data, setting.domain), known, budget, judge.pace);
    return { relative: gain / ((data.surrogate.timeOffset ?? NaN) + value) || 0 };
  });
  if (!(relative > MATTERS)) return [];
  const better =
    physics.capacitance !== undefined
      ? 'a capacitance higher'
      : `a mean time${physics.meanTimeFrom === undefined ? '' : ' from the release point'} shorter`;
  return [
    `This placement of ${counted(count, 'site')} has the least energy, but another may have ${better} by about ` +
      `${Number((100 * relative).toPrecision(2))}%. Search for that one with --minimize time.`,
  ];
}
