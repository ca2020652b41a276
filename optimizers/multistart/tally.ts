import { addCounts, noCounts } from '../execution/meter.ts';
import { SEARCH_TOLERANCE } from '../local/minimise.ts';
import type { Problem } from '../optimizer.ts';
import { energyScale } from '../space.ts';
import type { StartRecord, Found } from './start.ts';
import { Curve } from './curve.ts';
import { sameShape, shapeOf, similarShape, type Shape } from './shape.ts';

/** One minimum of the surrogate, as the first start that met it left it. */
export interface Cluster extends Found {
  readonly id: string;
  readonly shape: Shape;
  /** How many starts met it. */
  hits: number;
  /** The first of them, so that a start that met two clusters counts once when they are merged. */
  readonly finders: number[];
}

const KEPT_CLUSTERS = 32;
const KEPT_FINDERS = 1000;

/** How many starts met any of the clusters. */
export const hitsOf = (clusters: readonly Cluster[]): number =>
  clusters.reduce(
    (sum, { hits, finders }) => sum + hits - finders.length,
    new Set(clusters.flatMap(({ finders }) => finders)).size,
  );

/** What the starts for one number of sites have found. Its size does not grow with their number. */
export class Tally {
  /** Lowest first. */
  readonly clusters: Cluster[] = [];
  readonly counts = noCounts();
  readonly history = new Curve(1.1);
  /** What Newton's method spent and gained after the optimiser, on the start that found the best cluster. */
  polish = { counts: noCounts(), gain: 0 };
  starts = 0;
  seconds = 0;

  constructor(
    readonly problem: Problem,
    private readonly capacity = KEPT_CLUSTERS,
  ) {}

  /** Energies closer than this cannot be told apart on the surrogate. */
  blur(energy: number): number {
    return Math.max(2 * this.problem.accuracy, 100 * SEARCH_TOLERANCE) * energyScale(this.problem, energy);
  }

  /** Returns the cluster of the start's best minimum, if that is among those kept. */
  add(record: StartRecord): Cluster | undefined {
    for (const [values, energy] of record.curve) this.history.add(this.counts.values + values, energy);
    addCounts(this.counts, record.counts);
    addCounts(this.counts, record.polish.counts);
    if (record.minima.length > 0) this.history.add(this.counts.values, record.minima[0].energy);
    const [first] = record.minima.map((found, rank) => this.place(found, `${record.id}/${rank}`));
    if (first && first === this.clusters[0] && first.hits === 1) this.polish = record.polish;
    this.starts++;
    return first;
  }

  /** The clusters that the surrogate cannot tell from a minimum, its own included. */
  family({ energy, shape }: Pick<Cluster, 'energy' | 'shape'>): Cluster[] {
    return this.clusters.filter(
      (other) => Math.abs(other.energy - energy) <= this.blur(energy) && similarShape(other.shape, shape),
    );
  }

  /** Whether some start has met this minimum. */
  holds({ energy, shape }: Pick<Cluster, 'energy' | 'shape'>): boolean {
    return this.family({ energy, shape }).some((cluster) => sameShape(cluster.shape, shape));
  }

  /** How many starts have found the best minimum. */
  get hits(): number {
    return this.clusters.length > 0 ? hitsOf(this.family(this.clusters[0])) : 0;
  }

  private place({ x, energy }: Found, id: string): Cluster | undefined {
    const { clusters } = this;
    const blur = this.blur(energy);
    if (energy > clusters[this.capacity - 1]?.energy + blur) return undefined;
    const shape = shapeOf(this.problem, x);
    let cluster = clusters.find((known) => Math.abs(known.energy - energy) <= blur && sameShape(known.shape, shape));
    if (!cluster) {
      clusters.push((cluster = { id, x, energy, shape, hits: 0, finders: [] }));
      clusters.sort((a, b) => a.energy - b.energy).splice(this.capacity);
    }
    if (cluster.finders.at(-1) === this.starts) return cluster;
    if (cluster.hits++ < KEPT_FINDERS) cluster.finders.push(this.starts);
    return cluster;
  }
}
