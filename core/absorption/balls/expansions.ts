import type { Vec3 } from '../../geometry/vector.ts';
import { NodeSet } from '../../quadrature/node-set.ts';
import { Arena, withArenaAsync } from '../../simd/heap.ts';
import { type KernelPool, ranges } from '../../simd/kernel-pool.ts';
import { indexOf, recurrenceTable, scaleTable, sizeOf } from './harmonics.ts';

/** Translations between two expansions of this degree still keep their factorials within the range of a double. */
export const MAX_DEGREE = 160;
/** About MAX_DEGREE/e, the length that keeps n!/lengthⁿ nearest to 1. */
const FACTORIAL_UNIT = 64;
/** The cost of one coefficient at one node, or for another coefficient. It decides only whether workers join in. */
const TERM_SECONDS = 5e-10;
const NODES_A_CALL = 1024;

export interface Sphere {
  readonly centre: Vec3;
  readonly radius: number;
  readonly degree: number;
  /** Only the degrees up to this one act on a wall's nodes, or feel them. */
  readonly wallDegree: number;
}

let tables: { recurrence: Float64Array; scales: Float64Array } | undefined;

function sharedTables(): NonNullable<typeof tables> {
  const arena = new Arena();
  return (tables ??= {
    recurrence: arena.copy(recurrenceTable(MAX_DEGREE + 1)),
    scales: arena.copy(scaleTable(MAX_DEGREE, FACTORIAL_UNIT)),
  });
}

/**
 * Harmonic fields about several spheres: multipoles Σ M (a/r)ⁿ⁺¹ Y outside each, and local expansions Σ L (r/a)ⁿ Y
 * inside. A charge q at the centre has M(0, 0) = q/4πa. A vector holds one sphere's coefficients after another's, and
 * lies in the kernels' memory.
 */
export class Expansions {
  /** Where each sphere's coefficients begin, and where the last one's end. */
  readonly firsts = [0];
  readonly size: number;
  private readonly table: Float64Array;

  /** @param accuracy A term is left out where distance has weakened it by this factor. */
  constructor(
    private readonly pool: KernelPool,
    arena: Arena,
    readonly spheres: readonly Sphere[],
    private readonly accuracy: number,
  ) {
    spheres.forEach(({ degree }, j) => this.firsts.push(this.firsts[j] + sizeOf(degree)));
    this.size = this.firsts[spheres.length];
    this.table = arena.floats(8 * spheres.length);
    spheres.forEach(({ centre, radius, degree, wallDegree }, j) =>
      this.table.set([...centre, radius, degree, Math.min(degree, wallDegree), this.firsts[j]], 8 * j),
    );
  }

  /** One sphere's part of a vector. */
  of(vector: Float64Array, j: number): Float64Array {
    return vector.subarray(this.firsts[j], this.firsts[j + 1]);
  }

  /** Adds the field of the first `count` multipoles at the nodes: of every degree, or of those that a wall feels. */
  addFields(
    out: Float64Array,
    nodes: NodeSet,
    multipoles: Float64Array,
    degrees: 'all' | 'wall',
    count = this.spheres.length,
  ): Promise<void> {
    const { table, accuracy } = this;
    const calls = ranges(nodes.count, NODES_A_CALL).map(([from, to]) => [
      ...[out.byteOffset + 8 * from, nodes.address + 8 * from, nodes.stride, to - from],
      ...[table.byteOffset, count, multipoles.byteOffset, sharedTables().recurrence.byteOffset],
      ...[accuracy, Number(degrees === 'all')],
    ]);
    return this.pool.run('addMultipoleFields', calls, TERM_SECONDS * this.size * nodes.count);
  }

  /** Adds to each sphere's local expansion the multipoles of all the others. */
  addTranslations(locals: Float64Array, multipoles: Float64Array): Promise<void> {
    const { table, spheres, accuracy } = this;
    const calls = spheres.map((_, j) => [
      ...[locals.byteOffset, table.byteOffset + 64 * j, table.byteOffset, spheres.length, multipoles.byteOffset],
      ...[sharedTables().scales.byteOffset, FACTORIAL_UNIT, accuracy],
    ]);
    return this.pool.run('addTranslations', calls, TERM_SECONDS * this.size ** 2);
  }

  /** Adds the local expansions of the solid-angle layer with the given values at the nodes. */
  addDoubleLayer(locals: Float64Array, nodes: NodeSet, values: Float64Array): Promise<void> {
    return this.gather(nodes, values, (j, [x, y, z], degree) => {
      const [local, half] = [this.of(locals, j), 0.5 / this.spheres[j].radius ** 2];
      // −a·∇ raises the degree of (a/r)ⁿ⁺¹ Y by one, and the local coefficient is its conjugate.
      for (let n = 0; n <= degree; n++) {
        for (let m = 0; m <= n; m++) {
          const at = indexOf(n + 1, m);
          const level = 2 * Math.sqrt((n + 1) ** 2 - m * m);
          const up = Math.sqrt((n + m + 1) * (n + m + 2));
          const down = Math.sqrt((n - m + 1) * (n - m + 2));
          const raised = up * (x[at + 2] + y[at + 3]);
          if (m === 0) {
            local[indexOf(n, 0)] += half * (level * z[at] + 2 * raised);
            continue;
          }
          local[indexOf(n, m)] += half * (level * z[at] + raised - down * (x[at - 2] - y[at - 1]));
          local[indexOf(n, m) + 1] -=
            half * (level * z[at + 1] + up * (x[at + 3] - y[at + 2]) - down * (x[at - 1] + y[at - 2]));
        }
      }
    });
  }

  /** Adds the local expansions of charges at the nodes. */
  addCharges(locals: Float64Array, nodes: NodeSet, charges: Float64Array): Promise<void> {
    return withArenaAsync(async (arena) => {
      // With every node's area vector along z, the last of the three moments is that of the charges.
      const upright = NodeSet.allocate(arena, nodes.count);
      for (let i = 0; i < nodes.count; i++) upright.set(i, nodes.point(i), [0, 0, 1]);
      await this.gather(upright, charges, (j, [, , z], degree) => {
        const [local, { radius }] = [this.of(locals, j), this.spheres[j]];
        for (let at = 0; at < sizeOf(degree); at++) local[at] += ((at % 2 === 0 ? 1 : -1) * z[at]) / radius;
      });
    });
  }

  /** Hands `use` each sphere's Σ weight·(area vector/4π)·(a/r)ⁿ⁺¹ Y, by component, to one above its wall degree. */
  private gather(
    nodes: NodeSet,
    weights: Float64Array,
    use: (j: number, moments: Float64Array[], degree: number) => void,
  ): Promise<void> {
    return withArenaAsync(async (arena) => {
      const degrees = this.spheres.map(({ degree, wallDegree }) => Math.min(degree, wallDegree));
      const all = arena.floats(degrees.reduce((sum, degree) => sum + 3 * sizeOf(degree + 1), 0));
      let used = 0;
      const moments = degrees.map((degree) => [0, 1, 2].map(() => all.subarray(used, (used += sizeOf(degree + 1)))));
      const calls = moments.map(([first], j) => [
        ...[first.byteOffset, first.length, nodes.address, nodes.stride, nodes.count, weights.byteOffset],
        ...[this.table.byteOffset + 64 * j, sharedTables().recurrence.byteOffset, this.accuracy],
      ]);
      await this.pool.run('addNodeMoments', calls, 2 * TERM_SECONDS * this.size * nodes.count);
      moments.forEach((own, j) => use(j, own, degrees[j]));
    });
  }
}
