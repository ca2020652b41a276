import { costOf } from '../../../optimizers/execution/meter.ts';
import { BASELINES } from '../../../optimizers/names.ts';
import type { Contestant } from '../../api/results.ts';
import type { Attempt } from '../../../optimizers/multistart/start.ts';

/** One seed of one optimiser. */
export interface Heat {
  readonly record: Attempt;
  /** Of its answer after the polish. */
  readonly energy: number;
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

export function summarise(name: string, heats: readonly Heat[], sites: number): Contestant {
  const middle = (value: (record: Attempt) => number): number => median(heats.map(({ record }) => value(record)));
  const energies = heats.map(({ energy }) => energy);
  const wins = heats.filter(({ won }) => won);
  const arrivals = wins.flatMap(({ record }) => record.arrival ?? []);
  const costs = arrivals.map(({ cost }) => cost).sort((a, b) => a - b);
  const spent = Math.max(1, ...heats.map(({ record }) => costOf(record.counts, sites)));
  const grid = new Set(Array.from({ length: CURVE_POINTS + 1 }, (_, k) => Math.round(spent ** (k / CURVE_POINTS))));
  const lowestAt = (cost: number): number =>
    middle(({ curve }) => curve.findLast(([at]) => at <= cost)?.[1] ?? Infinity);
  return {
    name,
    baseline: BASELINES.some((baseline) => baseline === name),
    best: Math.min(...energies),
    median: median(energies),
    successRate: wins.length / heats.length,
    successInterval: wilson(wins.length, heats.length),
    unaidedSuccessRate: arrivals.length / heats.length,
    unaidedSuccessInterval: wilson(arrivals.length, heats.length),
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
      ...costs.map((evaluations, k) => ({ evaluations, successRate: (k + 1) / heats.length })),
      { evaluations: spent, successRate: costs.length / heats.length },
    ],
    history: [...grid]
      .map((cost) => ({ evaluations: cost, energy: lowestAt(cost) }))
      .filter(({ energy }) => energy < Infinity),
  };
}
