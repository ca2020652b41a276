import type { Domain } from '../geometry/body.ts';
import type { Tile } from '../geometry/tile.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { Side } from '../green/result.ts';
import { Group } from '../linear/group.ts';
import { EdgeGrader } from './edges.ts';
import { type Plan, planSolve } from './plan.ts';
import { Tiler } from './tiling.ts';

/** One resolution of the wall. */
export interface Rung {
  readonly key: string;
  readonly tiles: readonly Tile[];
  readonly order: number;
  /** Relative accuracy asked of an iterative solve. */
  readonly accuracy: number;
  readonly plan: Plan;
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

/** The ever finer resolutions through which a solve climbs until two of them agree. */
export class Ladder {
  readonly group: Group;
  readonly tiler: Tiler;
  private readonly grader?: EdgeGrader;
  private readonly steps: number[][];
  private readonly recent = new Map<string, Rung>();

  constructor(
    domain: Domain,
    side: Side,
    private readonly tolerance: number,
    private readonly memory: number,
  ) {
    const { smooth, symmetry } = domain.surface;
    this.group = new Group(symmetry);
    this.tiler = new Tiler(domain);
    if (!smooth) this.grader = new EdgeGrader(domain, side);
    // Order p gives about p digits. Starting lower shows the rate of convergence at little cost.
    const digits = -Math.log10(tolerance);
    this.steps = smooth ? SMOOTH_STEPS.filter(([order]) => order >= Math.min(10, digits - 4)) : FACETED_STEPS;
  }

  *rungs(sources: readonly Vec3[]): Generator<Rung> {
    const tiling = this.tiler.tiling(sources);
    for (const [index, [order, cuts]] of this.steps.entries()) {
      const key = `${index}:${tiling.key}`;
      let rung = this.recent.get(key);
      if (!rung) {
        let { tiles } = tiling;
        for (let cut = 0; cut < cuts; cut++)
          tiles = tiles.flatMap((tile) => tile.split(0).flatMap((half) => half.split(1)));
        const { grader } = this;
        if (grader && order >= GRADED_FROM) tiles = tiles.flatMap((tile) => grader.grade(tile, order));
        const accuracy = Math.max(1e-14, this.tolerance / 100);
        rung = { key, tiles, order, accuracy, plan: planSolve(tiles, order, this.group, accuracy, this.memory) };
        if (this.recent.size >= 64) this.recent.clear();
        this.recent.set(key, rung);
      }
      yield rung;
    }
  }
}
