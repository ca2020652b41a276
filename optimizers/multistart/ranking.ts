import { InputError } from '../../core/errors.ts';
import { counted } from '../../core/text/counted.ts';
import { addCounts, noCounts, type Counts } from '../execution/meter.ts';
import { isExact, type Problem } from '../optimizer.ts';
import { energyScale } from '../space.ts';
import { polish, score, settle, type Polished, type Polisher, type Refused, type Scored } from './polish.ts';
import { sameShape, shapeOf, similarShape, type Shape } from './shape.ts';
import type { Cluster, Tally } from './tally.ts';

/** A distinct minimum of the full model, and the clusters of the surrogate that lead to it. */
export interface Basin<Figures = Scored> {
  figures: Figures;
  readonly shape: Shape;
  readonly clusters: Cluster[];
}

/** Does a piece of work, unless the run's log holds its result under that id. */
export type Remember = <Result extends object>(id: string, work: () => Promise<Result>) => Promise<Result>;

export interface Judge extends Polisher {
  readonly remember: Remember;
}

const grade = (figures: Polished | Scored): number =>
  Number(figures.converged) +
  Number(figures.isLocalMinimum) +
  ('toleranceMet' in figures && figures.toleranceMet ? 0.5 : 0);

/** How much higher than its score a minimum may truly lie, if that score missed its tolerance. */
const doubt = (figures: Polished | Scored): number =>
  'toleranceMet' in figures && !figures.toleranceMet ? figures.errorEstimate : 0;

/** Lowest first, except that a score that missed its tolerance yields to a verified one within its error. */
export function sortBasins<Item extends { figures: Polished | Scored }>(basins: Item[]): void {
  basins.sort((a, b) => a.figures.energy - b.figures.energy);
  for (let k = 0; k < basins.length; k++) {
    const { figures } = basins[k];
    if (doubt(figures) === 0) continue;
    const rival = basins.findIndex(
      (other, i) => i > k && doubt(other.figures) === 0 && other.figures.energy - figures.energy < doubt(figures),
    );
    if (rival >= 0) basins.splice(k, 0, ...basins.splice(rival, 1));
  }
}

/** Takes clusters to the full model in two stages, since a score can cost more than a whole polish. */
export class Ranking {
  /** Lowest first, before and after scoring. */
  readonly polished: Basin<Polished>[] = [];
  readonly basins: Basin[] = [];
  readonly counts: Counts = noCounts();
  /** Why a placement that was lower than all of `basins` is not among them. */
  refusal?: string;
  /** Where each polish began, and the basin it led to. */
  private readonly origins: { energy: number; shape: Shape; basin: Basin<Polished> }[] = [];
  private readonly scorers = new Map<Polished, () => Promise<Scored | Refused>>();
  private readonly problem: Problem;

  constructor(
    private readonly judge: Judge,
    private readonly tally: Tally,
  ) {
    this.problem = tally.problem;
  }

  /** Polishes a cluster, or returns false if it leads to where another polish began. Clusters come lowest first. */
  async add(cluster: Cluster): Promise<boolean> {
    const { problem, judge, origins } = this;
    const found = await settle(judge.pace, problem, cluster, this.counts);
    const origin = { energy: found.energy, shape: shapeOf(problem, found.x) };
    const blur = this.tally.blur(found.energy);
    const known = origins.find(
      ({ energy, shape }) => Math.abs(energy - origin.energy) <= blur && sameShape(shape, origin.shape),
    );
    known?.basin.clusters.push(cluster);
    if (known) return false;
    const figures = await this.recall(`polish/${cluster.id}`, (counts) => polish(judge, problem, found, counts));
    const basin = this.merge(this.polished, figures, [cluster]);
    if (!basin || 'refusal' in figures) return true;
    if (basin.figures.isLocalMinimum) origins.push({ ...origin, basin });
    let scored: Promise<Scored | Refused> | undefined;
    const scoreOnce = (): Promise<Scored | Refused> =>
      (scored ??= this.recall(`score/${cluster.id}`, (counts) => score(judge, problem, figures, counts)));
    this.scorers.set(figures, scoreOnce);
    // Now the solver still holds the factors that this placement needs, and the score is nearly free.
    if (!figures.costly && basin.figures === figures) await scoreOnce();
    return true;
  }

