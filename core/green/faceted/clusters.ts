import { buildPointTree, visitNear } from '../../geometry/box-tree.ts';
import { addScaled, distance, dot, scale, unit, type Vec3 } from '../../geometry/vector.ts';
import type { NodeSet } from '../../quadrature/node-set.ts';
import { AREA, NORMAL, POINT, SAMPLE_SIZE, WIDTH } from './samples.ts';

/** A node joins a seed only if the cosine between their normals is above this, so thin parts get small clusters. */
const ALIKE = 0.82;
/** With too many clusters their radius grows, and that cosine falls, by these steps. */
const [GROWTH, LOOSENING] = [1.15, 0.06];
/** Seeds this many spacings apart give clusters of about one spacing squared. */
const SEED_GAP = 0.8;
/** A footprint on clusters is this part of their size wide: any narrower, and it would feel them one by one. */
const WIDTH_PER_CLUSTER = 0.85;

/** Small, nearly flat groups of the wall's nodes. */
export interface Clusters {
  /** Each node's cluster. */
  readonly owners: Int32Array;
  /** A sample for each cluster. */
  readonly samples: Float64Array;
}

/**
 * Groups nodes into about `wanted` clusters, and more where the wall bends, but no more than `most`.
 * @param widths The least width of a footprint at each node.
 */
export function clusterNodes(nodeSet: NodeSet, widths: readonly number[], wanted: number, most: number): Clusters {
  const points = widths.map((_, i) => nodeSet.point(i));
  const normals = widths.map((_, i) => unit(nodeSet.areaVector(i)));
  const tree = buildPointTree(nodeSet.coordinates());
  const area = widths.reduce((sum, _, i) => sum + nodeSet.area(i), 0);
  for (let radius = SEED_GAP * Math.sqrt(area / wanted), alike = ALIKE; ; radius *= GROWTH, alike -= LOOSENING) {
    const [owners, gaps] = [new Int32Array(points.length), new Float64Array(points.length).fill(Infinity)];
    let count = 0;
    for (const seed of tree.items) {
      if (gaps[seed] < radius) continue;
      visitNear(tree, ...points[seed], radius, (i) => {
        const gap = distance(points[i], points[seed]);
        if (gap < Math.min(radius, gaps[i]) && dot(normals[i], normals[seed]) > alike)
          [owners[i], gaps[i]] = [count, gap];
        return radius;
      });
      count++;
    }
    if (count <= most) return { owners, samples: summarise(nodeSet, widths, owners, count) };
  }
}

function summarise(nodeSet: NodeSet, widths: readonly number[], owners: Int32Array, count: number): Float64Array {
  const zero: Vec3 = [0, 0, 0];
  const sums = Array.from({ length: count }, () => ({ area: 0, width: 0, point: zero, normal: zero }));
  owners.forEach((owner, i) => {
    const [sum, area] = [sums[owner], nodeSet.area(i)];
    sum.area += area;
    sum.width += area * widths[i];
    sum.point = addScaled(sum.point, area, nodeSet.point(i));
    sum.normal = addScaled(sum.normal, 1, nodeSet.areaVector(i));
  });
  const samples = new Float64Array(SAMPLE_SIZE * count);
  sums.forEach(({ area, width, point, normal }, k) => {
    const sample = samples.subarray(SAMPLE_SIZE * k);
    sample.set(scale(point, 1 / area), POINT);
    sample.set(unit(normal), NORMAL);
    sample[AREA] = area;
    sample[WIDTH] = Math.max(width / area, WIDTH_PER_CLUSTER * Math.sqrt(area));
  });
  return samples;
}
