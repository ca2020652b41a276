import { pointAt, subtract, type Vec3 } from '../geometry/vector.ts';
import type { SolvedField } from '../green/bulk/wall-values.ts';
import { listedPairs, type Pairs, zeroField } from '../green/regular-part.ts';
import { addPlainProduct, addProduct, type HeapMatrix, rowProducts, setGram, zeros } from '../linear/matrix.ts';
import { type Arena, heap, withArena, withArenaAsync } from '../simd/heap.ts';
import { addBubbles, startWithHats } from './descent.ts';
import type { Hypersingular } from './system.ts';

/** The loads of some points or of their derivatives, a row each, and the like of N/V. */
interface Loads extends HeapMatrix {
  readonly volumes: Float64Array;
}

/**
 * The interior Green's function of a polyhedron by Galerkin's method. With the volume potential N, and the load
 * b(y)·v = K v(y) − mean K v on each function v,
 *
 *     R(x; y) = b(x)·W⁻¹ b(y) + (mean N − N(x) − N(y))/V.
 *
 * W⁻¹ b(y) is G on the wall, up to a constant. The form is symmetric, and more functions can only raise an energy.
 */
export class PolyhedronValues {
  private readonly size: number;

  /** @param quadratic With the bubbles, which cost an iterative solve. */
  constructor(
    private readonly system: Hypersingular,
    private readonly centre: Vec3,
    private readonly quadratic: boolean,
  ) {
    this.size = quadratic ? system.space.size : system.mesh.vertexCount;
  }

  /** Writes the load of weighted sources, and returns their Σ weight·N/V. */
  load(out: Float64Array, sources: Float64Array, weights: Float64Array): number {
    const { nodes, space, means, volume } = this.system;
    return withArena((arena) => {
      const [row, sum] = [arena.floats(nodes.count), arena.floats(nodes.count)];
      const { solidRow, axpy } = heap().kernels;
      let [total, potential] = [0, 0];
      weights.forEach((weight, j) => {
        potential +=
          weight * solidRow(row.byteOffset, nodes.address, nodes.stride, nodes.count, ...this.at(sources, j));
        axpy(sum.byteOffset, weight, row.byteOffset, nodes.count);
        total += weight;
      });
      for (let i = 0; i < out.length; i++) out[i] = -total * means[i];
      space.addTested(sum, out);
      return potential / volume;
    });
  }

  /** The field at the sites of sources whose solution is u, whose weights sum to `total`, and whose load gave `potential`. */
  fieldOf(x: Float64Array, u: Float64Array, total: number, potential: number): SolvedField {
    const { nodes, space, means, volume, meanPotential } = this.system;
    return withArena((arena) => {
      const [values, jet, field] = [arena.floats(nodes.count), arena.floats(10), zeroField(x.length / 3)];
      const { layerField, dot } = heap().kernels;
      space.atNodes(u, values);
      const level = (total * meanPotential) / volume - potential - dot(means.byteOffset, u.byteOffset, u.length);
      const wall = [nodes.address, nodes.stride, nodes.count];
      for (let j = 0; j < field.potential.length; j++) {
        layerField(jet.byteOffset, ...wall, ...this.at(x, j), values.byteOffset, total / volume);
        field.potential[j] = jet[0] + level;
        field.gradient.set(jet.subarray(1, 4), 3 * j);
        field.local.set(jet.subarray(4), 6 * j);
      }
      return { ...field, algebraicError: 0 };
    });
  }

  /** One solve for all the weighted sources together gives their field at each site. By default the sites are the sources. */
  field(x: Float64Array, weights: Float64Array, sources = x): Promise<SolvedField> {
    return withArenaAsync(async (arena) => {
      const u = zeros(arena, 1, this.size);
      const potential = this.load(u.data, sources, weights);
      await this.solve(u);
      const total = weights.reduce((sum, weight) => sum + weight, 0);
      return this.fieldOf(x, u.data, total, potential);
    });
  }

  /** R(placeᵢ; xₖ), a row for each place. */
  matrix(places: Float64Array, x: Float64Array): Promise<Float64Array> {
    return withArenaAsync(async (arena) => this.regular(this.charges(arena, places), await this.solved(arena, x)));
  }

