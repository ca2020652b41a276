import type { FastSum } from '../../../equation/multipole.ts';
import { cellRule, NearField } from '../../../quadrature/near-field.ts';
import type { NodeSet } from '../../../quadrature/node-set.ts';
import type { Panel } from '../../../quadrature/panels.ts';
import { type Arena, heap } from '../../../simd/heap.ts';
import { type KernelPool, ranges } from '../../../simd/kernel-pool.ts';
import { REFLECTING } from '../layout/cell.ts';
import type { Boundary } from './panels.ts';

/** Pairs of points in one call of a direct sum, and the seconds that a pair takes. */
const [PAIRS_A_CALL, PAIR_SECONDS] = [1e6, 2e-9];

/** Cheaper cells for the lower orders, whose own error is far above the 2e-6 or less by which these change a result. */
function cheapCells({ flat, graded, order }: Panel): [number, number] | undefined {
  if (flat && !graded && order <= 3) return [4, 1];
  return order <= 8 ? [cellRule(order)[0], 0.6] : undefined;
}

/** The double layer of the whole boundary and the single layer of its absorbers, at its own nodes or at other points. */
export class Layers {
  private constructor(
    private readonly pool: KernelPool,
    private readonly sources: NodeSet,
    private readonly targets: NodeSet,
    private readonly absorbing: NearField,
    private readonly reflecting: NearField,
    private readonly fast?: FastSum,
  ) {}

  static async compute(
    pool: KernelPool,
    arena: Arena,
    { panels, nodeSet: sources }: Boundary,
    targets: NodeSet,
    fast?: FastSum,
  ): Promise<Layers> {
    const near = (layers: 1 | 2): Promise<NearField> =>
      NearField.compute(pool, arena, {
        panels: panels.filter(({ shape }) => (shape.cell.absorber === REFLECTING) === (layers === 1)),
        sources,
        targets,
        includesSelf: targets === sources,
        layers,
        cells: targets === sources ? cheapCells : undefined,
      });
    return new Layers(pool, sources, targets, await near(2), await near(1), fast);
  }

  /** out = the double layer of `solid` plus the single layer of the strengths `charge`. All are in the kernels' memory. */
  async apply(solid: Float64Array, charge: Float64Array | undefined, out: Float64Array): Promise<void> {
    const { pool } = this;
    if (this.fast) await this.fast.apply({ solid, charge }, out);
    else {
      await this.addSum(solid, true, out.fill(0));
      if (charge) await this.addSum(charge, false, out);
    }
    await this.absorbing.addProduct(pool, 'solid', solid, out);
    await this.reflecting.addProduct(pool, 'solid', solid, out);
    if (charge) await this.absorbing.addProduct(pool, 'charge', charge, out);
  }

  /** Writes the entries [from, to) of a target's row of each layer. Entries outside that range are spoilt. */
  row(target: number, from: number, to: number, solid: Float64Array, charge: Float64Array): void {
    const { solidRow, addChargeRow } = heap().kernels;
    const nodes = [this.sources.address + 8 * from, this.sources.stride, to - from, ...this.targets.point(target)];
    solidRow(solid.byteOffset + 8 * from, ...nodes);
    addChargeRow(charge.fill(0, from, to).byteOffset + 8 * from, ...nodes, 1);
    this.absorbing.addToRow('solid', target, solid);
    this.reflecting.addToRow('solid', target, solid);
    this.absorbing.addToRow('charge', target, charge);
  }

  /** ∫ 1/4π|x − z| dV(z) over the region at each target, given or not the plain sums over the nodes. */
  volumePotential(arena: Arena, plain?: Float64Array): Float64Array {
    const { sources, targets } = this;
    const row = arena.floats(sources.count);
    return Float64Array.from({ length: targets.count }, (_, i) => {
      const sum =
        plain?.[i] ??
        heap().kernels.solidRow(row.byteOffset, sources.address, sources.stride, sources.count, ...targets.point(i));
      return sum + this.absorbing.volumeCorrection(i) + this.reflecting.volumeCorrection(i);
    });
  }

  private addSum(strengths: Float64Array, solid: boolean, out: Float64Array): Promise<void> {
    const { sources, targets } = this;
    const calls = ranges(targets.count, 2 * Math.ceil(PAIRS_A_CALL / sources.count / 2)).map(([from, to]) => [
      ...[out.byteOffset + 8 * from, targets.address + 8 * from, targets.stride, to - from],
      ...[sources.address, sources.stride, sources.count, strengths.byteOffset, Number(solid)],
    ]);
    return this.pool.run('addSum', calls, PAIR_SECONDS * targets.count * sources.count);
  }
}
