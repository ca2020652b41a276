import { InputError } from '../../../core/errors.ts';
import { addCounts, noCounts, type Counts } from '../../../optimizers/execution/meter.ts';
import type { Problem } from '../../../optimizers/optimizer.ts';
import { energyScale } from '../../../optimizers/space.ts';
import type { Session } from '../work/session.ts';
import { polish, settle, type Scored } from './polish.ts';
import { sameShape, shapeOf, similarShape, type Shape } from './shape.ts';
import type { Cluster, Tally } from './tally.ts';

/** A distinct minimum of the full model, and the clusters of the search model that lead to it. */
export interface Basin {
  scored: Scored;
  readonly shape: Shape;
  readonly clusters: Cluster[];
}

const grade = ({ converged, isLocalMinimum }: Scored): number => Number(converged) + Number(isLocalMinimum);

/** Polished minima, merged where they agree to the tolerance, lowest first. */
export class Ranking {
  readonly basins: Basin[] = [];
  readonly counts: Counts = noCounts();
  /** Why a minimum that was lower on the search model than all of `basins` is not among them. */
  refusal?: string;
  /** Evaluations of the full model have turned out to be dear. */
  costly = false;
  /** Where each polish began, and the basin it led to. */
  private readonly origins: { energy: number; shape: Shape; basin: Basin }[] = [];
  private readonly problem: Problem;

  constructor(
    private readonly session: Session,
    private readonly tally: Tally,
  ) {
    this.problem = tally.problem;
  }

  /** Polishes a cluster, unless it leads to where another polish began. Clusters must come lowest first. */
  async add(cluster: Cluster): Promise<void> {
    const { basins, problem, session, origins } = this;
    const found = await settle(session, problem, cluster, this.counts);
    const origin = { energy: found.energy, shape: shapeOf(problem, found.x) };
    const blur = this.tally.blur(found.energy);
    const known = origins.find(
      ({ energy, shape }) => Math.abs(energy - origin.energy) <= blur && sameShape(shape, origin.shape),
    );
    if (known) return void known.basin.clusters.push(cluster);

    const { scored, refusal, costly, counts } = await polish(session, problem, cluster.id, found);
    addCounts(this.counts, counts);
    this.costly = costly;
    if (!scored) {
      if (basins.length === 0) this.refusal ??= refusal;
      return;
    }
    const shape = shapeOf(problem, scored.x);
    const gap = Math.max(session.setting.tolerance, 1e-11) * energyScale(problem, scored.energy);
    let basin = basins.find(
      (other) => Math.abs(other.scored.energy - scored.energy) <= gap && similarShape(other.shape, shape),
    );
    if (!basin) basins.push((basin = { scored, shape, clusters: [] }));
    // Within a basin a verified minimum beats a point that is lower by less than the tolerance.
    if ((grade(scored) - grade(basin.scored) || basin.scored.energy - scored.energy) > 0) basin.scored = scored;
    basin.clusters.push(cluster);
    if (scored.isLocalMinimum) origins.push({ ...origin, basin });
    basins.sort((a, b) => a.scored.energy - b.scored.energy);
  }

  /** Throws if there is nothing to report. */
  best(): Basin {
    if (this.basins.length > 0) return this.basins[0];
    throw new InputError(
      this.refusal
        ? `No optimal placement of ${this.problem.count} traps is admissible. ${this.refusal}`
        : `No start reached a finite energy with ${this.problem.count} traps. Give more --starts, or a --start that has one.`,
    );
  }
}

/** How many clusters are polished: contenders, which the search model cannot rank against the best, and minima in all. */
function allowance(count: number, costly: boolean): { contenders: number; minima: number } {
  if (count > 300) return { contenders: 1, minima: 1 };
  if (costly) return { contenders: 3, minima: 2 };
  return count > 60 ? { contenders: 4, minima: 3 } : { contenders: 8, minima: 5 };
}

/** Polishes the clusters that could be the best, and a few runners-up. */
export async function rank(session: Session, tally: Tally): Promise<Ranking> {
  const { problem } = tally;
  const ranking = new Ranking(session, tally);
  const lowest = tally.clusters[0]?.energy;
  let done = 0;
  for (const cluster of tally.clusters) {
    const limits = allowance(problem.count, ranking.costly);
    const family = tally.family(cluster);
    const relative = ranking.basins.find(({ clusters }) => clusters.some((other) => family.includes(other)));
    const contends = done < limits.contenders && cluster.energy <= lowest + 2 * tally.blur(lowest);
    if (!contends && relative) {
      relative.clusters.push(cluster);
    } else if (contends || (ranking.basins.length < limits.minima && done < limits.contenders + limits.minima)) {
      session.progress({
        stage: 'polish',
        traps: problem.count,
        done,
        total: Math.max(done + 1, Math.min(limits.minima, tally.clusters.length)),
      });
      await ranking.add(cluster);
      done++;
    }
  }
  return ranking;
}
