import { meanWeights } from '../../equation/system.ts';
import type { Domain } from '../../geometry/body.ts';
import { shareBody } from '../../geometry/domain.ts';
import { distance, type Vec3 } from '../../geometry/vector.ts';
import type { NodeSet } from '../../quadrature/node-set.ts';
import { type Arena, heap } from '../../simd/heap.ts';
import type { ChargeSystem } from './system.ts';

/** Sources that are solved for together. */
export interface Sources {
  readonly count: number;
  /** The whole strength of each: 0 for a dipole. */
  readonly strength: number;
  /** Writes each one's solid-angle kernel at the nodes into a zeroed row, and returns their volume potentials. */
  fill(rows: Float64Array, nodes: NodeSet): number[];
}

/** ∮ r² and ∮ r, for the flux r that a solution leaves on the wall. The second would vanish if quadrature were exact. */
export interface Residual {
  readonly square: number;
  readonly leak: number;
  /** The root of the sum of the squares of the charges' shares in `leak`, which cannot cancel. */
  readonly scatter: number;
}

/** For each source, R(x) = strength·P(x)/V + level + the fields of some layers, each with a row of strengths a source. */
export interface Solutions {
  readonly layers: readonly { nodes: NodeSet; solid: boolean; rows: Float64Array }[];
  readonly levels: Float64Array;
  readonly residuals: readonly Residual[];
}

/**
 * The Green's function from charges beyond the wall. G̃ = Φ + P/V + Σ aᵢbᵢ + a constant has the right source and mean,
 * and no flux at the feet. Between them it leaves a flux r, and by Green's identity
 *
 *     G(x; y) = G̃(x; y) − ∮ G̃(·; x) r(·; y) + ∮ (G̃ − G)(·; x) r(·; y).
 *
 * The first integral is taken, for every x at once, by one solve with the transposed matrix. The second is the error,
 * and is of second order in r.
 */
export class Collocation {
  /** ∂ₙP·area/V at the feet, and for each chunk that and P/V. */
  private readonly atFeet: Float64Array;
  private readonly atNodes: { outflow: Float64Array; quadratic: Float64Array }[];

  constructor(
    readonly system: ChargeSystem,
    readonly domain: Domain,
  ) {
    this.atFeet = meanWeights(domain, system.feet);
    this.atNodes = system.chunks.map(({ nodes }) => ({
      outflow: meanWeights(domain, nodes),
      quadratic: Float64Array.from({ length: nodes.count }, (_, i) => this.quadratic(nodes.point(i))),
    }));
  }

  /** P/V */
  quadratic(point: Vec3): number {
    return distance(point, this.domain.centre) ** 2 / (6 * this.domain.volume);
  }

  /** The charges' strengths a, a row for each source. */
  async strengths(arena: Arena, { count, strength, fill }: Sources): Promise<Float64Array> {
    const { system, atFeet } = this;
    const rows = arena.floats(count * atFeet.length);
    fill(rows, system.feet);
    for (let at = 0; at < rows.length; at++) rows[at] = strength * atFeet[at % atFeet.length] - rows[at];
    await system.solve(rows);
    return rows;
  }

  async solve(arena: Arena, sources: Sources): Promise<Solutions> {
    const [{ system, domain, atFeet }, { count, strength, fill }] = [this, sources];
    const { charges, feet, volumes, wallPotentials } = system;
    const m = charges.count;
    const [strengths, adjoint] = [await this.strengths(arena, sources), arena.floats(count * m)];
    const layers = [{ nodes: charges, solid: false, rows: strengths }];
    const [levels, squares, leaks, scatters] = [0, 1, 2, 3].map(() => new Float64Array(count));
    levels.fill((-strength * shareBody(domain).gyration) / (6 * domain.volume));
    for (const [index, chunk] of system.chunks.entries()) {
      const [{ nodes }, { outflow }] = [chunk, this.atNodes[index]];
      const n = nodes.count;
      // These become −r times the nodes' areas.
      const rows = arena.floats(count * n);
      fill(rows, nodes).forEach((volume, k) => (levels[k] -= volume / domain.volume));
      if (strength !== 0) for (let at = 0; at < count * n; at++) rows[at] -= strength * outflow[at % n];
      await system.propagate(chunk, strengths, rows, adjoint);
      for (let k = 0; k < count; k++) for (let i = 0; i < n; i++) leaks[k] -= rows[k * n + i];
      layers.push({ nodes, solid: false, rows });
    }

    // The mean of r is an error of quadrature alone. Taking it off leaves only that on the part of G̃ that varies.
    layers.slice(1).forEach(({ nodes, rows }, index) => {
      const [n, { quadratic }] = [nodes.count, this.atNodes[index]];
      for (let k = 0; k < count; k++) {
        for (let i = 0; i < n; i++) {
          const flux = (rows[k * n + i] += (leaks[k] * nodes.area(i)) / domain.area);
          levels[k] += flux * quadratic[i];
          squares[k] += (flux * flux) / nodes.area(i);
        }
      }
    });
    for (let at = 0; at < count * m; at++)
      adjoint[at] += (leaks[Math.floor(at / m)] * wallPotentials[at % volumes.length]) / domain.area;

    await system.solve(adjoint, true);
    for (let k = 0; k < count; k++) {
      for (let i = 0, at = k * m; i < m; i++, at++) {
        levels[k] += adjoint[at] * atFeet[i] - (strengths[at] * volumes[i % volumes.length]) / domain.volume;
        adjoint[at] = -adjoint[at];
        scatters[k] += (strengths[at] * system.strays[i % volumes.length]) ** 2;
      }
    }
    const residuals = Array.from(squares, (square, k) => ({ square, leak: leaks[k], scatter: Math.sqrt(scatters[k]) }));
    return { layers: [...layers, { nodes: feet, solid: true, rows: adjoint }], levels, residuals };
  }
}

/** One source that is the weighted sum of some points. */
export const weightedSource = (points: readonly Vec3[], weights: Float64Array, work: Arena): Sources => ({
  count: 1,
  strength: weights.reduce((sum, weight) => sum + weight, 0),
  fill(row, { address, stride, count }) {
    const [{ solidRow, axpy }, own] = [heap().kernels, work.floats(count).byteOffset];
    let volume = 0;
    points.forEach((point, j) => {
      volume += weights[j] * solidRow(own, address, stride, count, ...point);
      axpy(row.byteOffset, weights[j], own, count);
    });
    return [volume];
  },
});

export const unitSources = (points: readonly Vec3[]): Sources => ({
  count: points.length,
  strength: 1,
  fill: (rows, { address, stride, count }) =>
    points.map((point, k) =>
      heap().kernels.solidRow(rows.byteOffset + 8 * k * count, address, stride, count, ...point),
    ),
});

/** Three dipoles at each point. Their levels are not right, so only their fields' derivatives are. */
export const dipoleSources = (points: readonly Vec3[]): Sources => ({
  count: 3 * points.length,
  strength: 0,
  fill(rows, { address, stride, count }) {
    points.forEach((point, k) =>
      heap().kernels.solidGradientRows(rows.byteOffset + 24 * k * count, address, stride, count, ...point),
    );
    return [];
  },
});
