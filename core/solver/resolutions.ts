import type { Domain } from '../geometry/body.ts';
import { motions } from '../geometry/symmetry.ts';
import { unfoldTiles } from '../geometry/tile.ts';
import type { Side } from '../geometry/side.ts';
import { Group } from '../linear/group.ts';
import type { Sites } from '../objective.ts';
import { EdgeGrader } from './edges.ts';
import { cheapest, type SolveCost, solveCosts } from './cost.ts';
import {
  baseTiles,
  type Feature,
  isEnclosed,
  shapeTiles,
  sourceRatio,
  splitBySize,
  Tiler,
  type Tiling,
} from './tiling.ts';

/** Points in the volume, points on a smooth wall, or fluxes that are spread over any wall. */
export type Sources = Sites | 'footprints';

/** One resolution of the wall. */
export interface Resolution extends Tiling {
  readonly order: number;
  /** Relative accuracy asked of an iterative solve. */
  readonly accuracy: number;
  readonly cost: SolveCost;
}

/** Each step is an order, and how often every tile is first cut in four. */
const SMOOTH_STEPS = [2, 4, 6, 8, 10, 12, 14, 16]
  .map((order) => [order, 0])
  .concat([
    [12, 1],
    [16, 1],
    [12, 2],
  ]);
const FACETED_STEPS = [1, 2, 3, 4, 6, 8, 10, 12, 14].map((order) => [order, 0]);
/** Below this order an edge's singularity is not yet the largest error. */
const GRADED_FROM = 3;
const SIZE_STEP = 1.15;

/** The ever finer resolutions through which a solve goes until two of them agree. */
export class Resolutions {
  private readonly sites: Sites;
  private readonly tiler: Tiler;
  private unfolded?: Tiler;
  private readonly grader?: EdgeGrader;
  private readonly steps: number[][];
  /** Steps too coarse to be worth taking at this tolerance. */
  private readonly skipped: number;
  private readonly recent = new Map<string, Resolution>();

  constructor(
    private readonly domain: Domain,
    side: Side,
    private readonly tolerance: number,
    private readonly memory: number,
    private readonly sources: Sources = 'volume',
  ) {
    const { smooth, symmetry } = domain.surface;
    this.sites = sources === 'surface' ? 'surface' : 'volume';
    this.tiler = new Tiler(baseTiles(domain, this.sites), sourceRatio(domain), symmetry);
    if (!smooth) this.grader = new EdgeGrader(domain, side);
    // Order p gives about p digits. Starting lower shows the rate of convergence at little cost.
    const digits = -Math.log10(tolerance);
    this.steps = smooth ? SMOOTH_STEPS : FACETED_STEPS;
    this.skipped = smooth ? SMOOTH_STEPS.findIndex(([order]) => order >= Math.min(10, digits - 4)) : 0;
  }

  *sequence(features: readonly Feature[], highestOrder = Infinity): Generator<Resolution> {
    const tiling = this.tiling(features);
    for (const [index, [order]] of this.steps.slice(this.skipped).entries())
      if (order <= highestOrder) yield this.resolution(tiling, index);
  }

  /** One resolution of a smooth wall, whatever the tolerance. */
  at(features: readonly Feature[], order: number): Resolution {
    return this.resolution(this.tiling(features), SMOOTH_STEPS.findIndex((step) => step[0] === order) - this.skipped);
  }

  /** Grading toward every image of a source keeps the symmetry, but for a few sources it can cost more than it saves. */
  private tiling(features: readonly Feature[]): Tiling {
    const graded = this.tiler.tiling(features);
    const symmetric = graded.key === '' ? graded : (this.uniform(features, graded.tiles.length) ?? graded);
    if (symmetric.key === '' || this.sources === 'surface') return symmetric;
    const enclosed = features.map((feature) => ({
      ...feature,
      enclosed: this.domain.smooth && isEnclosed(this.domain, feature),
    }));
    if (!symmetric.symmetry) return symmetric === graded ? this.tiler.tiling(enclosed) : symmetric;
    this.unfolded ??= new Tiler(unfoldTiles(this.tiler.base, symmetric.symmetry), sourceRatio(this.domain));
    const local = this.unfolded.tiling(enclosed);
    const [whole, split] = [local, symmetric].map((tiling) => this.resolution(tiling, 3).cost.seconds);
    return whole < split ? local : symmetric;
  }

  /**
   * Many traps lie near the wall everywhere, and each placement would grade the tiles a little differently. Equal tiles,
   * in sizes that come in steps, let them share a set-up, and are used if they are not many more than `rival`.
   */
  private uniform(features: readonly Feature[], rival: number): Tiling | undefined {
    const { domain } = this;
    const { symmetry, smooth } = domain.surface;
    const wanted = 0.92 * sourceRatio(domain) * Math.min(...features.map(({ depth }) => depth));
    const step = Math.floor(Math.log(wanted / domain.length) / Math.log(SIZE_STEP));
    const size = domain.length * SIZE_STEP ** step;
    if (!smooth || domain.area / size ** 2 / motions(symmetry).length > 1.2 * rival) return undefined;
    const tiles = shapeTiles(domain).flatMap((tile) => splitBySize(tile, size));
    return tiles.length <= 1.2 * rival ? { tiles, symmetry, key: `size ${step}` } : undefined;
  }

  /** The fast sum's error is much the same on any nodes, so it must shrink from step to step for a comparison to see it. */
  private accuracy(index: number): number {
    // A footprint averages that error over many nodes.
    if (this.sources === 'footprints') return Math.min(1e-3, this.tolerance / 2) * 0.4 ** index;
    return Math.min(1e-4, this.tolerance * (this.grader ? 0.05 : 1)) * 0.2 ** index;
  }

  private resolution(tiling: Tiling, index: number): Resolution {
    const key = `${index} ${tiling.symmetry ? 'piece' : 'whole'} ${tiling.key}`;
    const known = this.recent.get(key);
    if (known) return known;
    const [{ grader }, { symmetry }, [order, cuts]] = [this, tiling, this.steps[this.skipped + index]];
    let { tiles } = tiling;
    for (let cut = 0; cut < cuts; cut++)
      tiles = tiles.flatMap((tile) => tile.split(0).flatMap((half) => half.split(1)));
    if (grader && order >= GRADED_FROM) tiles = tiles.flatMap((tile) => grader.grade(tile, order));
    const accuracy = Math.max(1e-14, this.accuracy(index));
    const costs = solveCosts(tiles, order, new Group(symmetry), accuracy, this.sites);
    const resolution = { key, tiles, symmetry, order, accuracy, cost: cheapest(costs, this.memory) };
    if (this.recent.size >= 64) this.recent.clear();
    this.recent.set(key, resolution);
    return resolution;
  }
}
