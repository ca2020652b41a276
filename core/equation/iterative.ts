import type { Vec3 } from '../geometry/vector.ts';
import { gmres, type Operator } from '../linear/gmres.ts';
import type { NodeSet } from '../quadrature/node-set.ts';
import { NearField } from '../quadrature/near-field.ts';
import { heap } from '../simd/heap.ts';
import { FastSum } from './multipole.ts';
import { meanWeights, type SystemRequest, type WallSystem } from './system.ts';
import { twoGrid } from './two-grid.ts';

/** The equation without its matrix: a fast sum plus near corrections inside GMRES. The wall has no symmetry here. */
export async function iterativeSystem(request: SystemRequest, accuracy: number): Promise<WallSystem> {
  const { pool, arena, body, side, wall } = request;
  const { panels, nodeSet } = wall;
  const n = nodeSet.count;
  const near = await NearField.compute(pool, arena, {
    panels,
    sources: nodeSet,
    targets: nodeSet,
    includesSelf: true,
    layers: 1,
  });
  const sum = new FastSum(pool, arena, nodeSet, accuracy);
  const solidAngle: Operator = async (u, out) => {
    await sum.apply({ solid: u }, out);
    await near.addProduct(pool, 'solid', u, out);
  };
  const rowSums = arena.floats(n);
  await solidAngle(arena.floats(n).fill(1), rowSums);
  const inside = side === 'interior';
  const volumePotential = inside ? await farVolumePotential(sum, nodeSet, body.centre) : new Float64Array(n);
  if (inside) for (let i = 0; i < n; i++) volumePotential[i] += near.volumeCorrection(i);
  const mean = arena.copy(meanWeights(body, nodeSet));
  const [precondition, u] = [await twoGrid(request), arena.floats(n)];
  const operator: Operator = async (residual, out) => {
    u.set(residual);
    await precondition?.(u);
    await solidAngle(u, out);
    const average = heap().kernels.dot(mean.byteOffset, u.byteOffset, n);
    for (let i = 0; i < n; i++) {
      const difference = rowSums[i] * u[i] - out[i];
      out[i] = inside ? difference + average : u[i] - difference;
    }
  };
  return {
    pool,
    wall,
    volumePotential,
    async solve(vectors) {
      let worst = accuracy;
      for (let at = 0; at < vectors.length; at += n) {
        const vector = vectors.subarray(at, at + n);
        worst = Math.max(worst, await gmres(operator, vector, accuracy));
        await precondition?.(vector);
      }
      return worst;
    },
  };
}

/** Σ (z − x)·n·area/8πr, as four sums of charges. */
export async function farVolumePotential(sum: FastSum, nodeSet: NodeSet, centre: Vec3): Promise<Float64Array> {
  const { data, stride, count } = nodeSet;
  const [total, moments, strengths, part] = [0, 1, 2, 3].map(() => new Float64Array(count));
  for (let c = 0; c < 3; c++) {
    for (let i = 0; i < count; i++) strengths[i] = 2 * Math.PI * data[(3 + c) * stride + i];
    await sum.apply({ charge: strengths }, part);
    for (let i = 0; i < count; i++) {
      total[i] -= (data[c * stride + i] - centre[c]) * part[i];
      moments[i] += (data[c * stride + i] - centre[c]) * strengths[i];
    }
  }
  await sum.apply({ charge: moments }, part);
  return total.map((value, i) => value + part[i]);
}
