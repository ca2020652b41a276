import { setImmediate } from 'node:timers/promises';
import { meanWeights } from '../../equation/system.ts';
import type { Body } from '../../geometry/body.ts';
import { sharedFloats } from '../../parallel/shared.ts';
import type { Side } from '../../geometry/side.ts';
import { Tile } from '../../geometry/tile.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import { Group } from '../../linear/group.ts';
import { factor, solve, withPivots } from '../../linear/lu.ts';
import { type HeapMatrix, zeros } from '../../linear/matrix.ts';
import { NearField } from '../../quadrature/near-field.ts';
import { type Discretisation, layPanels } from '../../quadrature/panels.ts';
import { type Arena, heap, withArenaAsync } from '../../simd/heap.ts';
import type { Solver } from '../../solver/solver.ts';
import { splitBySize } from '../../solver/tiling.ts';
import { depthIn } from '../targets.ts';
import { type Clusters, clusterNodes } from './clusters.ts';
import type { Facets } from './facets.ts';
import type { Release } from './fields.ts';
import type { Footprint } from './footprint.ts';
import { footprintsOn, type Ground } from './imprint.ts';
import { levelAt } from './response.ts';
import { AREA, type Gather, gatherPoints, SAMPLE_SIZE, WIDTH } from './samples.ts';

/** Tiles are no longer than this many spacings, so that clusters come out round. */
const TILE_SIZE = 1;
/** Bends may call for this many times the clusters that were wanted. */
const MOST_CLUSTERS = 1.8;
/** Rows between two looks at the abort signal. */
const ROWS_AT_ONCE = 256;

/** The wall's response W between clusters of its nodes, as data that can be posted to a worker. */
export interface ResponseTable {
  readonly side: Side;
  readonly samples: Float64Array;
  /** Symmetric, a row for each cluster. */
  readonly matrix: Float64Array;
  readonly release?: Release;
}

/** A table as windows see it. */
export class TabulatedWall implements Ground {
  readonly side: Side;
  readonly gather: Gather;
  /** The clusters' mean width. */
  private readonly width: number;

  constructor(
    private readonly table: ResponseTable,
    private readonly body: Body,
  ) {
    const { side, samples } = table;
    [this.side, this.gather] = [side, gatherPoints(samples)];
    let sum = 0;
    for (let at = 0; at < samples.length; at += SAMPLE_SIZE) sum += samples[at + AREA] * samples[at + WIDTH];
    this.width = sum / body.area;
  }

  survey(point: Vec3): ReturnType<Ground['survey']> {
    return { normal: this.body.nearest(point).normal, width: this.width };
  }

  /** W f on every cluster. */
  response({ indices, weights }: Footprint): Float64Array {
    const { matrix, samples } = this.table;
    const count = samples.length / SAMPLE_SIZE;
    const sum = new Float64Array(count);
    weights.forEach((weight, k) => {
      if (weight !== 0) for (let i = 0, at = indices[k] * count; i < count; i++) sum[i] += weight * matrix[at + i];
    });
    return sum;
  }

  /** ⟨f, W f⟩ */
  selfResponse({ indices, weights }: Footprint): number {
    const { matrix, samples } = this.table;
    const count = samples.length / SAMPLE_SIZE;
    return weights.reduce(
      (sum, weight, j) =>
        sum + weight * weights.reduce((row, w, k) => row + w * matrix[indices[j] * count + indices[k]], 0),
      0,
    );
  }
}

