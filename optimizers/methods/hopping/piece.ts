import { distance, toPoints, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Random } from '../../../core/random.ts';
import type { Space } from '../../optimizer.ts';
import { randomSite, spacing, turn } from '../../space.ts';
import { imageOf, type Group } from './groups.ts';

/**
 * The sites of a placement in and around one random fundamental piece of a group, the deepest last. Repeated by the
 * group, they make a symmetric placement that keeps the order of the first, except along the seams.
 */
export function cutPiece(space: Space, { maps }: Group, x: Float64Array, random: Random): Vec3[] {
  const { body, rotationAxes } = space;
  const turns = [...rotationAxes, ...rotationAxes].map((axis) => ({ axis, angle: 2 * Math.PI * random() }));
  const middle = randomSite(space, random);
  const rivals = maps.slice(1).map((map) => imageOf(map, body.centre, middle));
  // The piece is nearer to its middle than to the middle's images, so planes bound it.
  const depthOf = (point: Vec3): number =>
    Math.min(
      ...rivals.map(
        (rival) => (distance(point, rival) ** 2 - distance(point, middle) ** 2) / (2 * distance(rival, middle)),
      ),
    );
  return toPoints(x)
    .map((site) => turns.reduce((point, { axis, angle }) => turn(point, body.centre, axis, angle), site))
    .map((point) => ({ point, depth: depthOf(point) }))
    .filter(({ depth }) => depth > -spacing(space))
    .sort((a, b) => a.depth - b.depth)
    .map(({ point }) => point);
}
