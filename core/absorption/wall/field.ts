import type { Body } from '../../geometry/body.ts';
import type { Side } from '../../geometry/side.ts';
import { addScaled, distance, type Vec3 } from '../../geometry/vector.ts';
import { NodeSet } from '../../quadrature/node-set.ts';
import { withArenaAsync } from '../../simd/heap.ts';
import type { KernelPool } from '../../simd/kernel-pool.ts';
import { Layers } from './equation/layers.ts';
import type { Boundary } from './equation/panels.ts';
import type { Trace } from './equation/system.ts';
import type { Site } from './layout/sites.ts';

export interface Driven {
  readonly trace: Trace;
  /** `uniform` is unit sources everywhere (inside) or the value 1 far away (outside). A point holds one unit source. */
  readonly drive?: 'uniform' | Vec3;
}

const incident = (drive: Driven['drive'], point: Vec3): number =>
  typeof drive === 'object' ? 1 / (4 * Math.PI * distance(point, drive)) : Number(drive === 'uniform');

/** Green's identity at points strictly within the region: one array for each solution. */
export function evaluateAt(
  pool: KernelPool,
  boundary: Boundary,
  side: Side,
  points: readonly Vec3[],
  solutions: readonly Driven[],
): Promise<Float64Array[]> {
  if (points.length === 0) return Promise.resolve(solutions.map(() => new Float64Array()));
  return withArenaAsync(async (arena) => {
    const layers = await Layers.compute(pool, arena, boundary, NodeSet.of(arena, points));
    const [solid, charge] = [0, 1].map(() => arena.floats(boundary.nodeSet.count));
    const [angles, sums] = [0, 1].map(() => arena.floats(points.length));
    const inside = side === 'interior';
    await layers.apply(solid.fill(1), undefined, angles);
    const fields: Float64Array[] = [];
    for (const { trace, drive } of solutions) {
      const sources =
        drive === 'uniform' && inside ? layers.volumePotential(arena) : points.map((point) => incident(drive, point));
      solid.set(trace.values.map((value) => (inside ? value : -value)));
      charge.set(trace.outflow.map((value) => -value));
      await layers.apply(solid, charge, sums);
      // Dividing by the solid angle as summed makes constants exact, however near the wall.
      fields.push(sums.map((sum, i) => (sum + sources[i]) / (inside ? angles[i] : 1 - angles[i])));
    }
    return fields;
  });
}

/** The region in which the molecule moves. */
export interface Region {
  readonly body: Body;
  readonly side: Side;
  readonly balls: readonly Site[];
}

/** Moves at most that bring a point out of a corner, one for each face. */
const MOVES = 3;

/** The point itself if it is `depth` clear of the boundary, or else a point near it that is. */
export function clearOf({ body, side, balls }: Region, point: Vec3, depth: number): Vec3 {
  const inward = side === 'interior' ? -1 : 1;
  for (let move = 0; move < MOVES && !(side === 'interior' && body.contains(point, depth)); move++) {
    const wall = body.nearest(point);
    if (inward * wall.signedDistance > depth / 2) break;
    point = addScaled(wall.point, inward * depth, wall.normal);
  }
  for (const { centre, radius } of balls) {
    const offset = addScaled(point, -1, centre);
    const length = Math.hypot(...offset);
    if (length < radius + depth)
      point = addScaled(centre, radius + depth, length > 0 ? addScaled([0, 0, 0], 1 / length, offset) : [0, 0, 1]);
  }
  return point;
}