  /** Scores the lowest minima, until there are `wanted` of them, and returns the best. */
  async finish(wanted: number): Promise<Basin> {
    const { problem, judge, basins } = this;
    for (const { figures, clusters } of this.polished) {
      const [best] = basins;
      if (basins.length >= wanted && figures.energy >= best.figures.energy + doubt(best.figures)) break;
      await judge.pace();
      const scoreOnce = this.scorers.get(figures) as () => Promise<Scored | Refused>;
      this.merge(basins, await scoreOnce(), clusters);
    }
    if (basins.length > 0) return basins[0];
    throw new InputError(
      this.refusal
        ? `The search for ${counted(problem.count, 'trap')} ended only at placements that cannot be scored. ${this.refusal}`
        : `No start reached a finite energy with ${counted(problem.count, 'trap')}. Give more --starts, or a --start that has one.`,
    );
  }

  private async recall<Result>(
    id: string,
    work: (counts: Counts) => Promise<Result | Refused>,
  ): Promise<Result | Refused> {
    const record = await this.judge.remember(id, async () => {
      const counts = noCounts();
      return { result: await work(counts), counts };
    });
    addCounts(this.counts, record.counts);
    return record.result;
  }

  /** Puts a placement into the basin that it agrees with, or into a new one. */
  private merge<Figures extends Polished | Scored>(
    basins: Basin<Figures>[],
    figures: Figures | Refused,
    clusters: readonly Cluster[],
  ): Basin<Figures> | undefined {
    const { problem, judge } = this;
    if ('refusal' in figures) {
      if (basins.length === 0) this.refusal ??= figures.refusal;
      return undefined;
    }
    const shape = shapeOf(problem, figures.x);
    const gap = Math.max(judge.tolerance, 1e-11) * energyScale(problem, figures.energy);
    let basin = basins.find(
      (other) => Math.abs(other.figures.energy - figures.energy) <= gap && similarShape(other.shape, shape),
    );
    if (!basin) basins.push((basin = { figures, shape, clusters: [] }));
    // Within a basin a verified minimum beats a point that is lower by less than the tolerance.
    if ((grade(figures) - grade(basin.figures) || basin.figures.energy - figures.energy) > 0) basin.figures = figures;
    basin.clusters.push(...clusters);
    sortBasins(basins);
    return basin;
  }
}

/** How many clusters are polished: contenders, which the surrogate cannot rank against the best, and minima in all. */
function allowance({ polished }: Ranking, problem: Problem): { contenders: number; minima: number } {
  const [few, many] = isExact(problem) ? [100, 300] : [30, 100];
  if (problem.count > many) return { contenders: 1, minima: 1 };
  if (problem.count > few) return { contenders: 3, minima: 2 };
  if (polished.some(({ figures }) => figures.costly)) return { contenders: 4, minima: 2 };
  // Traps near the wall need a resolution of their own, which makes every further minimum cost seconds.
  return { contenders: 8, minima: isExact(problem) || problem.count <= 14 ? 5 : 2 };
}

/** Polishes the clusters that could be the best, and a few runners-up, and scores the lowest. */
export async function rank(
  judge: Judge,
  tally: Tally,
  onProgress: (done: number, total: number) => void,
): Promise<Ranking> {
  const { problem, clusters } = tally;
  const ranking = new Ranking(judge, tally);
  let done = 0;
  for (const cluster of clusters) {
    const { contenders, minima } = allowance(ranking, problem);
    const family = tally.family(cluster);
    const relative = ranking.polished.find((basin) => basin.clusters.some((other) => family.includes(other)));
    const margin =
      2 * tally.blur(cluster.energy) + (relative ? 0 : (judge.misfit ?? 0)) * energyScale(problem, cluster.energy);
    const contends = done < contenders && cluster.energy <= clusters[0].energy + margin;
    if (!contends && relative) relative.clusters.push(cluster);
    else if (contends || (ranking.polished.length < minima && done < contenders + minima)) {
      const total = Math.max(done + 1, Math.min(minima, clusters.length));
      onProgress(done, total);
      if (await ranking.add(cluster)) done++;
    }
  }
  await ranking.finish(allowance(ranking, problem).minima);
  return ranking;
}
