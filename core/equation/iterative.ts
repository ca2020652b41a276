import type { Vec3 } from '../geometry/vector.ts';
import { gmres, type Operator } from '../linear/gmres.ts';
import { orderInterpolators } from '../quadrature/interpolation.ts';
import type { NodeSet } from '../quadrature/node-set.ts';
import { NearField } from '../quadrature/near-field.ts';
import type { Panel } from '../quadrature/panels.ts';
import { heap, withArenaAsync } from '../simd/heap.ts';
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
  const inner = (a: Float64Array, b: Float64Array): number => heap().kernels.dot(a.byteOffset, b.byteOffset, n);
  const equation: Operator = async (values, out) => {
    await solidAngle(values, out);
    const average = inner(mean, values);
    for (let i = 0; i < n; i++) {
      const difference = rowSums[i] * values[i] - out[i];
      out[i] = inside ? difference + average : values[i] - difference;
    }
  };
  const operator: Operator = async (residual, out) => {
    u.set(residual);
    await precondition?.(u);
    await equation(u, out);
  };
  const fromZero = async (vector: Float64Array, goal = accuracy): Promise<number> => {
    const reached = await gmres(operator, vector, goal);
    await precondition?.(vector);
    return reached;
  };
  const fromGuess = (vector: Float64Array, guess: Float64Array): Promise<number> =>
    withArenaAsync(async (temporary) => {
      const [start, rest] = [temporary.copy(guess), temporary.floats(n)];
      await equation(start, rest);
      for (let i = 0; i < n; i++) rest[i] = vector[i] - rest[i];
      const share = Math.sqrt(inner(rest, rest) / inner(vector, vector));
      if (!(share > 0 && share < 1)) return fromZero(vector);
      const reached = await fromZero(rest, accuracy / share);
      for (let i = 0; i < n; i++) vector[i] = start[i] + rest[i];
      return share * reached;
    });
  return {
    pool,
    wall,
    volumePotential,
    async solve(vectors, guess) {
      // Without a preconditioner, GMRES needs the whole solution to see how small eigenvalues amplify its residual.
      const start = precondition && guess && atNodes(panels, guess);
      let worst = accuracy;
      for (let at = 0; at < vectors.length; at += n) {
        const vector = vectors.subarray(at, at + n);
        worst = Math.max(worst, await (start ? fromGuess(vector, start) : fromZero(vector)));
      }
      return worst;
    },
  };
}

/** Interpolates to the panels' nodes, if the values are as many as some order would put on them. */
function atNodes(panels: readonly Panel[], values: Float64Array): Float64Array | undefined {
  const [from, { order }] = [Math.sqrt(values.length / panels.length), panels[0]];
  if (!Number.isInteger(from)) return undefined;
  const interpolators = orderInterpolators(from, order);
  const out = new Float64Array(panels.length * order ** 2);
  panels.forEach(({ patch, first }, k) =>
    interpolators[Number(patch.collapsed === true)](values, k * from ** 2, out.subarray(first, first + order ** 2)),
  );
  return out;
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
