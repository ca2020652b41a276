import { InputError } from '../../../core/errors.ts';
import { addCounts, noCounts, type Counts } from '../../../optimizers/execution/meter.ts';
import type { Problem } from '../../../optimizers/optimizer.ts';
import { energyScale } from '../../../optimizers/space.ts';
import type { Session } from '../work/session.ts';
import { polish, type Polished, type Scored } from './polish.ts';
import { shapeOf, similarShape, type Shape } from './shape.ts';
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

  constructor(
    private readonly problem: Problem,
    private readonly tolerance: number,
  ) {}

  /** Clusters must come lowest first. */
  add(cluster: Cluster, { scored, refusal, counts }: Polished): void {
    const { basins, problem } = this;
    addCounts(this.counts, counts);
    if (!scored) {
      if (basins.length === 0) this.refusal ??= refusal;
      return;
    }
    const shape = shapeOf(problem, scored.x);
    const gap = Math.max(this.tolerance, 1e-11) * energyScale(problem, scored.energy);
    const twin = basins.find(
      (basin) => Math.abs(basin.scored.energy - scored.energy) <= gap && similarShape(basin.shape, shape),
    );
    if (!twin) basins.push({ scored, shape, clusters: [cluster] });
    else {
      twin.clusters.push(cluster);
      if ((grade(scored) - grade(twin.scored) || twin.scored.energy - scored.energy) > 0) twin.scored = scored;
    }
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
export async function rank(session: Session, problem: Problem, tally: Tally): Promise<Ranking> {
  const ranking = new Ranking(problem, session.setting.tolerance);
  const lowest = tally.clusters[0]?.energy;
  let limits = allowance(problem.count, false);
  let done = 0;
  for (const cluster of tally.clusters) {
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
      const polished = await polish(session, problem, cluster);
      ranking.add(cluster, polished);
      limits = allowance(problem.count, polished.costly);
      done++;
    }
  }
  return ranking;
}
