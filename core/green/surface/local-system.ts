import type { Side } from '../../geometry/side.ts';
import { gmres } from '../../linear/gmres.ts';
import type { NodeSet } from '../../quadrature/node-set.ts';
import { type Kernel, NearField } from '../../quadrature/near-field.ts';
import { type Arena, withArenaAsync } from '../../simd/heap.ts';
import { ranges, type KernelPool } from '../../simd/kernel-pool.ts';
import type { Solver } from '../../solver/solver.ts';
import { meanWeights, type WallSystem } from '../../equation/system.ts';
import type { Load } from './loads.ts';
import type { LocalMesh } from './local-mesh.ts';

export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The values v for many loads on the unrefined mesh, by products of matrices. */
export function solveUnrefined(
  base: WallSystem,
  side: Side,
  mesh: LocalMesh,
  loads: readonly Load[],
): Promise<Float64Array[]> {
  return withArenaAsync(async (arena) => {
    const [{ indices }, { count }] = [mesh.kept, mesh.nodeSet];
    const all = arena.floats(loads.length * count);
    const rows = loads.map((_, j) => all.subarray(j * count, (j + 1) * count));
    rows.forEach((row, j) => {
      for (let i = 0; i < count; i++) row[indices[i]] = loads[j].fluxes[i];
    });
    await base.singleLayer?.(all);
    rows.forEach((row, j) => {
      for (let i = 0; i < count; i++) row[i] = side === 'interior' ? row[i] + loads[j].mean : -row[i];
    });
    await base.solve(all);
    return rows.map((row) => {
      const values = new Float64Array(count);
      for (let i = 0; i < count; i++) values[i] = row[indices[i]];
      return values;
    });
  });
}

/** out += the plain sum of a kernel over the sources, at each target. */
function addSum(
  pool: KernelPool,
  kernel: Kernel,
  targets: NodeSet,
  sources: NodeSet,
  strengths: Float64Array,
  out: Float64Array,
): Promise<void> {
  const calls = ranges(targets.count, 128).map(([from, to]) => [
    ...[out.byteOffset + 8 * from, targets.address + 8 * from, targets.stride, to - from],
    ...[sources.address, sources.stride, sources.count, strengths.byteOffset, Number(kernel === 'solid')],
  ]);
  return pool.run('addSum', calls, 2e-9 * targets.count * sources.count);
}

/**
 * The Neumann problem on a locally refined mesh: A v = ±S f. Only the rows and columns of the new nodes are computed.
 * The stored factors precondition GMRES, and on what they cannot see A is nearly ½, so a few iterations suffice.
 */
export class LocalSystem {
  /** Bounds what the last iteration left in ⟨f, v⟩. */
  algebraicError = 0;
  private near?: { fresh: NearField; kept: NearField; replaced: NearField; rowSums: Float64Array };

  /** @param allowed What the iteration may leave in ⟨f, v⟩. */
  constructor(
    private readonly solver: Solver,
    private readonly arena: Arena,
    private readonly base: WallSystem,
    readonly mesh: LocalMesh,
    private readonly allowed: number,
  ) {}

  /** The values v at the mesh's nodes, in the kernels' memory. */
  async solve(load: Load): Promise<Float64Array> {
    const { mesh, base, solver } = this;
    const [values, inside] = [this.arena.floats(mesh.nodeSet.count), solver.side === 'interior'];
    if (mesh.freshCount > 0 && !this.near) await this.prepare();
    await withArenaAsync(async (arena) => {
      const coarse = arena.floats(base.wall.nodeSet.count);
      mesh.kept.indices.forEach((index, i) => (coarse[index] = load.fluxes[mesh.freshCount + i]));
      await base.singleLayer?.(coarse);
      if (this.near) await this.addFreshTerms('charge', arena.copy(load.fluxes), values);
      mesh.kept.indices.forEach((index, i) => (values[mesh.freshCount + i] += coarse[index]));
      values.forEach((value, i) => (values[i] = inside ? value + load.mean : -value));
      if (this.near) {
        // The residual is rough, and on rough functions the operator's inverse is about 2.
        const size = 3 * Math.sqrt(inner(values, values) * inner(load.fluxes, load.fluxes));
        this.algebraicError = size * (await this.iterate(arena, values, coarse, this.allowed / size));
      }
      values.set(await this.precondition(values, coarse));
    });
    return values;
  }

