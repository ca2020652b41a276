import { flatten } from '../../core/geometry/vector.ts';
import { createRandom } from '../../core/random.ts';
import { resize } from '../../optimizers/methods/moves.ts';
import { rank } from '../../optimizers/multistart/ranking.ts';
import { Tally } from '../../optimizers/multistart/tally.ts';
import { finalOutcome, provisionalOutcome, type Search } from './placement.ts';
import { reasonToStop, startsNeeded, stoppingRule } from './stopping.ts';
import type { Job, SearchOptions, SearchOutcome, Setting, SweepOptions, SweepOutcome } from './types.ts';
import { storable, type Attempt, type Task } from '../../optimizers/multistart/start.ts';
import type { Plan } from './work/crew.ts';
import { runSession, shareOf, type Session } from './work/session.ts';

type Options = SweepOptions & Pick<SearchOptions, 'start'>;
type Opened = Awaited<ReturnType<Session['open']>>;

/** Starts that each N draws from the best placement of each of its neighbours. */
const NEIGHBOUR_STARTS = 2;

/** The best placement of one number of traps. */
export function search(setting: Setting, options: SearchOptions): Job<SearchOutcome> {
  return runSweep(setting, { ...options, traps: [options.traps] }, ([outcome]) => outcome);
}

/** The best placement of each of several numbers of traps, with one set-up and one pool. */
export function sweep(setting: Setting, options: SweepOptions): Job<SweepOutcome> {
  return runSweep(setting, options, (outcomes) => ({
    placements: outcomes.map(({ placement }) => placement),
    warnings: [...new Set(outcomes.flatMap(({ warnings }) => warnings))],
  }));
}

/**
 * Random starts for every N, then for each N starts from its neighbours and the polish. A shard does its part of the
 * first stage only, since the second needs all of it.
 */
function runSweep<Outcome>(
  setting: Setting,
  options: Options,
  gather: (all: SearchOutcome[]) => Outcome,
): Job<Outcome> {
  const searches: Search[] = [];
  const soFar = (): Outcome | undefined => {
    const outcomes = searches.flatMap((search) => search.outcome ?? provisionalOutcome(search) ?? []);
    return outcomes.length > 0 ? gather(outcomes) : undefined;
  };
  const events = runSession(setting, options, [options.optimizer], async (session) => {
    const { traps, seed } = options;
    for (const count of traps) setting.energy.checkCount(count);
    let secondsLeft = options.timeLimit ?? Infinity;
    /** Runs a stage that may use a share of the time that is left. */
    const timed = async (search: Search, share: number, stage: (deadline: number) => Promise<void>): Promise<void> => {
      const began = Date.now();
      await stage(began + 1e3 * secondsLeft * share);
      const seconds = (Date.now() - began) / 1e3;
      search.tally.seconds += seconds;
      secondsLeft -= seconds;
    };

    const opened: Opened[] = [];
    for (const [k, count] of traps.entries()) {
      opened.push(await session.open(count));
      const tally = new Tally(opened[k].problem);
      searches.push({
        tally,
        optimizer: session.optimizers[0].name,
        seed,
        tolerance: setting.tolerance,
        stopReason: 'starts',
      });
      // Larger N get more of the time, and a sweep keeps some for its second stage.
      const share = (count / traps.slice(k).reduce((sum, n) => sum + n)) * (traps.length > 1 ? 0.85 : 1);
      await timed(searches[k], share, (deadline) => randomStarts(session, options, searches[k], opened[k], deadline));
    }
    if (options.shard) return undefined;

    for (const [k, search] of searches.entries()) {
      const neighbours = [k - 1, k + 1].filter((other) => searches[other]?.tally.clusters.length > 0);
      const tasks = neighbours.flatMap((other) => neighbourTasks(session, options, opened, k, searches[other]));
      await timed(search, 1 / (traps.length - k), async (deadline) => {
        const plan = planFor(session, search, opened[k], deadline, tasks.length, (index) => tasks[index]);
        for await (const record of session.crew.run(plan)) if (record) take(session, search, record);
      });
    }
    await session.crew.close();
    for (const search of searches) {
      const began = Date.now();
      const ranking = await rank(session, search.tally);
      search.tally.seconds += (Date.now() - began) / 1e3;
      search.outcome = finalOutcome(search, ranking);
    }
    return soFar();
  });
  return { events, soFar };
}

