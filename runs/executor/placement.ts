import { toPoints } from '../../core/geometry/vector.ts';
import { addCounts } from '../../optimizers/execution/meter.ts';
import { magnitude } from '../../optimizers/local/arrays.ts';
import { Landscape, Point } from '../../optimizers/local/landscape.ts';
import { energyScale } from '../../optimizers/space.ts';
import type { Minimum } from '../api/results.ts';
import type { Scored } from '../../optimizers/multistart/polish.ts';
import type { Ranking } from '../../optimizers/multistart/ranking.ts';
import { isCoplanar } from '../../optimizers/multistart/shape.ts';
import { hitsOf, type Tally } from '../../optimizers/multistart/tally.ts';
import type { SearchOutcome } from './types.ts';
import type { Found } from '../../optimizers/multistart/start.ts';

/** The state of the search for one number of sites. */
export interface Search {
  readonly tally: Tally;
  readonly optimizer: string;
  readonly seed: number;
  readonly tolerance: number;
  stopReason: string;
  /** The lowest placement on the main thread, in starts that may not have finished. */
  underway?: Found;
  outcome?: SearchOutcome;
}

/** A placement that has not met the full model. */
export function unpolished({ problem }: Tally, { x, energy }: Found): Scored {
  const errorEstimate = problem.accuracy * energyScale(problem, energy);
  const flags = { toleranceMet: false, converged: false, isLocalMinimum: false };
  const landscape = new Landscape(problem, problem.objective, () => undefined);
  const point = new Point(problem);
  point.x.set(x);
  landscape.retract(point);
  problem.objective.evaluate(point.x, point.gradient);
  landscape.constrain(point);
  return { x, energy, gradientNorm: magnitude(point.gradient), errorEstimate, ...flags, physics: {}, warnings: [] };
}

export function finalOutcome(search: Search, ranking: Ranking): SearchOutcome {
  const best = ranking.basins[0];
  const minima = ranking.basins.filter((basin) => basin === best || basin.figures.isLocalMinimum);
  const { starts, problem } = search.tally;
  const scored = best.figures;
  const warnings = [...scored.warnings];
  if (hitsOf(best.clusters) === 1) {
    warnings.push(
      `The best minimum for ${problem.count} traps was seen only once in ${starts} start${starts > 1 ? 's' : ''}, so a lower one may exist. Search longer with --starts or --time-limit.`,
    );
  }
  if (!scored.converged)
    warnings.push(`The best placement of ${problem.count} traps did not pass the gradient test on the full model.`);
  else if (!scored.isLocalMinimum)
    warnings.push(
      `The best placement of ${problem.count} traps may be a saddle: its Hessian has a negative eigenvalue.`,
    );
  const misfit =
    Math.abs(problem.objective.evaluate(Float64Array.from(scored.x)) - scored.energy) /
    energyScale(problem, scored.energy);
  if (misfit > 5 * Math.max(problem.accuracy, search.tolerance, 1e-9)) {
    warnings.push(
      `The surrogate is off by ${(100 * misfit).toPrecision(2)}% at the best placement of ${problem.count} traps, so a better one may have been missed. Raise --starts, or compare seeds.`,
    );
  }
  if (ranking.refusal) warnings.push(`A placement of lower energy was set aside. ${ranking.refusal}`);
  const found = minima.map(({ figures, clusters }) => ({ scored: figures, hits: hitsOf(clusters) }));
  return { placement: describe(search, found, search.stopReason, search.tolerance, ranking), warnings };
}

/** The best so far, on the surrogate. */
export function provisionalOutcome(search: Search): SearchOutcome | undefined {
  const { tally, underway } = search;
  const [best] = tally.clusters;
  const ahead = underway && !(best && best.energy - tally.blur(best.energy) <= underway.energy);
  const found = ahead ? underway : best;
  if (!found) return undefined;
  const accuracy = Math.max(search.tolerance, tally.problem.accuracy);
  return {
    placement: describe(
      search,
      [{ scored: unpolished(tally, found), hits: ahead ? 0 : tally.hits }],
      'interrupted',
      accuracy,
    ),
    warnings: [`The placement of ${tally.problem.count} traps is not polished: its energy comes from the surrogate.`],
  };
}

function describe(
  { tally, optimizer, seed }: Search,
  found: readonly { scored: Scored; hits: number }[],
  stopReason: string,
  accuracy: number,
  ranking?: Ranking,
): SearchOutcome['placement'] {
  // An error ε in the energy leaves about √ε in the positions.
  const gap = Math.min(0.02, 0.5 * Math.sqrt(Math.max(accuracy, 1e-12))) * tally.problem.body.length;
  const minima = found.map(({ scored: { x, energy, converged }, hits }): Minimum => {
    const points = toPoints(x);
    return { energy, points, hits, coplanar: isCoplanar(points, gap), converged };
  });
  const counts = { ...tally.counts };
  if (ranking) addCounts(counts, ranking.counts);
  const { gradientNorm, errorEstimate, toleranceMet, isLocalMinimum, physics } = found[0].scored;
  return {
    ...{ traps: tally.problem.count, optimizer, ...minima[0], ...physics },
    ...{ gradientNorm, errorEstimate, toleranceMet, stopReason, isLocalMinimum, starts: tally.starts, minima },
    evaluations: counts.values,
    evaluationCounts: counts,
    polishGain: tally.polish.gain,
    history: tally.history.points.slice(-200).map(([evaluations, energy]) => ({ evaluations, energy })),
    seed,
    seconds: tally.seconds,
  };
}
