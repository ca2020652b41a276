import type { WallSystem } from '../../equation/system.ts';
import type { Domain } from '../../geometry/body.ts';
import { shareBody } from '../../geometry/domain.ts';
import type { Tile } from '../../geometry/tile.ts';
import { distance, type Vec3 } from '../../geometry/vector.ts';
import { NearField } from '../../quadrature/near-field.ts';
import { heap, withArenaAsync } from '../../simd/heap.ts';
import type { Resolution } from '../../solver/resolutions.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Feature } from '../../solver/tiling.ts';
import { depthIn } from '../targets.ts';
import type { Facets } from './facets.ts';
import type { Release } from './fields.ts';
import type { Footprint } from './footprint.ts';
import { footprintsOn, type Ground } from './imprint.ts';
import { type Gather, gatherPanels } from './samples.ts';

/** A polish takes the finest resolution, up to this order, that costs no more than these seconds. */
const [POLISH_ORDER, POLISH_SECONDS] = [4, 2];
/** At order 1 a window's energy ripples from tile to tile, and its gradient is useless. */
const LOWEST_ORDER = 2;

/** A resolution for many solves, of at least the given order. */
export function polishResolution(solver: Solver, features: readonly Feature[], least = 0): Resolution {
  const lowest = Math.max(LOWEST_ORDER, least);
  const all = [...solver.resolutions.sequence(features, Math.max(POLISH_ORDER, lowest))];
  return all.findLast(({ order, cost }) => order <= lowest || cost.seconds <= POLISH_SECONDS) as Resolution;
}

/** P − mean P, with P = |x − centre|²/6. */
export const levelAt = (domain: Domain, point: Vec3): number =>
  (distance(point, domain.centre) ** 2 - shareBody(domain).gyration) / 6;

/**
 * The wall at one resolution, as windows see it. The response to a flux f is W f = u − 2 S f, with the single layer S
 * and A u = S f − ∫f·N/V + ⟨f, P − mean P⟩/V inside, or A u = S f outside. On a plane A = ½ at any resolution, so the
 * peak under a window cancels, and only what the wall's shape adds to it has an error.
 */
export class SolvedWall implements Ground {
  readonly side: Ground['side'];
  readonly gather: Gather;
  /** What an iterative solve may have left in the last response. */
  algebraicError = 0;

  constructor(
    private readonly facets: Facets,
    private readonly system: WallSystem,
    tiles: readonly Tile[],
  ) {
    this.side = facets.side;
    const widths = tiles.map(({ root }) => facets.leastWidth(root));
    this.gather = gatherPanels(system.wall.panels, widths);
  }

  survey(point: Vec3): ReturnType<Ground['survey']> {
    return { normal: this.facets.domain.nearest(point).normal, width: this.facets.widthAt(point) };
  }

  /** W f at every node, for the footprints together, each with its strength. */
  response(footprints: readonly Footprint[], strengths: ArrayLike<number> = [1]): Promise<Float64Array> {
    return withArenaAsync(async (arena) => {
      const { pool, wall } = this.system;
      const { nodeSet } = wall;
      const [flux, layer] = [arena.floats(nodeSet.count), arena.floats(nodeSet.count)];
      footprints.forEach(({ indices, weights }, j) =>
        indices.forEach((i, k) => (flux[i] += strengths[j] * weights[k])),
      );
      const panels = wall.panels.filter(({ first, order }) => flux.subarray(first, first + order ** 2).some(Boolean));
      let [total, level] = [0, 0];
      flux.forEach((strength, i) => {
        if (strength === 0) return;
        this.addCharge(layer, nodeSet.point(i), strength);
        total += strength;
        level += strength * levelAt(this.facets.domain, nodeSet.point(i));
      });
      const request = { panels, sources: nodeSet, targets: nodeSet, includesSelf: true, layers: 2 } as const;
      await (await NearField.compute(pool, arena, request)).addProduct(pool, 'charge', flux, layer);
      return this.solve(layer, total, level);
    });
  }

  /**
   * G has no slope across the wall, so a point nearer to it than `least` counts as a footprint of that width. The tiles
   * must resolve the larger of that and the depth.
   */
  async release(point: Vec3, least: number): Promise<Release> {
    const { domain } = this.facets;
    if (depthIn(domain, this.side, point) < least) {
      const footprint = footprintsOn(this, domain.nearest(point).point, least).own;
      return { point, footprint, response: await this.response([footprint]) };
    }
    const response = await withArenaAsync((arena) => {
      const layer = arena.floats(this.system.wall.nodeSet.count);
      this.addCharge(layer, point, 1);
      return this.solve(layer, 1, levelAt(domain, point));
    });
    return { point, response };
  }

  private addCharge(layer: Float64Array, point: Vec3, strength: number): void {
    const { address, stride, count } = this.system.wall.nodeSet;
    heap().kernels.addChargeRow(layer.byteOffset, address, stride, count, ...point, strength);
  }

  /** From S f, which is overwritten, ∫f and ⟨f, P − mean P⟩ to W f. */
  private async solve(vector: Float64Array, total: number, level: number): Promise<Float64Array> {
    const [layer, { volumePotential }] = [vector.slice(), this.system];
    if (this.side === 'interior')
      volumePotential.forEach((value, i) => (vector[i] += (level - total * value) / this.facets.domain.volume));
    const accuracy = await this.system.solve(vector);
    this.algebraicError = accuracy * Math.sqrt(vector.reduce((sum, value) => sum + value ** 2, 0) / vector.length);
    return layer.map((value, i) => vector[i] - 2 * value);
  }
}