function planFor(
  session: Session,
  search: Search,
  opened: Opened,
  deadline: number,
  total: number,
  task: Plan['task'],
): Plan {
  return {
    ...{ ...opened, deadline, total, task },
    recall: (id) => session.finished.get(id) as Attempt | undefined,
    onBest: (x, energy) => {
      if (energy < (search.underway?.energy ?? Infinity)) search.underway = { x: storable(x), energy };
    },
  };
}

function take(session: Session, { tally }: Search, record: Attempt, total = 0): void {
  session.keep(record);
  tally.add(record);
  const { starts: done, hits, problem, clusters } = tally;
  session.progress({
    stage: 'search',
    traps: problem.count,
    done,
    total: Math.max(done, total),
    best: clusters[0]?.energy,
    hits,
  });
}

/** Under a time limit a start may run for as long as the limit lets it. */
const startBudget = (session: Session, options: Options, { data }: Opened): number =>
  options.timeLimit === undefined ? stoppingRule(data, session.optimizers[0].name).startBudget : Infinity;

async function randomStarts(
  session: Session,
  options: Options,
  search: Search,
  opened: Opened,
  deadline: number,
): Promise<void> {
  const { seed, shard, starts, start } = options;
  const { tally } = search;
  const { count } = tally.problem;
  const rule = stoppingRule(opened.data, search.optimizer);
  const timed = options.timeLimit !== undefined;
  const budget = startBudget(session, options, opened);
  // No shard can apply the stopping rule, so they share a first batch that is likely to satisfy it.
  const batch = starts ?? (shard ? Math.max(rule.disputed, shard.count) : Infinity);
  const share = shareOf(options, batch);
  const prefix = `start/${count}/`;
  const recalled = [...session.finished.keys()].filter((id) => id.startsWith(prefix));
  const lastRecalled = recalled.reduce((last, id) => Math.max(last, Number(id.slice(prefix.length))), -1);
  const task = (k: number): Task => {
    const index = share.at(k);
    const x = start && index === 0 ? storable(flatten(start)) : undefined;
    return {
      id: prefix + index,
      labels: [seed, count, index],
      optimizer: 0,
      budget,
      x,
      needed: k === 0 && recalled.length === 0,
    };
  };

  const expected = (): number => (share.total < Infinity ? share.total : startsNeeded(tally, rule));
  session.progress({ stage: 'search', traps: count, done: 0, total: expected() });
  let k = 0;
  for await (const record of session.crew.run(planFor(session, search, opened, deadline, share.total, task))) {
    if (record) take(session, search, record, expected());
    if (!record || record.stopReason === 'time-limit') search.stopReason = 'time-limit';
    if (!record && share.at(k) >= lastRecalled) return;
    k++;
    const reason = starts === undefined ? reasonToStop(tally, rule, timed) : undefined;
    if (reason && (!shard || reason === 'work-limit')) return void (search.stopReason = reason);
  }
}

/** The best placement of another N, with its worst sites taken out or its best vacancies filled. */
function neighbourTasks(session: Session, options: Options, opened: Opened[], k: number, from: Search): Task[] {
  const { problem } = opened[k];
  const source = from.tally.problem.count;
  const objectiveFor = (count: number): Partial<Opened['problem']['objective']> =>
    opened.find((other) => other.problem.count === count)?.problem.objective ?? {};
  return Array.from({ length: NEIGHBOUR_STARTS }, (_, index) => {
    const labels = [options.seed, problem.count, 'from', source, index];
    const x = resize(problem, objectiveFor, Float64Array.from(from.tally.clusters[0].x), createRandom(...labels));
    const budget = startBudget(session, options, opened[k]) / 4;
    return { id: `neighbour/${problem.count}/${source}/${index}`, labels, optimizer: 0, budget, x: storable(x) };
  });
}
