import type { Domain } from '../../geometry/body.ts';
import { shareBody } from '../../geometry/domain.ts';
import { dot, pointAt, subtract, type Vec3 } from '../../geometry/vector.ts';
import { addProduct, type HeapMatrix, zeros } from '../../linear/matrix.ts';
import { type Arena, heap, withArena, withArenaAsync } from '../../simd/heap.ts';
import { ranges } from '../../simd/kernel-pool.ts';
import type { WallSystem } from '../../equation/system.ts';
import { type CurvedField, listedPairs, type Pairs, zeroField } from '../regular-part.ts';
import type { Side } from '../../geometry/side.ts';

/** Right-hand sides are solved in batches of about this many numbers. */
const BATCH_NUMBERS = 4e6;

export interface SolvedField extends CurvedField {
  /** What an iterative solve may have left in each potential. */
  readonly algebraicError: number;
  /** The values at the nodes, if the wall is of patches. */
  readonly solution?: Float64Array;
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

  /**
   * One solve for all the weighted sources together gives their field at each site. By default the sites are the sources.
   * @param like The field of much the same sources, from which an iterative solve begins.
   */
  field(
    x: Float64Array,
    weights: Float64Array,
    sources = x,
    like?: Pick<SolvedField, 'solution' | 'potential'>,
  ): Promise<SolvedField> {
    return withArenaAsync(async (arena) => {
      const { address, stride, count } = this.system.wall.nodeSet;
      const [u, jet] = [arena.floats(count), arena.floats(10)];
      weights.forEach((weight, j) => this.addSource(u, pointAt(sources, j), weight));
      const accuracy = await this.system.solve(u, like?.solution);
      const mu = this.density * weights.reduce((sum, weight) => sum + weight, 0);
      const { potential, gradient, local } = zeroField(x.length / 3);
      for (let j = 0; j < potential.length; j++) {
        heap().kernels.layerField(jet.byteOffset, address, stride, count, ...pointAt(x, j), u.byteOffset, mu);
        for (let k = 0; k < 10; k++) jet[k] *= this.sign;
        potential[j] = jet[0];
        gradient.set(jet.subarray(1, 4), 3 * j);
        local.set(jet.subarray(4), 6 * j);
      }
      const largest = u.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      return { potential, gradient, local, algebraicError: accuracy * largest, solution: u.slice() };
    });
  }

  /** R(placeᵢ; xₖ), a row for each place. */
  async matrix(places: Float64Array, x: Float64Array): Promise<Float64Array> {
    const { address, stride, count } = this.system.wall.nodeSet;
    const volumes = new Float64Array(places.length / 3);
    const matrix = await this.products(
      {
        width: 1,
        sites: volumes.length,
        fill: (row, i) =>
          (volumes[i] = heap().kernels.solidRow(row.byteOffset, address, stride, count, ...pointAt(places, i))),
      },
      this.sources(x),
    );
    return matrix.map((value, at) => value - this.density * volumes[Math.floor((3 * at) / x.length)]);
  }

  /** R(xⱼ; xₖ) and its gradient in xⱼ, from one solve a site. */
  async pairs(x: Float64Array): Promise<Pairs> {
    const { address, stride, count } = this.system.wall.nodeSet;
    const sites = x.length / 3;
    const { kernels } = heap();
    // The volume potential's part, which is the field of no wall values at all.
    const volumes = withArena((arena) => {
      const [none, jets] = [arena.floats(count), arena.floats(4 * sites + 6)];
      for (let j = 0; j < sites; j++)
        kernels.layerField(
          jets.byteOffset + 32 * j,
          address,
          stride,
          count,
          ...pointAt(x, j),
          none.byteOffset,
          this.density,
        );
      return jets.slice();
    });
    const fill: Rows['fill'] = (rows, j) => {
      kernels.solidRow(rows.byteOffset, address, stride, count, ...pointAt(x, j));
      kernels.solidGradientRows(rows.byteOffset + 8 * count, address, stride, count, ...pointAt(x, j));
    };
    const jets = await this.products({ width: 4, sites, fill }, this.sources(x));
    const [matrix, slopes] = [new Float64Array(sites * sites), new Float64Array(3 * sites * sites)];
    for (let row = 0; row < 4 * sites; row++) {
      const [j, values] = [
        row >> 2,
        jets.subarray(row * sites, (row + 1) * sites).map((value) => value + volumes[row]),
      ];
      if (row % 4 === 0) matrix.set(values, j * sites);
      else slopes.set(values, (row - j - 1) * sites);
    }
    return listedPairs(matrix, slopes);
  }

  /** ∇ₓ∇ᵧR(xⱼ; xₖ), 3N × 3N. */
  mixed(x: Float64Array): Promise<Float64Array> {
    const { address, stride, count } = this.system.wall.nodeSet;
    const sites = x.length / 3;
    return this.products(
      {
        width: 3,
        sites,
        fill: (rows, j) => heap().kernels.solidGradientRows(rows.byteOffset, address, stride, count, ...pointAt(x, j)),
      },
      { width: 3, sites, fill: (rows, k) => this.setDipoles(rows, pointAt(x, k)) },
    );
  }

  private sources(x: Float64Array): Rows {
    return { width: 1, sites: x.length / 3, fill: (row, k) => this.addSource(row, pointAt(x, k), 1) };
  }

  /** Each target's rows times the solution for each source's rows. */
  private async products(targets: Rows, sources: Rows): Promise<Float64Array> {
    const n = this.system.wall.nodeSet.count;
    const columns = sources.width * sources.sites;
    const result = new Float64Array(targets.width * targets.sites * columns);
    const batches = ({ sites, width }: Rows): [number, number][] => ranges(sites, BATCH_NUMBERS / (width * n));
    const filled = (arena: Arena, { fill, width }: Rows, from: number, to: number): HeapMatrix => {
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
            const block = zeros(inner, (bottom - top) * targets.width, solutions.rows);
            await addProduct(this.system.pool, block, filled(inner, targets, top, bottom), solutions, this.sign);
            for (let i = 0; i < block.rows; i++) {
              result.set(
                block.data.subarray(i * block.columns, (i + 1) * block.columns),
                (targets.width * top + i) * columns + sources.width * left,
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
  /** Rows a site. */
  readonly width: number;
  readonly sites: number;
  readonly fill: (rows: Float64Array, site: number) => void;
}
