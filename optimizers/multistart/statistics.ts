import { costOf, type Counts } from '../execution/meter.ts';
import { BASELINES } from '../names.ts';
import type { StartRecord } from './start.ts';

/** One optimiser's record over all the seeds of a comparison. */
export interface Contestant {
  readonly name: string;
  /** One of optimization-js's general-purpose methods, or mere sampling. */
  readonly baseline: boolean;
  /** On the full model, after the polish: the energy, or the time or capacitance if that was the aim. */
  readonly best: number;
  readonly median: number;
  readonly successRate: number;
  /** Wilson's 95% interval. */
  readonly successInterval: readonly [number, number];
  /** The share of seeds in which the optimiser reached the target without the polish. */
  readonly unaidedSuccessRate: number;
  /** Absent in a folder of the first release. */
  readonly unaidedSuccessInterval?: readonly [number, number];
  readonly medianEvaluations: number;
  readonly medianEvaluationCounts: Readonly<Counts>;
  readonly medianSeconds: number;
  /** Over the seeds that reached the target; null if none did. */
  readonly medianEvaluationsToTarget: number | null;
  readonly medianSecondsToTarget: number | null;
  /** How much the final Newton polish lowered the optimiser's own answer. */
  readonly medianPolishGain: number;
  /** Share of the seeds that had reached the target at each cost. */
  readonly successCurve: readonly { readonly evaluations: number; readonly successRate: number }[];
  /** Median over the seeds of the best energy so far. */
  readonly history: readonly { readonly evaluations: number; readonly energy: number }[];
}

/** One seed of one optimiser. */
export interface Entry {
  readonly record: StartRecord;
  /** Of its answer after the polish. */
  readonly energy: number;
  /** The same as it is reported, if `energy` only stands for it. */
  readonly shown?: number;
  /** The polish led to the best minimum of the race. */
  readonly won: boolean;
}

const CURVE_POINTS = 60;

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Wilson's 95% interval for a proportion. */
export function wilson(successes: number, trials: number): [number, number] {
  const z = 1.959963984540054;
  const centre = successes + (z * z) / 2;
  const half = z * Math.sqrt((successes * (trials - successes)) / trials + (z * z) / 4);
  const total = trials + z * z;
  return [successes === 0 ? 0 : (centre - half) / total, successes === trials ? 1 : (centre + half) / total];
}

export function summarise(name: string, entries: readonly Entry[], sites: number): Contestant {
  const middle = (value: (record: StartRecord) => number): number => median(entries.map(({ record }) => value(record)));
  const ranked = entries.toSorted((a, b) => a.energy - b.energy).map(({ energy, shown = energy }) => shown);
  const wins = entries.filter(({ won }) => won);
  const arrivals = wins.flatMap(({ record }) => record.arrival ?? []);
  const costs = arrivals.map(({ cost }) => cost).sort((a, b) => a - b);
  const spent = Math.max(1, ...entries.map(({ record }) => costOf(record.counts, sites)));
  const grid = new Set(Array.from({ length: CURVE_POINTS + 1 }, (_, k) => Math.round(spent ** (k / CURVE_POINTS))));
  const lowestAt = (cost: number): number =>
    middle(({ curve }) => curve.findLast(([at]) => at <= cost)?.[1] ?? Infinity);
  return {
    name,
    baseline: BASELINES.some((baseline) => baseline === name),
    best: ranked[0],
    median: (ranked[(ranked.length - 1) >> 1] + ranked[ranked.length >> 1]) / 2,
    successRate: wins.length / entries.length,
    successInterval: wilson(wins.length, entries.length),
    unaidedSuccessRate: arrivals.length / entries.length,
    unaidedSuccessInterval: wilson(arrivals.length, entries.length),
    medianEvaluations: middle(({ counts }) => counts.values),
    medianEvaluationCounts: {
      values: middle(({ counts }) => counts.values),
      gradients: middle(({ counts }) => counts.gradients),
      hessians: middle(({ counts }) => counts.hessians),
    },
    medianSeconds: middle(({ seconds }) => seconds),
    medianEvaluationsToTarget: arrivals.length > 0 ? median(costs) : null,
    medianSecondsToTarget: arrivals.length > 0 ? median(arrivals.map(({ seconds }) => seconds)) : null,
    medianPolishGain: middle(({ polish }) => polish.gain),
    successCurve: [
      ...costs.map((evaluations, k) => ({ evaluations, successRate: (k + 1) / entries.length })),
      { evaluations: spent, successRate: costs.length / entries.length },
    ],
    history: [...grid]
      .map((cost) => ({ evaluations: cost, energy: lowestAt(cost) }))
      .filter(({ energy }) => energy < Infinity),
  };
}
