import type { Domain } from '../../geometry/body.ts';
import { shareBody } from '../../geometry/domain.ts';
import { dot, pointAt, subtract, type Vec3 } from '../../geometry/vector.ts';
import { addProduct, type HeapMatrix, zeros } from '../../linear/matrix.ts';
import { type Arena, heap, withArenaAsync } from '../../simd/heap.ts';
import { ranges } from '../../simd/kernel-pool.ts';
import type { WallSystem } from '../../equation/system.ts';
import type { SiteCurvature, SiteField } from '../regular-part.ts';
import type { Side } from '../../geometry/side.ts';

/** Right-hand sides are solved in batches of about this many numbers. */
const BATCH_NUMBERS = 4e6;

export interface SolvedField extends SiteField, Pick<SiteCurvature, 'local'> {
  /** What an iterative solve may have left in each potential. */
  readonly algebraicError: number;
}

/**
 * The Green's function of bulk sources, from its values u on the wall. With Φ = 1/4πr, the solid-angle operator K and
 * the volume potential N:
 *
 *     inside:  A u = Φ(· − y) − N/V + (P(y) − mean P)/V,   R(x; y) = K u(x) − N(x)/V
 *     outside: A u = Φ(· − y),                             R(x; y) = −K u(x)
 */
export class WallValues {
  /** 1/V inside and 0 outside. */
  readonly density: number;
  readonly sign: number;

  constructor(
    readonly system: WallSystem,
    private readonly domain: Domain,
    side: Side,
  ) {
    this.density = side === 'interior' ? 1 / domain.volume : 0;
    this.sign = side === 'interior' ? 1 : -1;
  }

  /** Adds the right-hand side of a source of the given strength. */
  addSource(row: Float64Array, y: Vec3, strength: number): void {
    const { wall, volumePotential } = this.system;
    heap().kernels.addChargeRow(row.byteOffset, wall.nodeSet.address, wall.nodeSet.stride, row.length, ...y, strength);
    const offset = subtract(y, this.domain.centre);
    const level = (dot(offset, offset) - shareBody(this.domain).gyration) / 6;
    for (let i = 0; i < row.length; i++) row[i] += strength * this.density * (level - volumePotential[i]);
  }

  /** Writes the three derivatives of a unit source's right-hand side with respect to its position. */
  setDipoles(rows: Float64Array, y: Vec3): void {
    const { address, stride, count } = this.system.wall.nodeSet;
    heap().kernels.chargeGradientRows(rows.byteOffset, address, stride, count, ...y);
    subtract(y, this.domain.centre).forEach((offset, c) => {
      for (let i = c * count; i < (c + 1) * count; i++) rows[i] += (this.density * offset) / 3;
    });
  }

  /** One solve for all the sites together gives the field at each, and by reciprocity the energy's whole gradient. */
  field(x: Float64Array, weights: Float64Array): Promise<SolvedField> {
    return withArenaAsync(async (arena) => {
      const { address, stride, count } = this.system.wall.nodeSet;
      const [u, jet] = [arena.floats(count), arena.floats(10)];
      weights.forEach((weight, j) => this.addSource(u, pointAt(x, j), weight));
      const accuracy = await this.system.solve(u);
      const mu = this.density * weights.reduce((sum, weight) => sum + weight, 0);
      const [potential, gradient, local] = [1, 3, 6].map((size) => new Float64Array(size * weights.length));
      for (let j = 0; j < weights.length; j++) {
        heap().kernels.layerField(jet.byteOffset, address, stride, count, ...pointAt(x, j), u.byteOffset, mu);
        for (let k = 0; k < 10; k++) jet[k] *= this.sign;
        potential[j] = jet[0];
        gradient.set(jet.subarray(1, 4), 3 * j);
        local.set(jet.subarray(4), 6 * j);
      }
      const largest = u.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      return { potential, gradient, local, algebraicError: accuracy * largest };
    });
  }

  /** R(placeᵢ; xₖ), a row for each place. */
  async matrix(places: Float64Array, x: Float64Array): Promise<Float64Array> {
    const { address, stride, count } = this.system.wall.nodeSet;
    const volumes = new Float64Array(places.length / 3);
    const matrix = await this.pairs(
      1,
      {
        sites: volumes.length,
        fill: (row, i) =>
          (volumes[i] = heap().kernels.solidRow(row.byteOffset, address, stride, count, ...pointAt(places, i))),
      },
      { sites: x.length / 3, fill: (row, k) => this.addSource(row, pointAt(x, k), 1) },
    );
    return matrix.map((value, at) => value - this.density * volumes[Math.floor((3 * at) / x.length)]);
  }

  /** ∇ₓ∇ᵧR(xⱼ; xₖ), 3N × 3N. */
  mixed(x: Float64Array): Promise<Float64Array> {
    const { address, stride, count } = this.system.wall.nodeSet;
    const sites = x.length / 3;
    return this.pairs(
      3,
      {
        sites,
        fill: (rows, j) => heap().kernels.solidGradientRows(rows.byteOffset, address, stride, count, ...pointAt(x, j)),
      },
      { sites, fill: (rows, k) => this.setDipoles(rows, pointAt(x, k)) },
    );
  }

  /** Each target's rows times the solution for each source's rows; a site has `width` rows of either kind. */
  private async pairs(width: number, targets: Rows, sources: Rows): Promise<Float64Array> {
    const n = this.system.wall.nodeSet.count;
    const columns = width * sources.sites;
    const result = new Float64Array(width * targets.sites * columns);
    const batches = ({ sites }: Rows): [number, number][] => ranges(sites, BATCH_NUMBERS / (width * n));
    const filled = (arena: Arena, { fill }: Rows, from: number, to: number): HeapMatrix => {
      const rows = zeros(arena, (to - from) * width, n);
      for (let j = from; j < to; j++) fill(rows.data.subarray((j - from) * width * n, (j - from + 1) * width * n), j);
      return rows;
    };
    for (const [left, right] of batches(sources)) {
      await withArenaAsync(async (arena) => {
        const solutions = filled(arena, sources, left, right);
        await this.system.solve(solutions.data);
        for (const [top, bottom] of batches(targets)) {
          await withArenaAsync(async (inner) => {
            const block = zeros(inner, (bottom - top) * width, solutions.rows);
            await addProduct(this.system.pool, block, filled(inner, targets, top, bottom), solutions, this.sign);
            for (let i = 0; i < block.rows; i++) {
              result.set(
                block.data.subarray(i * block.columns, (i + 1) * block.columns),
                (width * top + i) * columns + width * left,
              );
            }
          });
        }
      });
    }
    return result;
  }
}

interface Rows {
  readonly sites: number;
  readonly fill: (rows: Float64Array, site: number) => void;
}