/** Solves the wall's equation for functions that are constant on each of about `wanted` clusters, by Galerkin's method. */
export function tabulateResponse(solver: Solver, facets: Facets, wanted: number, from?: Vec3): Promise<ResponseTable> {
  return withArenaAsync(async (arena) => {
    const { domain, side, pool } = solver;
    solver.resources.onProgress?.('tabulating the surrogate');
    const spacing = Math.sqrt(domain.area / wanted);
    const tiles = domain.surface.patches.flatMap((patch) => splitBySize(new Tile(patch), TILE_SIZE * spacing));
    const wall = layPanels(arena, tiles, 1, new Group());
    const widths = tiles.map(({ root }) => facets.leastWidth(root));
    const clusters = clusterNodes(wall.nodeSet, widths, wanted, MOST_CLUSTERS * wanted);
    const { operator, layers, volumes, levels } = await assemble(solver, arena, wall, clusters, from);
    const count = operator.rows;
    const solutions = arena.copy(layers);
    if (side === 'interior')
      for (let at = 0; at < solutions.length; at++)
        solutions[at] += (levels[Math.floor(at / count)] - volumes[at % count]) / domain.volume;
    const factors = withPivots(arena, operator);
    await factor(pool, [factors]);
    await solve(pool, [{ factors, address: solutions.byteOffset, step: count, count: count + 1 }]);
    for (let at = 0; at < solutions.length; at++) solutions[at] -= 2 * layers[at];
    const matrix = sharedFloats(count * count);
    for (let j = 0; j < count; j++)
      for (let k = 0; k < count; k++) matrix[j * count + k] = (solutions[j * count + k] + solutions[k * count + j]) / 2;
    const table = { side, samples: clusters.samples, matrix };
    if (!from) return table;
    if (depthIn(domain, side, from) > spacing)
      return { ...table, release: { point: from, response: solutions.slice(count * count) } };
    const ground = new TabulatedWall(table, domain);
    const footprint = footprintsOn(ground, domain.nearest(from).point, 0).own;
    return { ...table, release: { point: from, footprint, response: ground.response(footprint) } };
  });
}

/** Means over each cluster. `layers` and `levels` have an entry for a unit flux on each, and then for the release point. */
interface Assembly {
  readonly operator: HeapMatrix;
  readonly layers: Float64Array;
  readonly volumes: Float64Array;
  readonly levels: Float64Array;
}

async function assemble(
  { domain, side, pool, resources }: Solver,
  arena: Arena,
  { panels, nodeSet }: Discretisation,
  { owners, samples }: Clusters,
  from = domain.centre,
): Promise<Assembly> {
  const [{ address, stride, count: n }, count, { kernels }] = [nodeSet, samples.length / SAMPLE_SIZE, heap()];
  const request = { panels, sources: nodeSet, targets: nodeSet, includesSelf: true, layers: 2 } as const;
  const near = await NearField.compute(pool, arena, request);
  const shares = Float64Array.from(owners, (owner, i) => nodeSet.area(i) / samples[SAMPLE_SIZE * owner + AREA]);
  const [operator, layers] = [zeros(arena, count, count), new Float64Array((count + 1) * count)];
  const [volumes, levels] = [new Float64Array(count), new Float64Array(count + 1).fill(levelAt(domain, from), count)];
  const [row, solid, charge] = [0, 1, 2].map(() => arena.floats(n));
  const members = Array.from({ length: count }, (): number[] => []);
  owners.forEach((owner, i) => members[owner].push(i));
  const [mean, inside] = [meanWeights(domain, nodeSet), side === 'interior'];
  for (let target = 0; target < count; target++) {
    solid.fill(0);
    charge.fill(0);
    for (const i of members[target]) {
      const volume = kernels.solidRow(row.byteOffset, address, stride, n, ...nodeSet.point(i));
      near.addToRow('solid', i, row);
      kernels.axpy(solid.byteOffset, shares[i], row.byteOffset, n);
      kernels.addChargeRow(row.fill(0).byteOffset, address, stride, n, ...nodeSet.point(i), 1);
      near.addToRow('charge', i, row);
      kernels.axpy(charge.byteOffset, shares[i], row.byteOffset, n);
      volumes[target] += shares[i] * (volume + near.volumeCorrection(i));
      levels[target] += shares[i] * levelAt(domain, nodeSet.point(i));
    }
    let sum = 0;
    for (let i = 0; i < n; i++) {
      sum += solid[i];
      operator.data[target * count + owners[i]] += inside ? mean[i] - solid[i] : solid[i];
      layers[owners[i] * count + target] += shares[i] * charge[i];
    }
    operator.data[target * count + target] += inside ? sum : 1 - sum;
    if (target % ROWS_AT_ONCE === 0) await setImmediate(resources.signal?.throwIfAborted());
  }
  kernels.addChargeRow(row.fill(0).byteOffset, address, stride, n, ...from, 1);
  owners.forEach((owner, i) => (layers[count * count + owner] += shares[i] * row[i]));
  return { operator, layers, volumes, levels };
}
