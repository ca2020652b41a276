import type { Body } from '../../core/geometry/body.ts';
import { pointAt, scale, subtract } from '../../core/geometry/vector.ts';
import { collectFaces, PROBE, type Boundary } from './boundary.ts';
import type { ConstraintFamily } from './constraint.ts';

/** Near a centre of curvature the depth's second derivative has no bound, so 1 + κ·depth counts as this at least. */
const LEAST_STRETCH = 0.2;

/** Sites of the volume lie at least their margin deep. */
export function insideWall(body: Body, margins: readonly number[], smooth: boolean): ConstraintFamily {
  const boundary: Boundary = {
    kind: 'wall',
    index: 0,
    creased: !smooth,
    measure(point, site) {
      const wall = body.nearest(point);
      // Beside an edge the depth grows away from the nearest point, which is along no face's normal.
      const apart = !smooth && Math.abs(wall.signedDistance) > 0.01 * PROBE * body.length;
      return {
        gap: -wall.signedDistance - margins[site],
        normal: apart ? scale(subtract(wall.point, point), 1 / wall.signedDistance) : scale(wall.normal, -1),
      };
    },
    bend(point) {
      const [depth, { values, directions }] = [-body.signedDistance(point), body.curvature(point)];
      return values.map((value, k) => [value / Math.max(LEAST_STRETCH, 1 + value * depth), directions[k]]);
    },
  };
  return {
    collect(x, reach, out) {
      margins.forEach((margin, site) => {
        const point = pointAt(x, site);
        if (!body.contains(point, margin + reach)) collectFaces(boundary, site, point, reach, body.length, out);
      });
    },
  };
}
