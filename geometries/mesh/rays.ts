import { cross, dot, pointAt, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import type { Mesh } from './mesh.ts';

/** Along no axis or diagonal of a grid, and far apart, so that at most one of them grazes an edge or leaves by a hole. */
const DIRECTIONS: readonly Vec3[] = [
  [0.8147, 0.4273, 0.3919],
  [-0.5469, 0.7578, -0.3557],
  [-0.2785, -0.8491, 0.4489],
];

/** Whether a wall goes round a point, by the parity of its crossings with most of three rays. Its faces may point either way. */
export function encloses({ vertices, faces }: Mesh, point: Vec3): boolean {
  const odd = DIRECTIONS.map(() => false);
  for (const { corners } of faces) {
    const arms = corners.map((corner) => subtract(pointAt(vertices, corner), point));
    for (let k = 2; k < arms.length; k++) {
      const walls = [cross(arms[0], arms[k - 1]), cross(arms[k - 1], arms[k]), cross(arms[k], arms[0])];
      const sense = dot(walls[0], arms[k]);
      DIRECTIONS.forEach((direction, ray) => {
        if (walls.every((wall) => sense * dot(wall, direction) > 0)) odd[ray] = !odd[ray];
      });
    }
  }
  return 2 * odd.filter(Boolean).length > odd.length;
}
