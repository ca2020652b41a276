import { concat, concatMap, defer, from, map, of, type Observable } from 'rxjs';
import { Branches } from '../../optimizers/continuation/branches.ts';
import { drawUp, PRECISION, type Diagram } from '../../optimizers/continuation/diagram.ts';
import { probe } from '../../optimizers/continuation/probe.ts';
import type { Member, State } from '../../optimizers/continuation/state.ts';
import { observe, type Pace } from '../../optimizers/observe.ts';
import { heightsOverPlane } from '../../optimizers/multistart/shape.ts';
import type { Problem } from '../../optimizers/optimizer.ts';
import type { Arrangement, Branch, Transition } from '../api/results.ts';
import { Executor, finishedById, remembering, type Finished } from './executor.ts';
import { TimeLimit } from './operators/budget.ts';
import { pointsOf } from './outcome.ts';
import { describeProblem, openProblem } from './problem.ts';
import { gather, RANDOM_SHARE, Sweep, type Seed, type SweepOptions, type SweepOutcome } from './search.ts';
import type { Execution, ExecutorEvent, Setting } from './types.ts';

export interface VaryOptions extends SweepOptions {
  readonly name: string;
  /** Increasing. */
  readonly values: readonly number[];
  /** Each setting need only last until the next is asked for. */
  settingAt(value: number): Promise<Setting>;
}

export interface VaryOutcome extends SweepOutcome {
  readonly transitions?: readonly Transition[];
  readonly branches?: readonly Branch[];
}

/** The lowest minima of each search that are followed, and those that seed a value whose own starts missed them. */
const [FOLLOWED, SEEDS] = [4, 2];

const arrangementOf = ({ group, coplanar }: State): Arrangement => ({ symmetries: group.length, coplanar });

/** A study of one body after another: random starts, the minima followed from value to value, the polish, the transitions. */
class Variation {
  private readonly sweeps: Sweep[];
  private readonly finished: Finished;
  /** For each number of traps. */
  private readonly seeds: Seed[][][] = [];
  private readonly diagrams: Diagram[] = [];

  constructor(private readonly options: VaryOptions) {
    const time = new TimeLimit(options.timeLimit);
    this.sweeps = options.values.map((_, k) => new Sweep(options, time, `value/${k}/`));
    this.finished = finishedById(options);
  }

  run(): Observable<ExecutorEvent> {
    const later = (k: number): number => this.sweeps.length - 1 - k;
    const explored = this.atEachValue((sweep, executor, k) => sweep.explore(executor, RANDOM_SHARE, later(k)));
    if (this.options.shard) return explored;
    return concat(
      explored,
      this.forEachCount((n, _, pace) => this.findSeeds(n, pace)),
      this.atEachValue((sweep, executor, k) => sweep.finish(executor, (n) => this.seeds[n][k], later(k))),
      this.forEachCount((n, emit, pace) => this.findTransitions(n, emit, pace)),
    );
  }

  outcome(): VaryOutcome | undefined {
    const { name, values, traps } = this.options;
    const outcomes = this.sweeps.flatMap((sweep, k) =>
      sweep.outcomes().map(({ placement, warnings }) => ({
        placement: { ...placement, parameter: values[k] },
        warnings: warnings.map((warning) => `At ${name} = ${values[k]}: ${warning}`),
      })),
    );
    if (outcomes.length === 0) return undefined;
    const found = gather(outcomes.sort((a, b) => a.placement.traps - b.placement.traps));
    if (this.diagrams.length < traps.length) return found;
    const transitions = this.diagrams.flatMap(({ changes }, n) =>
      changes.map((change) => ({
        ...{ traps: traps[n], ...change },
        ...{ before: arrangementOf(change.before), after: arrangementOf(change.after) },
      })),
    );
    const vague = transitions
      .filter(({ parameter, uncertainty }) => uncertainty > PRECISION * Math.max(1, Math.abs(parameter)))
      .map(
        ({ parameter, uncertainty }) =>
          `The transition near ${name} = ${parameter.toPrecision(5)} is only located to ${uncertainty.toExponential(0)}. Lower --tol to narrow that.`,
      );
    const branches = this.diagrams.flatMap(({ chains }, n) =>
      chains.map((chain) => ({ traps: traps[n], samples: chain.map((state) => this.sampleOf(state)) })),
    );
    return { ...found, warnings: [...found.warnings, ...vague], transitions, branches };
  }