  private async prepare(): Promise<void> {
    const { mesh, arena } = this;
    const { pool } = this.solver;
    const { nodeSet, freshCount, replaced } = mesh;
    const pairs = { sources: nodeSet, includesSelf: false, layers: 2 } as const;
    const near = (this.near = {
      fresh: await NearField.compute(pool, arena, {
        ...pairs,
        panels: mesh.fresh,
        targets: nodeSet,
        includesSelf: true,
      }),
      kept: await NearField.compute(pool, arena, {
        ...pairs,
        panels: mesh.kept.panels,
        targets: nodeSet.slice(0, freshCount),
      }),
      replaced: await NearField.compute(pool, arena, {
        ...pairs,
        panels: replaced.panels,
        sources: replaced.nodeSet,
        targets: nodeSet.slice(freshCount, nodeSet.count),
        layers: 1,
      }),
      rowSums: arena.floats(nodeSet.count),
    });
    await this.addChange(
      arena.floats(nodeSet.count).fill(1),
      arena.floats(replaced.nodeSet.count).fill(-1),
      near.rowSums,
    );
  }

  /** Adds a kernel's rows of the new nodes, and its columns of the new nodes in the other rows. */
  private async addFreshTerms(kernel: Kernel, x: Float64Array, out: Float64Array): Promise<void> {
    const { pool } = this.solver;
    const { nodeSet, freshCount } = this.mesh;
    const fresh = nodeSet.slice(0, freshCount);
    await addSum(pool, kernel, fresh, nodeSet, x, out);
    await addSum(pool, kernel, nodeSet.slice(freshCount, nodeSet.count), fresh, x, out.subarray(freshCount));
    await this.near?.fresh.addProduct(pool, kernel, x, out);
    await this.near?.kept.addProduct(pool, kernel, x, out);
  }

  /** Adds K x in the new rows, and in the others what it gains when the new panels take over from the replaced. */
  private async addChange(x: Float64Array, minusReplaced: Float64Array, out: Float64Array): Promise<void> {
    const { pool } = this.solver;
    const { nodeSet, freshCount, replaced } = this.mesh;
    await this.addFreshTerms('solid', x, out);
    await addSum(
      pool,
      'solid',
      nodeSet.slice(freshCount, nodeSet.count),
      replaced.nodeSet,
      minusReplaced,
      out.subarray(freshCount),
    );
    await this.near?.replaced.addProduct(pool, 'solid', minusReplaced, out.subarray(freshCount));
  }

  /** The base solution of the residual's smooth part, which is left in `coarse`, plus twice its rough part. */
  private async precondition(residual: Float64Array, coarse: Float64Array): Promise<Float64Array> {
    const smooth = this.mesh.restrict(residual);
    coarse.set(smooth);
    await this.base.solve(coarse);
    return this.mesh
      .prolong(coarse.map((value, i) => value - 2 * smooth[i]))
      .map((value, i) => value + 2 * residual[i]);
  }

  /** In a kept row the base operator returns the residual exactly, so only the change is computed there. */
  private async iterate(arena: Arena, b: Float64Array, coarse: Float64Array, accuracy: number): Promise<number> {
    const { mesh, base, solver } = this;
    const inside = solver.side === 'interior';
    const rowSums = this.near?.rowSums as Float64Array;
    const [x, minusReplaced] = [arena.floats(mesh.nodeSet.count), arena.floats(mesh.replaced.nodeSet.count)];
    const [means, baseMeans] = [mesh.nodeSet, base.wall.nodeSet].map((nodeSet) => meanWeights(solver.domain, nodeSet));
    const apply = async (residual: Float64Array, out: Float64Array): Promise<void> => {
      x.set(await this.precondition(residual, coarse));
      mesh.replaced.indices.forEach((index, i) => (minusReplaced[i] = -coarse[index]));
      await this.addChange(x, minusReplaced, out.fill(0));
      const [mean, baseMean] = [inner(means, x), inner(baseMeans, coarse)];
      for (let i = 0; i < x.length; i++) {
        const difference = rowSums[i] * x[i] - out[i];
        if (i < mesh.freshCount) out[i] = inside ? difference + mean : x[i] - difference;
        else out[i] = residual[i] + (inside ? difference + mean - baseMean : -difference);
      }
    };
    return gmres(apply, b, Math.min(accuracy, 1e-4));
  }
}
