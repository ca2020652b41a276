import { createRandom, type Random } from '../../core/random.ts';
import { costOf, Halt, meter, noCounts, type Counts, type Limits } from '../execution/meter.ts';
import type { Pace } from '../observe.ts';
import { Landscape } from '../local/landscape.ts';
import { minimise, SEARCH_TOLERANCE } from '../local/minimise.ts';
import type { Optimizer, OptimizerEvent, Problem } from '../optimizer.ts';
import { energyScale, randomPlacement } from '../space.ts';
import { Curve, type CurvePoint } from './curve.ts';

/** A placement with its energy on the surrogate. */
export interface Found {
  readonly x: readonly number[];
  readonly energy: number;
}

/** One start of a search, or one seed of a race. */
export interface StartSpec {
  readonly id: string;
  /** Labels of the random stream. */
  readonly labels: readonly (number | string)[];
  /** Index into the run's optimisers. */
  readonly optimizer: number;
  readonly budget: number;
  /** In a race the optimiser is started again until the budget is spent. */
  readonly race?: boolean;
  /** A cap on those starts. */
  readonly starts?: number;
  /** Default: a random placement. */
  readonly x?: readonly number[];
}

/** A finished start. It is plain JSON, and survives a run's log bit for bit. */
export interface StartRecord {
  readonly id: string;
  /** The lowest distinct minima that it met, best first. Empty if it never saw a finite energy. */
  readonly minima: readonly Found[];
  readonly stopReason: string;
  /** The optimiser's own work. */
  readonly counts: Counts;
  readonly seconds: number;
  /** What Newton's method then spent and gained on the surrogate, if the answer was not yet a minimum. */
  readonly polish: { readonly counts: Counts; readonly gain: number };
  /** Against values computed; in a race, against cost. */
  readonly curve: readonly CurvePoint[];
  /** In a race: when the optimiser by itself came within `TARGET` of its polished answer. */
  readonly arrival?: { readonly cost: number; readonly seconds: number };
}

export interface Watch extends Pick<Limits, 'halt'> {
  readonly pace: Pace;
  readonly signal?: AbortSignal;
  /** Told of each new lowest placement. */
  readonly onBest?: (x: Float64Array, energy: number) => void;
}

/** Relative distance from a minimum at which a racer has reached it. */
export const TARGET = 1e-5;
const KEPT_MINIMA = 4;

/** JSON drops the sign of zero, so no record has one. */
export const storable = (x: Float64Array): number[] => Array.from(x, (value) => value + 0);

/** Runs a start. The record depends on the spec and the problem alone, but for its seconds and a halt. */
export async function runStart(
  spec: StartSpec,
  problem: Problem,
  optimizer: Optimizer,
  watch: Watch,
): Promise<StartRecord> {
  const began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1e3;
  const counts = noCounts();
  const objective = meter(problem.objective, problem.count, counts, { budget: spec.budget, halt: watch.halt });
  const curve = new Curve(spec.race ? 1.1 : 2);
  const minima: { x: Float64Array; energy: number }[] = [];
  /** Improvements that may yet prove to be within the target, oldest first. */
  const arrivals: { energy: number; cost: number; seconds: number }[] = [];
  let best: { x: Float64Array; energy: number } | undefined;
  let stopReason = 'finished';
  const margin = (energy: number, relative: number): number => relative * energyScale(problem, energy);

  const keep = (x: Float64Array, energy: number): void => {
    if (minima.some((known) => Math.abs(known.energy - energy) <= margin(energy, 10 * SEARCH_TOLERANCE))) return;
    minima.push({ x, energy });
    minima.sort((a, b) => a.energy - b.energy).splice(spec.race ? 1 : KEPT_MINIMA);
  };
  const hear = (event: OptimizerEvent): void => {
    if (event.type === 'stop') return void (stopReason = event.stopReason);
    const { x, energy } = event;
    if (event.type === 'minimum') keep(x, energy);
    if (!(energy < (best?.energy ?? Infinity))) return;
    best = event;
    watch.onBest?.(x, energy);
    const cost = costOf(counts, problem.count);
    curve.add(spec.race ? cost : counts.values, energy);
    if (!spec.race) return;
    arrivals.push({ energy, cost, seconds: elapsed() });
    while (arrivals[0].energy > energy + margin(energy, 2 * TARGET)) arrivals.shift();
  };

  for (let restart = 0, spent = -1; counts.values > spent && restart !== spec.starts; restart++) {
    spent = spec.race ? counts.values : Infinity;
    const random = createRandom(...spec.labels, restart);
    const x = spec.x ? feasibleFrom(problem, spec.x, random) : randomPlacement(problem, random);
    // If the optimiser is halted before its first step, the polish begins here.
    best ??= { x: x.slice(), energy: Infinity };
    try {
      await follow(optimizer.run({ ...problem, objective }, { x, random }), hear, watch.signal);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      stopReason = error.stopReason;
      if (stopReason === 'cancelled') throw error;
      if (stopReason === 'budget' || stopReason === 'time-limit') break;
    }
  }
  const seconds = elapsed();

  const polish = { counts: noCounts(), gain: 0 };
  if (
    best &&
    !(minima[0]?.energy <= best.energy + margin(best.energy, 10 * SEARCH_TOLERANCE) && best.energy < Infinity)
  ) {
    const halt = (): string | undefined => (watch.halt?.() === 'cancelled' ? 'cancelled' : undefined);
    const landscape = new Landscape(
      problem,
      meter(problem.objective, problem.count, polish.counts, { halt }),
      watch.pace,
    );
    const point = await landscape.at(best.x);
    const own = point.energy;
    if (own < Infinity) {
      await minimise(landscape, point, ({ x, energy }) => watch.onBest?.(x, energy));
      keep(point.x, point.energy);
      polish.gain = Math.max(0, own - point.energy);
    }
  }
  const arrival = minima[0] && arrivals.find(({ energy }) => energy <= minima[0].energy + margin(energy, TARGET));
  return {
    id: spec.id,
    minima: minima.map(({ x, energy }) => ({ x: storable(x), energy: energy + 0 })),
    ...{ stopReason, counts, seconds, polish, curve: curve.points },
    ...(arrival && { arrival: { cost: arrival.cost, seconds: arrival.seconds } }),
  };
}

/** The given placement, moved to meet the constraints; a random one if that fails. */
function feasibleFrom(problem: Problem, given: readonly number[], random: Random): Float64Array {
  const [{ feasible }, x] = [problem, Float64Array.from(given)];
  return !feasible.isLimited || feasible.restore(x, new Float64Array(x.length)) ? x : randomPlacement(problem, random);
}

function follow(
  events: ReturnType<Optimizer['run']>,
  next: (event: OptimizerEvent) => void,
  signal?: AbortSignal,
): Promise<void> {
  return new Promise((complete, error) => {
    const abort = (): void => {
      subscription.unsubscribe();
      error(new Halt('cancelled'));
    };
    const subscription = events.subscribe({ next, error, complete });
    signal?.addEventListener('abort', abort);
    subscription.add(() => signal?.removeEventListener('abort', abort));
  });
}
