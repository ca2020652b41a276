import { InputError } from '../../../core/errors.ts';
import { toPoints } from '../../../core/geometry/vector.ts';
import type { Scored } from '../../../optimizers/multistart/polish.ts';
import { Ranking } from '../../../optimizers/multistart/ranking.ts';
import { Tally, type Cluster } from '../../../optimizers/multistart/tally.ts';
import { unpolished } from '../placement.ts';
import type { Job, RaceOptions, RaceOutcome, Setting } from '../types.ts';
import type { Attempt, Task } from '../../../optimizers/multistart/start.ts';
import { runSession, shareOf } from '../work/session.ts';
import { summarise } from './statistics.ts';

/** Cost that each optimiser may spend on each seed: enough for several starts of any of them. */
export const defaultBudget = (traps: number): number => Math.min(2000 + 1000 * traps, 50_000);

interface Entry {
  readonly optimizer: number;
  readonly record: Attempt;
  readonly cluster?: Cluster;
}

/** Races optimisers on the same problem, from the same starts, with the same budget. */
export function race(setting: Setting, options: RaceOptions): Job<RaceOutcome> {
  const { traps, seed, seeds, budget = defaultBudget(traps) } = options;
  const entries: Entry[] = [];
  let names: string[] = [];
  let tally: Tally | undefined;

  const outcome = (
    best: Scored,
    winners: readonly Cluster[],
    energyOf: (cluster: Cluster) => number | undefined,
    notes: string[],
  ): RaceOutcome => {
    const optimizers = names.flatMap((name, k) => {
      const heats = entries
        .filter(({ optimizer }) => optimizer === k)
        .map(({ record, cluster }) => ({
          record,
          energy: (cluster && energyOf(cluster)) ?? Infinity,
          won: cluster !== undefined && winners.includes(cluster),
        }));
      return heats.length > 0 ? summarise(name, heats, traps) : [];
    });
    const { energy, errorEstimate, toleranceMet, converged } = best;
    const warnings = [...best.warnings, ...notes];
    return { energy, points: toPoints(best.x), errorEstimate, toleranceMet, converged, optimizers, warnings };
  };

  const soFar = (): RaceOutcome | undefined => {
    const best = tally?.clusters[0];
    const note = 'The race is unfinished, and its energies come from the surrogate.';
    return best && outcome(unpolished(tally as Tally, best), tally?.family(best) ?? [], ({ energy }) => energy, [note]);
  };

  const events = runSession(setting, options, options.optimizers, async (session) => {
    setting.energy.checkCount(traps);
    names = session.optimizers.map(({ name }) => name);
    const twice = names.find((name, k) => names.indexOf(name) < k);
    if (twice)
      throw new InputError(`Two optimisers are called "${twice}". List each once, and give each module its own name.`);
    const opened = await session.open(traps);
    tally = new Tally(opened.problem, seeds * names.length);

    const share = shareOf(options, seeds * names.length);
    // Seed by seed, each led by another optimiser, so that a time limit or a shard cuts evenly through them all.
    const heat = (k: number): { round: number; optimizer: number } => {
      const round = Math.floor(share.at(k) / names.length);
      return { round, optimizer: (share.at(k) + round) % names.length };
    };
    const task = (k: number): Task => {
      const { round, optimizer } = heat(k);
      return {
        id: `race/${optimizer}/${round}`,
        labels: [seed, traps, 'race', round],
        optimizer,
        budget,
        race: true,
        starts: options.starts,
        needed: round === 0,
      };
    };
    const deadline = Date.now() + 1e3 * (options.timeLimit ?? Infinity);
    const recall = (id: string): Attempt | undefined => session.finished.get(id) as Attempt | undefined;
    session.progress({ stage: 'search', traps, done: 0, total: share.total });
    let [k, cut] = [0, false];
    for await (const record of session.crew.run({ ...opened, total: share.total, task, recall, deadline })) {
      const { optimizer, round } = heat(k++);
      const whole = record?.stopReason !== 'time-limit';
      cut ||= !record || !whole;
      if (!record || !(whole || round === 0)) continue;
      session.keep(record);
      entries.push({ optimizer, record, cluster: tally.add(record) });
      session.progress({
        stage: 'search',
        traps,
        done: k,
        total: share.total,
        best: tally.clusters[0]?.energy,
        hits: tally.hits,
      });
    }
    if (options.shard) return undefined;
    await session.crew.close();

    const ranking = new Ranking(session, tally);
    for (const [done, cluster] of tally.clusters.entries()) {
      session.progress({ stage: 'polish', traps, done, total: tally.clusters.length });
      await ranking.add(cluster);
    }
    const { figures, clusters } = await ranking.finish(Infinity);
    const energyOf = (cluster: Cluster): number | undefined =>
      ranking.basins.find((basin) => basin.clusters.includes(cluster))?.figures.energy;
    const notes = cut
      ? [
          `The time limit ended the race after ${entries.length} of its ${share.total} runs, so budgets and seeds may be unequal.`,
        ]
      : [];
    return outcome(figures, clusters, energyOf, notes);
  });
  return { events, soFar };
}
