import { toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import { addCounts, type Counts } from '../../optimizers/execution/meter.ts';
import { magnitude } from '../../optimizers/arrays.ts';
import { Landscape } from '../../optimizers/local/landscape.ts';
import { Point } from '../../optimizers/local/point.ts';
import type { Scored } from '../../optimizers/multistart/polish.ts';
import type { Basin } from '../../optimizers/multistart/ranking.ts';
import { isCoplanar, planarGap } from '../../optimizers/multistart/shape.ts';
import type { Found } from '../../optimizers/multistart/start.ts';
import { hitsOf, type Tally } from '../../optimizers/multistart/tally.ts';
import type { Problem } from '../../optimizers/optimizer.ts';
import { energyScale } from '../../optimizers/space.ts';
import type { Minimum, Physics, Placement } from '../api/results.ts';
import type { OpenProblem } from './problem.ts';
import type { Setting } from './types.ts';

export interface SearchOutcome {
  readonly placement: Placement;
  readonly warnings: readonly string[];
}

/** The surrogate is said to be off if it errs by this many times its expected accuracy. */
const MISFIT = 5;
const HISTORY_POINTS = 200;

/** The state of the search for one number of sites. */
export interface Search {
  readonly opened: OpenProblem;
  readonly tally: Tally;
  readonly optimizer: string;
  readonly seed: number;
  readonly setting: Pick<Setting, 'tolerance' | 'design' | 'misfit'>;
  stopReason: string;
  /** The lowest placement in starts that may not have finished. */
  underway?: Found;
  /** On the full model, best first. */
  minima?: readonly Basin[];
  outcome?: SearchOutcome;
}

/** A placement as it is reported: the fixed sites as they were given, then the free ones. */
export const pointsOf = ({ design }: Pick<Setting, 'design'>, x: readonly number[]): Vec3[] => [
  ...(design?.fixed ?? []),
  ...toPoints(x),
];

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

/** What a result says of its best placement, beside the search's own figures. */
export function figuresOf(
  { sites, body }: Problem,
  scored: Scored,
  points: readonly Vec3[],
): Physics & Pick<Placement, 'energy' | 'errorEstimate' | 'points' | 'parts' | 'activeConstraints'> {
  const { energy, errorEstimate } = scored.reported ?? scored;
  return {
    ...{ energy, points, ...scored.physics, errorEstimate, activeConstraints: scored.active ?? [] },
    ...(sites === 'surface' && { parts: points.map((point) => body.partsAt(point)) }),
  };
}

export function finalOutcome(
  search: Search,
  minima: readonly Basin[],
  polish: { readonly counts: Counts; readonly refusal?: string; readonly warnings?: readonly string[] },
): SearchOutcome {
  const [best] = minima;
  const { starts, problem } = search.tally;
  const scored = best.figures;
  const warnings = [...scored.warnings, ...(polish.warnings ?? [])];
  if (hitsOf(best.clusters) === 1) {
    warnings.push(
      `The best minimum for ${counted(problem.count, 'trap')} was seen only once in ${counted(starts, 'start')}, so a lower one may exist. Search longer with --starts or --time-limit.`,
    );
  }
  if (!scored.converged)
    warnings.push(
      `The best placement of ${counted(problem.count, 'trap')} did not pass the gradient test on the full model.`,
    );
  else if (!scored.isLocalMinimum)
    warnings.push(
      `The best placement of ${counted(problem.count, 'trap')} may be a saddle: its Hessian has a negative eigenvalue.`,
    );
  const { x, energy } = scored;
  const misfit = Math.abs(problem.objective.evaluate(Float64Array.from(x)) - energy) / energyScale(problem, energy);
  if (misfit > MISFIT * Math.max(problem.accuracy, search.setting.tolerance, search.setting.misfit ?? 1e-9)) {
    warnings.push(
      `The surrogate is off by ${(100 * misfit).toPrecision(2)}% at the best placement of ${counted(problem.count, 'trap')}, so a better one may have been missed. Raise --starts, or compare seeds.`,
    );
  }
  if (polish.refusal) warnings.push(`A placement of lower energy was set aside. ${polish.refusal}`);
  const found = minima.map(({ figures, clusters }) => ({ scored: figures, hits: hitsOf(clusters) }));
  return { placement: describe(search, found, search.stopReason, search.setting.tolerance, polish.counts), warnings };
}

/** The best so far, on the surrogate. */
export function provisionalOutcome(search: Search): SearchOutcome | undefined {
  const { tally, underway } = search;
  const [best] = tally.clusters;
  const ahead = underway && !(best && best.energy - tally.blur(best.energy) <= underway.energy);
  const found = ahead ? underway : best;
  if (!found) return undefined;
  const accuracy = Math.max(search.setting.tolerance, tally.problem.accuracy);
  return {
    placement: describe(
      search,
      [{ scored: unpolished(tally, found), hits: ahead ? 0 : tally.hits }],
      'interrupted',
      accuracy,
    ),
    warnings: [
      `The placement of ${counted(tally.problem.count, 'trap')} is not polished: its energy comes from the surrogate.`,
    ],
  };
}

function describe(
  { tally, optimizer, seed, setting }: Search,
  found: readonly { scored: Scored; hits: number }[],
  stopReason: string,
  accuracy: number,
  polishCounts?: Counts,
): Placement {
  const { problem } = tally;
  const gap = planarGap(problem, accuracy);
  const minima = found.map(({ scored, hits }): Minimum => {
    const [points, { energy }] = [pointsOf(setting, scored.x), scored.reported ?? scored];
    const times = Object.entries(scored.physics).filter(([name]) => /^(meanTime|capacitance)/.test(name));
    return {
      energy,
      points,
      hits,
      coplanar: isCoplanar(points, gap),
      converged: scored.converged,
      ...Object.fromEntries(times),
    };
  });
  const counts = { ...tally.counts };
  if (polishCounts) addCounts(counts, polishCounts);
  const { gradientNorm, toleranceMet, isLocalMinimum } = found[0].scored;
  return {
    ...{ traps: problem.count, optimizer, ...minima[0], ...figuresOf(problem, found[0].scored, minima[0].points) },
    ...{ gradientNorm, toleranceMet, stopReason, isLocalMinimum, starts: tally.starts, minima },
    evaluations: counts.values,
    evaluationCounts: counts,
    polishGain: tally.polish.gain,
    history: tally.history.points.slice(-HISTORY_POINTS).map(([evaluations, energy]) => ({ evaluations, energy })),
    seed,
    seconds: tally.seconds,
  };
}
