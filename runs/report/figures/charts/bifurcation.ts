import { norm } from '../../../../core/geometry/vector.ts';
import { pointAxes } from '../../../../core/triangles/axes.ts';
import type { Branch, Transition } from '../../../api/results.ts';
import type { Content } from '../../markup.ts';
import { INK, MUTED } from '../../picture/colours.ts';
import { italic, signed } from '../../picture/lettering.ts';
import { withinUncertainty } from '../../../api/numbers.ts';
import type { Drawing } from '../figure.ts';
import { plot, plotKey, type Pair, type Series } from '../plot.ts';
import { byPlanarity } from './study.ts';

type Sample = Branch['samples'][number];

/** One N of a sweep. */
export interface Sweep {
  /** Of the number that is swept, and the values that were asked for. */
  readonly name: string;
  readonly values: readonly number[];
  readonly branches: readonly Branch[];
  readonly transitions: readonly Transition[];
  /** Values closer than this are equal. */
  readonly error: number;
}

/** Sites that are this much longer than they are wide lie in a line. */
const STRAIGHT = 1e4;
/** Straight pieces of a curve between two samples. */
const PIECES = 12;

/** The first measure of a placement's shape that is not 0 throughout. */
function shapeMeasure(samples: readonly Sample[]): { label: string; measure: (sample: Sample) => number } {
  const spreads = ({ points }: Sample): readonly number[] => pointAxes(points).spreads;
  if (samples.some(({ coplanar }) => !coplanar)) {
    return { label: 'rms distance from the best plane', measure: ({ thickness }) => thickness };
  }
  if (samples.map(spreads).some(([length, width]) => STRAIGHT * width > length)) {
    return { label: 'rms distance from the best line', measure: (sample) => spreads(sample)[1] };
  }
  if (samples[0].points.length === 1)
    return { label: 'distance from the origin', measure: ({ points }) => norm(points[0]) };
  return { label: 'rms distance from the centroid', measure: (sample) => spreads(sample)[0] };
}

/** Points after one sample up to the next. A distance grows as a square root from a pitchfork, so its square is interpolated. */
const rootBetween = ([x0, y0]: Pair, [x1, y1]: Pair): Pair[] =>
  Array.from({ length: PIECES }, (_, k) => (k + 1) / PIECES).map((t) => [
    x0 + t * (x1 - x0),
    Math.sqrt((1 - t) * y0 ** 2 + t * y1 ** 2),
  ]);

/** The shape of every branch against the parameter, and how far each lies above the best. */
export function bifurcationChart({ name, values, branches, transitions, error }: Sweep): Drawing {
  const samples = branches.flatMap((branch) => branch.samples);
  const lowest = new Map<number, number>();
  for (const { parameter, value } of samples) lowest.set(parameter, Math.min(value, lowest.get(parameter) ?? value));
  const excess = ({ parameter, value }: Sample): number => value - lowest.get(parameter)!;
  const isBest = (sample: Sample): boolean => excess(sample) <= error;
  const jumps = transitions.filter(({ kind }) => kind === 'branch').map(({ parameter }) => parameter);
  // Beside a jump the values are too close to rank, so the sweep's own values on the same side of it decide.
  const leads = (branch: Branch, from: Sample, to: Sample): boolean => {
    const middle = (from.parameter + to.parameter) / 2;
    const beside = [values.findLast((value) => value < middle), values.find((value) => value > middle)].filter(
      (value) => value !== undefined && !jumps.some((jump) => (jump - value) * (jump - middle) < 0),
    );
    if (beside.length === 0) return isBest(from) && isBest(to);
    return branch.samples.some((sample) => beside.includes(sample.parameter) && isBest(sample));
  };
  const seriesOf = (measure: (sample: Sample) => number, between = (_: Pair, to: Pair): Pair[] => [to]): Series[] => {
    const pair = (sample: Sample): Pair => [sample.parameter, measure(sample)];
    const [best, others]: Pair[][][] = [[], []];
    for (const branch of branches) {
      let run: { kind: Pair[][]; data: Pair[] } | undefined;
      branch.samples.slice(1).forEach((to, k) => {
        const from = branch.samples[k];
        const kind = leads(branch, from, to) ? best : others;
        if (run?.kind !== kind) kind.push((run = { kind, data: [pair(from)] }).data);
        run.data.push(...between(pair(from), pair(to)));
      });
    }
    const asked = samples.filter(({ parameter }) => values.includes(parameter));
    return [
      ...others.map((data): Series => ({
        name: 'other minima',
        shape: 'line',
        colour: MUTED,
        dashed: true,
        thin: true,
        data,
      })),
      ...best.map((data): Series => ({ name: 'best minimum', shape: 'line', colour: INK, data })),
      ...byPlanarity(
        asked.filter((sample) => !isBest(sample)),
        pair,
      ).map((one) => ({ ...one, thin: true })),
      ...byPlanarity(asked.filter(isBest), pair),
    ];
  };
  const rules = transitions.map(({ parameter, uncertainty }) => ({
    x: parameter,
    label: signed(withinUncertainty(parameter, uncertainty)),
  }));
  const panel = (label: Content, series: readonly Series[]): ReturnType<typeof plot> =>
    plot({ x: { label: italic(name) }, y: { label }, series, rules });
  const { label, measure } = shapeMeasure(samples);
  const shapes = seriesOf(measure, rootBetween);
  const rivals = !samples.every(isBest);
  return {
    panels: [panel(label, shapes), ...(rivals ? [panel('value above the best', seriesOf(excess))] : [])],
    key: plotKey(shapes),
  };
}