  /**
   * Fills `out` with B S Bᵀ, where Sᵢₖ = R(placeᵢ; placeₖ) − shiftᵢ − shiftₖ and B has fewer rows than there are places.
   * The hats may be too coarse for their quadrature, so each place is made to see the whole solid angle. Its error then
   * no longer grows with G's level.
   */
  project(places: Float64Array, shifts: readonly number[], basis: HeapMatrix, out: HeapMatrix): Promise<void> {
    return withArenaAsync(async (arena) => {
      const [loads, { system, size }] = [this.charges(arena, places), this];
      const { means, pool, meanPotential, volume } = system;
      for (let at = 0; at < loads.data.length; at += size) {
        let angle = 1;
        for (let i = 0; i < size; i++) angle += loads.data[at + i];
        for (let i = 0; i < size; i++) loads.data[at + i] = (loads.data[at + i] + means[i]) / angle - means[i];
      }
      const combined = zeros(arena, basis.rows, size);
      await addPlainProduct(pool, combined, basis, loads);
      await system.solveHats(combined.data, size, true);
      await setGram(pool, out, combined);
      // The rest of S is −(own ⊗ 1 + 1 ⊗ own).
      const own = shifts.map((shift, k) => shift + loads.volumes[k] - meanPotential / volume / 2);
      const [ofOwn, ofOnes] = [own, own.map(() => 1)].map((row) => {
        const sums = zeros(arena, basis.rows, 1);
        rowProducts(sums.data, basis.data, arena.copy(row), basis.columns);
        return sums;
      });
      await addProduct(pool, out, ofOwn, ofOnes, -1);
      await addProduct(pool, out, ofOnes, ofOwn, -1);
    });
  }

  /** R(xⱼ; xₖ) and its gradient in xⱼ, from one solve a site. */
  pairs(x: Float64Array): Promise<Pairs> {
    return withArenaAsync(async (arena) => {
      const [solved, dipoles] = [await this.solved(arena, x), this.dipoles(arena, x)];
      const slopes = await this.products(dipoles, solved);
      return listedPairs(
        await this.regular(this.charges(arena, x), solved),
        slopes.map((slope, at) => slope - dipoles.volumes[Math.floor(at / solved.rows)]),
      );
    });
  }

  /** ∇ₓ∇ᵧR(xⱼ; xₖ), 3N × 3N. */
  mixed(x: Float64Array): Promise<Float64Array> {
    return withArenaAsync(async (arena) => {
      const dipoles = this.dipoles(arena, x);
      const solved = { ...dipoles, data: arena.copy(dipoles.data) };
      await this.solve(solved);
      return this.products(dipoles, solved);
    });
  }

  private at(x: Float64Array, j: number): Vec3 {
    return subtract(pointAt(x, j), this.centre);
  }

  private async solve({ data, rows, columns }: HeapMatrix): Promise<void> {
    if (!this.quadratic) return this.system.solveHats(data, columns);
    await withArenaAsync(async (arena) => {
      const residual = arena.floats(columns);
      for (let k = 0; k < rows; k++) {
        const u = data.subarray(k * columns, (k + 1) * columns);
        await startWithHats(this.system, u, residual);
        await addBubbles(this.system, u, residual);
      }
    });
  }

  private async solved(arena: Arena, x: Float64Array): Promise<Loads> {
    const loads = this.charges(arena, x);
    await this.solve(loads);
    return loads;
  }

  private charges(arena: Arena, x: Float64Array): Loads {
    const [{ size }, { nodes, space, means, volume }] = [this, this.system];
    const [loads, row] = [zeros(arena, x.length / 3, size), arena.floats(nodes.count)];
    const { solidRow, axpy } = heap().kernels;
    const volumes = Float64Array.from({ length: loads.rows }, (_, j) => {
      const load = loads.data.subarray(j * size, (j + 1) * size);
      const potential = solidRow(row.byteOffset, nodes.address, nodes.stride, nodes.count, ...this.at(x, j));
      axpy(load.byteOffset, -1, means.byteOffset, size);
      space.addTested(row, load);
      return potential / volume;
    });
    return { ...loads, volumes };
  }

  private dipoles(arena: Arena, x: Float64Array): Loads {
    const [{ size }, { nodes, space }] = [this, this.system];
    const [loads, rows] = [zeros(arena, x.length, size), arena.floats(3 * nodes.count)];
    for (let j = 0; j < x.length / 3; j++) {
      heap().kernels.solidGradientRows(rows.byteOffset, nodes.address, nodes.stride, nodes.count, ...this.at(x, j));
      for (let c = 0; c < 3; c++)
        space.addTested(
          rows.subarray(c * nodes.count),
          loads.data.subarray((3 * j + c) * size, (3 * j + c + 1) * size),
        );
    }
    // With no values on the wall, the field is that of −N/V alone.
    return { ...loads, volumes: this.fieldOf(x, arena.floats(size), -1, 0).gradient };
  }

  private products(targets: Loads, solved: Loads): Promise<Float64Array> {
    return withArenaAsync(async (arena) => {
      const block = zeros(arena, targets.rows, solved.rows);
      await addProduct(this.system.pool, block, targets, solved);
      return block.data.slice();
    });
  }

  private async regular(targets: Loads, solved: Loads): Promise<Float64Array> {
    const level = this.system.meanPotential / this.system.volume;
    const matrix = await this.products(targets, solved);
    for (let i = 0, at = 0; i < targets.rows; i++)
      for (let k = 0; k < solved.rows; k++) matrix[at++] += level - targets.volumes[i] - solved.volumes[k];
    return matrix;
  }
}