  private sampleOf(state: State): Branch['samples'][number] {
    const points = pointsOf(this.sweeps[0].searches[0].setting, state.x);
    const thickness = Math.hypot(...heightsOverPlane(points)) / Math.sqrt(points.length);
    return { parameter: state.parameter, value: state.energy, ...arrangementOf(state), thickness, points };
  }

  private atEachValue(
    work: (sweep: Sweep, executor: Executor, k: number) => Observable<ExecutorEvent>,
  ): Observable<ExecutorEvent> {
    const { name, values, settingAt, optimizer, workers } = this.options;
    const shared = { specs: [optimizer], workers, finished: this.finished };
    return from(values).pipe(
      concatMap((parameter, k) =>
        concat(
          of({ type: 'step', step: `${name} = ${parameter}` } as const),
          defer(() => settingAt(parameter)).pipe(
            concatMap((setting) =>
              Executor.run({ setting, ...shared }, (executor) => work(this.sweeps[k], executor, k)),
            ),
            map((event) => (event.type === 'configuration' ? { ...event, parameter } : event)),
          ),
        ),
      ),
    );
  }

  private forEachCount(
    work: (n: number, emit: (event: ExecutorEvent) => void, pace: Pace) => Promise<void>,
  ): Observable<ExecutorEvent> {
    return from(this.options.traps).pipe(
      concatMap((_, n) => observe<ExecutorEvent>((emit, pace) => work(n, emit, pace))),
    );
  }

  private problems(n: number): Problem[] {
    return this.sweeps.map(({ searches }) => searches[n].opened.problem);
  }

  /** The first and the last body witness the family's symmetries: an accident seldom befalls both. */
  private member(n: number, parameter: number, problem: Problem): Member {
    const all = this.problems(n);
    return { parameter, problem, witnesses: [all[0], all[all.length - 1]].filter((other) => other !== problem) };
  }

  private async followMinima(n: number, pace: Pace): Promise<{ members: Member[]; branches: Branches }> {
    const members = this.problems(n).map((problem, k) => this.member(n, this.options.values[k], problem));
    const branches = new Branches(members, pace);
    for (const [k, { searches }] of this.sweeps.entries()) {
      for (const cluster of searches[n].tally.clusters.slice(0, FOLLOWED)) await branches.add(k, cluster);
    }
    await branches.spread();
    return { members, branches };
  }

  private async findSeeds(n: number, pace: Pace): Promise<void> {
    const { branches } = await this.followMinima(n, pace);
    const [{ seed }, count] = [this.options, this.options.traps[n]];
    this.seeds[n] = this.sweeps.map(({ searches }, k) => {
      const { tally } = searches[n];
      return branches
        .lowest(k, SEEDS)
        .filter((state) => !tally.holds(state))
        .map(({ x }, index) => ({
          id: `value/${k}/followed/${count}/${index}`,
          labels: [seed, count, 'followed', k, index],
          optimizer: 0,
          x,
        }));
    });
  }

  private async findTransitions(n: number, emit: (event: ExecutorEvent) => void, pace: Pace): Promise<void> {
    const [{ name, settingAt }, count] = [this.options, this.options.traps[n]];
    const remember = remembering(this.finished, `probe/${count}/`, emit);
    const searches = this.sweeps.map((sweep) => sweep.searches[n]);
    this.diagrams[n] = await drawUp({
      ...{ ...(await this.followMinima(n, pace)), tolerance: searches[0].setting.tolerance, pace },
      optima: searches.map(({ minima = [] }) => minima[0].figures),
      probe: (parameter, ends) =>
        remember(`${parameter}/${ends[0].parameter}/${ends[1].parameter}`, async () => {
          emit({ type: 'step', step: `locating a transition: ${name} = ${parameter.toPrecision(7)}` });
          const setting = await settingAt(parameter);
          const problem = await openProblem(await describeProblem(setting, count), setting.domain);
          return probe(
            this.member(n, parameter, problem),
            { model: setting.energy, tolerance: setting.tolerance, pace },
            ends,
          );
        }),
    });
  }
}

/** The best placements as a number of the domain changes, and where they change kind. */
export function vary(options: VaryOptions): Execution<VaryOutcome> {
  const variation = new Variation(options);
  const result = defer(() => of({ type: 'result', outcome: variation.outcome() as VaryOutcome } as const));
  return {
    events: options.shard ? variation.run() : concat(variation.run(), result),
    soFar: () => variation.outcome(),
  };
}
