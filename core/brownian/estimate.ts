import type { Body } from '../geometry/body.ts';
import type { Course } from './geometry/course.ts';
import { emptyTally, type Tally } from './walk.ts';

export interface Estimate {
  /** Inside a body, the mean time. Outside, the capacitance, or from a release point the chance of being caught. */
  readonly value: number;
  readonly standardError: number;
  /** The fraction of paths that ended on each absorber. From far away, of those that were caught. */
  readonly shares: readonly number[];
  readonly shareErrors: readonly number[];
  readonly paths: number;
  /** Jumps made by all paths together. */
  readonly steps: number;
}

export interface Survival {
  /** The fraction still free at each of the times that were asked for. */
  readonly survival?: readonly number[];
  readonly survivalErrors?: readonly number[];
  readonly survivalCurve?: readonly { readonly time: number; readonly survival: number }[];
}

/** The curve is drawn from the times of so many paths, in this many equal steps and then a few of its tail. */
const [CURVE_PATHS, CURVE_STEPS, CURVE_TAIL] = [1e6, 100, [0.005, 0.002, 0.001]];

const binomialError = (share: number, count: number): number => Math.sqrt((share * (1 - share)) / Math.max(1, count));

/** Adds up batches of paths, in the user's units. */
export class Estimator {
  readonly total: Tally;
  private readonly timeUnit: number;
  private readonly outlasted: number[];

  constructor(
    private readonly body: Body,
    private readonly course: Course,
    diffusivity: number,
    private readonly times?: readonly number[],
  ) {
    this.total = emptyTally(course);
    // The leading term of a time is proportional to the volume, of which facets lose a little.
    this.timeUnit = body.length ** 2 / diffusivity / course.volume;
    this.outlasted = times?.map(() => 0) ?? [];
  }

  add(batch: Tally): void {
    const { total, timeUnit, outlasted } = this;
    for (const sum of ['paths', 'time', 'squaredTime', 'steps', 'leaks'] as const) total[sum] += batch[sum];
    batch.caught.forEach((count, j) => (total.caught[j] += count));
    if (total.durations.length < CURVE_PATHS) total.durations.push(...batch.durations);
    this.times?.forEach((time, k) => {
      for (const duration of batch.durations) outlasted[k] += Number(timeUnit * duration > time);
    });
  }

  estimate(): Estimate {
    const [{ paths, time, squaredTime, steps, caught }, { launch, from }] = [this.total, this.course];
    const hits = caught.reduce((sum, count) => sum + count, 0);
    const counted = from ? paths : hits;
    const shares = caught.map((count) => count / Math.max(1, counted));
    const [unit, sum, squares] = launch
      ? [from ? 1 : launch * this.body.length, hits, hits]
      : [this.timeUnit, time, squaredTime];
    return {
      value: (unit * sum) / paths,
      standardError: unit * Math.sqrt(Math.max(0, squares - sum ** 2 / paths) / (paths - 1) / paths),
      ...{ shares, shareErrors: shares.map((share) => binomialError(share, counted)), paths, steps },
    };
  }

  survival(): Survival {
    const { paths, durations } = this.total;
    if (this.course.launch) return {};
    const sorted = Float64Array.from(durations).sort();
    const levels = [...Array.from({ length: CURVE_STEPS - 1 }, (_, k) => 1 - (k + 1) / CURVE_STEPS), ...CURVE_TAIL];
    const ended = new Set(levels.map((level) => Math.max(1, Math.round((1 - level) * sorted.length))));
    const curve = [...ended].map((count) => ({
      time: this.timeUnit * Math.max(0, sorted[count - 1]),
      survival: (sorted.length - count) / sorted.length,
    }));
    const survival = this.outlasted.map((count) => count / paths);
    return {
      ...(this.times && { survival, survivalErrors: survival.map((share) => binomialError(share, paths)) }),
      survivalCurve: [{ time: 0, survival: 1 }, ...curve],
    };
  }
}
