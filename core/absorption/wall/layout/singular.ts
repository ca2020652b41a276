import { extentOf } from '../../../geometry/extent.ts';
import type { Side } from '../../../geometry/side.ts';
import type { Tile } from '../../../geometry/tile.ts';
import { distance } from '../../../geometry/vector.ts';
import type { Feature } from '../../../solver/tiling.ts';
import { type Cell, onSide, SIDES } from './cell.ts';
import { type CellSide, PROBE, seamsOf, SideIndex } from './sides.ts';

/** For each side of a tile, the power m with which the distance from it grows in the panel's parameter. 1 is plain. */
export type Powers = readonly [number, number, number, number];

export const PLAIN: Powers = [1, 1, 1, 1];

/** Beside an edge the solution goes like r^λ. Above the first λ plain panels do as well; below the second, cubes pay. */
const [MILD_EXPONENT, SEVERE_EXPONENT] = [0.8, 0.4];
/** A side faces a singular edge if it is this much nearer to it than the tile's middle is. */
const FACING = 0.15;
/** A line that stays within this part of its length from a singular edge runs along it. */
const ALONG = 1e-4;

/**
 * The rims and creases at which the flux is unbounded. Where the region fills the angle α, λ is π/α between like
 * conditions and π/2α between unlike ones: ½ at a rim on a smooth wall. With r = s², r^(1/2) is smooth in s.
 */
export class SingularEdges {
  private readonly powers = new Map<CellSide, number>();
  private readonly index: SideIndex;
  /** The scale of the cells along each rim, toward which their neighbours should be graded. */
  readonly features: Feature[] = [];

  constructor(cells: readonly Cell[], smooth: boolean, side: Side) {
    for (const { own, other, point, bend } of seamsOf(cells, smooth)) {
      const isRim = other.cell.absorber !== own.cell.absorber;
      const angle = side === 'interior' ? Math.PI - bend : Math.PI + bend;
      const exponent = Math.PI / (isRim ? 2 * angle : angle);
      if (!(exponent < MILD_EXPONENT)) continue;
      this.powers.set(own, exponent < SEVERE_EXPONENT ? 3 : 2);
      if (isRim) this.features.push({ point, depth: own.cell.scale ?? extentOf(own.cell.tile).size });
    }
    this.index = new SideIndex([...this.powers.keys()]);
  }

  /** Whether a side of a cell, or of a piece of one, lies on a singular edge. */
  holds(side: CellSide): boolean {
    return this.index.nearest(side.point(PROBE), ALONG ** 2 * side.length) !== undefined;
  }

  /** Gathers a tile's nodes toward every side that lies on a singular edge, touches one or passes close to one. */
  powersOf(tile: Tile): Powers {
    const { centre, radius, size, samples } = extentOf(tile);
    if (!this.index.nearest(centre, radius + FACING * size)) return PLAIN;
    const nearest = samples.map((point) => this.index.nearest(point, 2 * size));
    const [u0, u1, v0, v1] = SIDES.map((side) => {
      const powers = [-1, 0, 1].map((t) => {
        const [end, middle] = [0, 1].map((depth) => {
          const [u, v] = onSide(side, t, depth);
          return 3 * (u + 1) + v + 1;
        });
        const [edge, clearance] = [nearest[end], nearest[middle]?.gap ?? size];
        const faces = edge && edge.gap < FACING * clearance;
        const length = distance(samples[end], samples[middle]);
        return faces && clearance > ALONG * length && length > ALONG ** 2 * size ? this.powers.get(edge.side) : 1;
      });
      return Math.max(...powers.map((power) => power ?? 1));
    });
    return [u0, u1, v0, v1];
  }
}
