import { toPoints, type Vec3 } from '../../geometry/vector.ts';
import { addProduct, zeros } from '../../linear/matrix.ts';
import { heap, withArenaAsync } from '../../simd/heap.ts';
import { ranges } from '../../simd/kernel-pool.ts';
import { type CurvedField, listedPairs, PACKED, type Pairs, zeroField } from '../regular-part.ts';
import {
  type Collocation,
  dipoleSources,
  type Residual,
  type Solutions,
  type Sources,
  unitSources,
  weightedSource,
} from './solutions.ts';

/** Sources are solved for, and targets served, in batches of about this many numbers. */
const BATCH_NUMBERS = 4e6;

export interface ChargeField extends CurvedField {
  readonly residual: Residual;
}

export interface ChargePairs extends Pairs {
  /** Of each site as a source. */
  readonly residuals: readonly Residual[];
}

/** R between points well inside, as `WallValues` gives it from the integral equation. */
export class ChargeValues {
  /** A score asks for the field on which the polish ended. */
  private last?: { key: string; field: ChargeField };

  constructor(private readonly collocation: Collocation) {}

  /** The field of all the weighted sources together at each site. By default the sites are the sources. */
  async field(x: Float64Array, weights: Float64Array, sources = x): Promise<ChargeField> {
    const key = [x, weights, sources].join(' ');
    if (this.last?.key !== key) this.last = { key, field: await this.solveField(x, weights, sources) };
    return structuredClone(this.last.field);
  }

  private solveField(x: Float64Array, weights: Float64Array, sources: Float64Array): Promise<ChargeField> {
    return withArenaAsync(async (arena) => {
      const { collocation } = this;
      const { centre, volume } = collocation.domain;
      const source = weightedSource(toPoints(sources), weights, arena);
      const { layers, levels, residuals } = await collocation.solve(arena, source);
      const [{ potential, gradient, local }, jet, { kernels }] = [zeroField(x.length / 3), arena.floats(10), heap()];
      toPoints(x).forEach((point, j) => {
        potential[j] = levels[0] + source.strength * collocation.quadratic(point);
        for (let c = 0; c < 3; c++) {
          gradient[3 * j + c] = (source.strength * (point[c] - centre[c])) / (3 * volume);
          local[6 * j + PACKED[4 * c]] = source.strength / (3 * volume);
        }
        for (const { nodes, solid, rows } of layers) {
          const layer = [nodes.address, nodes.stride, nodes.count, ...point, rows.byteOffset];
          if (solid) kernels.layerField(jet.byteOffset, ...layer, 0);
          else {
            kernels.chargeField(jet.byteOffset, ...layer);
            kernels.chargeCurvature(jet.byteOffset + 32, ...layer);
          }
          potential[j] += jet[0];
          for (let c = 0; c < 3; c++) gradient[3 * j + c] += jet[1 + c];
          for (let c = 0; c < 6; c++) local[6 * j + c] += jet[4 + c];
        }
      });
      return { potential, gradient, local, residual: residuals[0] };
    });
  }

  /** R(xⱼ; xₖ) and its gradient in xⱼ. */
  async pairs(x: Float64Array): Promise<ChargePairs> {
    const { rows, residuals } = await this.between(toPoints(x), unitSources, true);
    const sites = x.length / 3;
    const isValue = (at: number): boolean => Math.floor(at / sites) % 4 === 0;
    const [matrix, slopes] = [true, false].map((kind) => rows.filter((_, at) => isValue(at) === kind));
    return { ...listedPairs(matrix, slopes), residuals };
  }

  /** ∇ₓ∇ᵧR(xⱼ; xₖ), 3N × 3N. */
  async mixed(x: Float64Array): Promise<Float64Array> {
    return (await this.between(toPoints(x), dipoleSources, false)).rows;
  }

  /** The same from the charges alone, at a tenth of the cost. Its error is of first order in the residual. */
  roughMixed(x: Float64Array): Promise<Float64Array> {
    return withArenaAsync(async (arena) => {
      const [points, n, { collocation }] = [toPoints(x), x.length, this];
      const sources = dipoleSources(points);
      const rows = await collocation.strengths(arena, sources);
      const layers = [{ nodes: collocation.system.charges, solid: false, rows }];
      const mixed = await this.fields(points, false, sources, { layers, levels: new Float64Array(0) });
      return mixed.map((value, at) => (value + mixed[(at % n) * n + Math.floor(at / n)]) / 2);
    });
  }

  /** Rows for the value at each point, if `valued`, and for its gradient, and a column for each source at each point. */
  private async between(
    points: readonly Vec3[],
    sourcesAt: (points: readonly Vec3[]) => Sources,
    valued: boolean,
  ): Promise<{ rows: Float64Array; residuals: Residual[] }> {
    const [width, columns] = [valued ? 4 : 3, sourcesAt(points).count];
    const [rows, residuals] = [new Float64Array(width * points.length * columns), [] as Residual[]];
    const nodes = this.collocation.system.chunks.reduce((sum, chunk) => sum + chunk.nodes.count, 0);
    const batches = ranges(points.length, BATCH_NUMBERS / (4 * nodes));
    for (const [left, right] of batches) {
      await withArenaAsync(async (arena) => {
        const sources = sourcesAt(points.slice(left, right));
        const solutions = await this.collocation.solve(arena, sources);
        for (const [top, bottom] of batches) {
          const block = await this.fields(points.slice(top, bottom), valued, sources, solutions);
          for (let i = 0; i < width * (bottom - top); i++) {
            const row = block.subarray(i * sources.count, (i + 1) * sources.count);
            rows.set(row, (width * top + i) * columns + residuals.length);
          }
        }
        residuals.push(...solutions.residuals);
      });
    }
    return { rows, residuals };
  }

  /** The same for some solved sources, as a product of the targets' kernels with each layer's strengths. */
  private fields(
    targets: readonly Vec3[],
    valued: boolean,
    { count, strength }: Sources,
    { layers, levels }: Omit<Solutions, 'residuals'>,
  ): Promise<Float64Array> {
    return withArenaAsync(async (arena) => {
      const [{ collocation }, { kernels }] = [this, heap()];
      const { centre, volume } = collocation.domain;
      const block = zeros(arena, (valued ? 4 : 3) * targets.length, count);
      block.data.set(
        targets.flatMap((point) => [
          ...(valued ? levels.map((level) => level + strength * collocation.quadratic(point)) : []),
          ...point.flatMap((x, c) => Array(count).fill((strength * (x - centre[c])) / (3 * volume))),
        ]),
      );
      for (const { nodes, solid, rows } of layers) {
        await withArenaAsync((inner) => {
          const [n, kernel] = [nodes.count, zeros(inner, block.rows, nodes.count)];
          let row = kernel.data.byteOffset;
          for (const point of targets) {
            const pair = [nodes.address, nodes.stride, n, ...point];
            if (valued) kernels[solid ? 'solidRow' : 'addChargeRow'](row, ...pair, 1);
            row += valued ? 8 * n : 0;
            kernels[solid ? 'solidGradientRows' : 'chargeGradientRows'](row, ...pair);
            row += 24 * n;
          }
          return addProduct(collocation.system.pool, block, kernel, { data: rows, rows: count, columns: n });
        });
      }
      return block.data.slice();
    });
  }
}
