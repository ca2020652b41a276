import type { ElementQuality } from '../checked.ts';
import { distance, norm } from '../../core/geometry/vector.ts';
import { areaVector, cornersOf, meanOf, type Mesh } from './mesh.ts';
import { angleAt } from './polygons.ts';

/** The aspect ratio at which a triangle has an angle of about 5°. */
const SLIVER = 10;

/** For a mesh of triangles and convex quadrilaterals. */
export function elementQuality({ vertices, faces }: Mesh): ElementQuality {
  let [minAngle, maxAngle, minEdge, maxEdge] = [Infinity, 0, Infinity, 0];
  const ratios = Float64Array.from(faces, (face) => {
    const points = cornersOf(vertices, face);
    const edges = points.map((point, k) => distance(point, points.at(k - 1)!));
    const angles = points.map((_, k) => (angleAt(points, k) * 180) / Math.PI);
    [minAngle, maxAngle] = [Math.min(minAngle, ...angles), Math.max(maxAngle, ...angles)];
    [minEdge, maxEdge] = [Math.min(minEdge, ...edges), Math.max(maxEdge, ...edges)];
    return ((points.length === 3 ? Math.sqrt(3) / 4 : 1) * Math.max(...edges) ** 2) / norm(areaVector(points));
  });
  const sorted = ratios.toSorted();
  const maxAspectRatio = sorted[sorted.length - 1];
  return {
    minAngle,
    maxAngle,
    maxAspectRatio,
    medianAspectRatio: sorted[sorted.length >> 1],
    slivers: sorted.filter((ratio) => ratio > SLIVER).length,
    worstPoint: meanOf(cornersOf(vertices, faces[ratios.indexOf(maxAspectRatio)])),
    minEdge,
    maxEdge,
  };
}
