import { addScaled, flatten, type Vec3 } from '../../geometry/vector.ts';
import { NodeSet } from '../../quadrature/node-set.ts';
import { withArenaAsync } from '../../simd/heap.ts';
import type { KernelPool } from '../../simd/kernel-pool.ts';
import type { AbsorberFlux } from '../problem.ts';
import { Expansions } from './expansions.ts';
import type { Ball } from './scattering.ts';

/** Circles of latitude on a ball: enough for a smooth outline, and fewer where the balls are many and so look small. */
const [MOST_RINGS, FEWEST_RINGS, RINGS_SQUARED_IN_ALL] = [24, 6, 2400];

/** The unit sphere between its poles, with twice as many meridians as rings. */
function unitSphere(rings: number): { directions: Vec3[]; triangles: Uint32Array } {
  const meridians = 2 * rings;
  const directions: Vec3[] = [[0, 0, 1]];
  const triangles: number[] = [];
  const vertex = (ring: number, k: number): number =>
    ring === 0 ? 0 : 1 + (ring - 1) * meridians + (ring === rings ? 0 : k % meridians);
  for (let ring = 0; ring < rings; ring++) {
    for (let k = 0; k < meridians; k++) {
      const [theta, phi] = [(Math.PI * ring) / rings, (Math.PI * k) / rings];
      if (ring > 0) {
        directions.push([Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)]);
        triangles.push(vertex(ring, k), vertex(ring + 1, k + 1), vertex(ring, k + 1));
      }
      if (ring < rings - 1) triangles.push(vertex(ring, k), vertex(ring + 1, k), vertex(ring + 1, k + 1));
    }
  }
  return { directions: [...directions, [0, 0, -1]], triangles: Uint32Array.from(triangles) };
}

/** Each ball's surface, with the function of the given coefficients on it. */
export async function ballPictures(
  pool: KernelPool,
  balls: readonly Ball[],
  degrees: readonly number[],
  coefficients: readonly Float64Array[],
): Promise<AbsorberFlux[]> {
  const rings = Math.round(Math.sqrt(RINGS_SQUARED_IN_ALL / balls.length));
  const { directions, triangles } = unitSphere(Math.max(FEWEST_RINGS, Math.min(MOST_RINGS, rings)));
  const pictures: AbsorberFlux[] = [];
  for (const [j, { centre, radius }] of balls.entries()) {
    await withArenaAsync(async (arena) => {
      const sphere = { centre: [0, 0, 0], radius: 1, degree: degrees[j], wallDegree: 0 } as const;
      const [nodes, flux] = [NodeSet.of(arena, directions), arena.floats(directions.length)];
      await new Expansions(pool, arena, [sphere], 0).addFields(flux, nodes, arena.copy(coefficients[j]), 'all');
      const vertices = flatten(directions.map((direction) => addScaled(centre, radius, direction)));
      pictures.push({ vertices, triangles, flux: flux.slice() });
    });
  }
  return pictures;
}
